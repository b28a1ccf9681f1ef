/* The BLAS drop-in's own rules, which docs/reference/drop-ins.md lists. */
#include "lib/dropin/blas/dispatch.h"

#include "lib/dropin/blas/host.h"
#include "lib/dropin/common/loader.h"
#include "lib/dropin/common/policy.h"
#include "runtime/base/print.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>

enum {
    /* Below a square A of this edge, a BLAS's threads may be faster than our tasks. */
    LEAST_TRIANGLE = 512,
    /* A gemm gains little, so it needs this much work to pay for our start, and these three edges.
     */
    LEAST_GEMM = 2560,
    LEAST_SGEMM = 3840,
    LEAST_GEMM_EDGE = 1024,
    /* Its workspace is this fraction of its matrices. With more, a first call loses to page faults.
     */
    GEMM_WORKSPACE_FRACTION = 3,
};

static bool sets_memory; /* STARATA_MEMORY does */

/* As lib/symmetric.h has it. */
static bool is_triangle(const struct call *x)
{
    const struct routine *routine = &routines[x->symbol->routine];
    const bool conjugates = x->trans == STARATA_CONJ_TRANS || x->transb == STARATA_CONJ_TRANS;
    return routine->result != RESULT_FULL ||
           (x->a.data == x->b.data && x->a.ld == x->b.ld && x->m == x->n &&
            x->k >= LEAST_SYMMETRIC_ROWS &&
            (x->trans == STARATA_NO_TRANS) != (x->transb == STARATA_NO_TRANS) &&
            !(conjugates && cimag(routine_scalar(routine, x->alpha)) != 0));
}

#define CALL(form, name, type, scalars, result)                                                    \
    case ROUTINE_##name:                                                                           \
        return PUBLIC(starata_##name) ? PUBLIC(starata_##name)(ctx, form##_ARGUMENTS(scalars))     \
                                      : STARATA_ERROR_ARGUMENT;

/* The process may have brought a release of the library that lacks the routine. */
static int run_in(starata_context *ctx, const struct call *x)
{
    switch (x->symbol->routine) {
        BLAS_ROUTINES(CALL)
    default:
        return STARATA_ERROR_ARGUMENT;
    }
}

static int run(const struct call *x, const struct group *group)
{
    static const int64_t bytes[] = {4, 8, 8, 16}; /* by starata_type */
    if (is_triangle(x) || sets_memory || policy_is_forced(x, group))
        return run_in(NULL, x);
    const int64_t entries = x->m * x->n + x->k * (x->m + x->n);
    starata_context *ctx = NULL;
    int status = PUBLIC(starata_context_create)(&ctx);
    if (status == STARATA_OK)
        status = PUBLIC(starata_set_memory)(ctx, entries / GEMM_WORKSPACE_FRACTION *
                                                     bytes[routines[x->symbol->routine].type]);
    if (status == STARATA_OK)
        status = run_in(ctx, x);
    PUBLIC(starata_context_destroy)(ctx);
    return status;
}

static void forward(const struct call *call)
{
    /* Where the program has no BLAS, libstarata has brought one by now. */
    const struct host host = call->host.routine ? call->host : host_find(call->symbol, NULL);
    if (!host.routine)
        policy_give_up(call->symbol);
    host_run(&host, call);
}

const struct drop_in drop_in = {"starata-blas", "BLAS", run, forward};

static bool is_listed[ROUTINE_COUNT];
/* Less work is forwarded at once. It is 0 until the variables are read. */
static _Atomic double least_work;

static bool is_word(const char *word, size_t length, const char *name)
{
    const bool has_alias = strstr(name, "gemmt") && (word[length - 1] | ' ') == 'r';
    return length - has_alias == strlen(name) && strncasecmp(word, name, strlen(name)) == 0;
}

static void list_routines(const char *word, size_t length)
{
    bool known = false;
    for (enum routine_id id = 0; id < ROUTINE_COUNT; id++) {
        const char *name = routines[id].name;
        if (routines[id].arguments != ARGUMENTS_WEIGHTED &&
            (is_word(word, length, name) || is_word(word, length, name + 1)))
            known = is_listed[id] = true;
    }
    if (!known)
        print_line(
            "%s: STARATA_BLAS_ROUTINES has '%.*s'; it takes syrk, herk, gemm and gemmt, each "
            "with or without its type's letter. Leaving that out\n",
            drop_in.name, length < 40 ? (int)length : 40, word);
}

static void read_variables(void)
{
    static const char between[] = ", ";
    const char *text = getenv("STARATA_BLAS_ROUTINES"), *memory = getenv("STARATA_MEMORY");
    sets_memory = memory && strpbrk(memory, "123456789");
    text = text && *text ? text : "syrk,herk,gemm,gemmt";
    for (; *(text += strspn(text, between)); text += strcspn(text, between))
        list_routines(text, strcspn(text, between));
    const double edge = policy_min_size() == NO_MIN_SIZE ? LEAST_TRIANGLE : policy_min_size();
    least_work = policy_is_verbose() ? 0 : edge * edge * edge;
}

static void weigh(const struct call *call)
{
    /* Threads that call at once already fill the cores, and there may be more of them than workers.
     */
    static atomic_int large_calls;
    const bool is_flat =
        call->m < LEAST_GEMM_EDGE || call->n < LEAST_GEMM_EDGE || call->k < LEAST_GEMM_EDGE;
    struct group group = {1, policy_min_size(), .default_size = LEAST_TRIANGLE};
    if (!is_triangle(call)) {
        group.default_size = call->symbol->routine == ROUTINE_sgemm ? LEAST_SGEMM : LEAST_GEMM;
        group.unsuited = is_flat ? "it is too flat to gain" : NULL;
    }
    const char *reason = !is_listed[call->symbol->routine] && call->host.routine
                             ? "it is not in STARATA_BLAS_ROUTINES"
                             : policy_rules_out(call, &group);
    if (reason) {
        policy_finish(call, (struct verdict){reason, false});
        return;
    }
    if (large_calls++ > 0 || (call->host.in_parallel && call->host.in_parallel()))
        group.unsuited = "other threads of the program are at work";
    policy_finish(call, policy_try(call, &group));
    large_calls--;
}

void dispatch(const struct call *call)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    /* A CBLAS may be built on the Fortran names, which are ours. */
    static _Thread_local bool dispatching;
    const double least = atomic_load_explicit(&least_work, memory_order_relaxed);
    if (least > 0 && call_work(call) < least && call->host.routine) {
        if (routine_has_b(&routines[call->symbol->routine]) || host_accepts(call))
            host_run(&call->host, call);
    } else if (dispatching) {
        forward(call);
    } else if (host_accepts(call)) {
        pthread_once(&once, read_variables);
        dispatching = true;
        weigh(call);
        dispatching = false;
    }
}
