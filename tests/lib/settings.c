/* Applies settings to the default context, and remembers them for failure messages. */
#include "tests/lib/settings.h"

static struct settings current;

static void require(int status)
{
    if (status != STARATA_OK)
        ck_abort_msg("status %d: %s", status, starata_last_error());
}

void configure(struct settings settings)
{
    current = settings;
    require(starata_set_method(NULL, settings.method));
    require(starata_set_tree(NULL, settings.tree));
    require(starata_set_tile(NULL, settings.tile));
    require(starata_set_cutoff(NULL, settings.cutoff));
    require(starata_set_workers(NULL, settings.workers));
    require(starata_set_kernel(NULL, settings.kernel));
    require(starata_set_verbose(NULL, 1));
}

const struct settings *current_settings(void)
{
    return &current;
}

/* Also runs in Check's parent process, so it leaves the default context unmade. */
static const char *const *kernels(void)
{
    static starata_info *info;
    if (!info) {
        starata_context *ctx = NULL;
        require(starata_context_create(&ctx));
        require(starata_info_create(ctx, &info));
        starata_context_destroy(ctx);
    }
    return info->kernels;
}

int kernel_count(void)
{
    int count = 0;
    while (kernels()[count])
        count++;
    return count;
}

const char *kernel_name(int index)
{
    return kernels()[index];
}

void configure_levels(int64_t n, int64_t k, int levels)
{
    struct settings settings = current;
    for (settings.cutoff = ((n < k ? n : k) >> levels) + 1; settings.cutoff > 0;
         settings.cutoff--) {
        configure(settings);
        starata_plan *plan = NULL;
        require(starata_plan_create(NULL, n, k, 0, &plan));
        const int planned = plan->strassen_levels;
        starata_plan_destroy(plan);
        if (planned >= levels)
            return;
    }
}

void add_for_each_variant(TCase *tests, const TTest *test)
{
    tcase_add_loop_test(tests, test, 0, (kernel_count() + 2) * PRECISIONS);
}

void add_for_each_kernel(TCase *tests, const TTest *test)
{
    tcase_add_loop_test(tests, test, 0, kernel_count() * PRECISIONS);
}

enum precision use_variant(int variant, int64_t tile, int64_t cutoff)
{
    const int way = variant / PRECISIONS;
    struct settings settings = {.tile = tile, .cutoff = cutoff, .workers = 2};
    if (way < kernel_count()) {
        settings.method = STARATA_METHOD_FAST;
        settings.kernel = kernel_name(way);
    } else if (way == kernel_count()) {
        settings.method = STARATA_METHOD_CLASSICAL;
    } else {
        settings = (struct settings){0};
    }
    configure(settings);
    return variant % PRECISIONS;
}

void use_small_tiles(void)
{
    configure(
        (struct settings){.method = STARATA_METHOD_FAST, .tile = 16, .cutoff = 8, .workers = 2});
}
