/* The entry points for contexts, their settings and the library's own state. */
#include "lib/arguments.h"
#include "runtime/context.h"
#include "runtime/engine.h"

#define SAME(public, private) _Static_assert((int)(public) == (int)(private), #public " differs")
SAME(STARATA_ERROR_ARGUMENT, BAD_ARGUMENT);
SAME(STARATA_ERROR_MEMORY, NO_MEMORY);
SAME(STARATA_ERROR_RUNTIME, NO_RUNTIME);
SAME(STARATA_METHOD_FAST, METHOD_FAST);
SAME(STARATA_METHOD_CLASSICAL, METHOD_CLASSICAL);
SAME(STARATA_TREE_PAPER, TREE_PAPER);

const char *starata_last_error(void)
{
    return last_message();
}

const char *starata_version(void)
{
    return PACKAGE_VERSION;
}

int starata_context_create(starata_context **ctx)
{
    return check_output("ctx", ctx) ? context_create(ctx) : BAD_ARGUMENT;
}

void starata_context_destroy(starata_context *ctx)
{
    context_destroy(ctx);
}

int starata_set_method(starata_context *ctx, starata_method method)
{
    return context_set(ctx, SETTING_METHOD, (int)method);
}

int starata_set_tree(starata_context *ctx, starata_tree tree)
{
    return context_set(ctx, SETTING_TREE, (int)tree);
}

int starata_set_tile(starata_context *ctx, int64_t tile)
{
    return context_set(ctx, SETTING_TILE, tile);
}

int starata_set_cutoff(starata_context *ctx, int64_t cutoff)
{
    return context_set(ctx, SETTING_CUTOFF, cutoff);
}

int starata_set_workers(starata_context *ctx, int workers)
{
    return context_set(ctx, SETTING_WORKERS, workers);
}

int starata_set_kernel(starata_context *ctx, const char *kernel)
{
    return context_set_word(ctx, SETTING_KERNEL, kernel);
}

int starata_set_verbose(starata_context *ctx, int verbose)
{
    return context_set(ctx, SETTING_VERBOSE, verbose);
}

void starata_shutdown(void)
{
    engine_stop();
}
