/* The same input, settings and worker count give the same bytes under every scheduler. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

static void use_scheduler(const char *name)
{
    starata_shutdown();
    setenv("STARPU_SCHED", name, 1);
}

/* Runs a call with β = 0 under each scheduler, and compares every result with the first. */
static struct call expect_repeatable(struct call call)
{
    static const char *const schedulers[] = {"eager", "lws", "dmda"};
    enum { RUNS = 10 };
    call.alpha = 0.3;
    call.family = gaussian;
    call_prepare(&call);
    call_run(&call);
    expect_accurate(&call);
    expect_printed(&call, " workers=2 ");
    double *first = matrix_copy(&call.c);

    for (size_t s = 0; s < sizeof schedulers / sizeof *schedulers; s++) {
        use_scheduler(schedulers[s]);
        for (int run = 0; run < RUNS; run++) {
            call_run(&call);
            double *again = matrix_copy(&call.c);
            if (memcmp(first, again, 2 * (size_t)(call.m * call.n) * sizeof *again) != 0)
                ck_abort_msg("other bytes under %s: %s", schedulers[s], call_describe(&call));
            expect_strassen_if_fast(&call);
            free(again);
        }
    }
    free(first);
    call_free(&call);
    return call;
}

/* The precisions alternate over the kernels: the order of the sums does not depend on them. */
START_TEST(strassen_steps_give_the_same_bytes)
{
    for (int way = 0; way < kernel_count(); way++) {
        const enum precision precision = use_variant(way * PRECISIONS + way % PRECISIONS, 150, 64);
        expect_repeatable((struct call){.precision = precision, .n = 300, .k = 1000});
    }
}
END_TEST

START_TEST(outer_and_inner_levels_give_the_same_bytes)
{
    const struct call call = {.n = 150, .k = 160};
    use_small_tiles();
    configure_levels(call.n, call.k, MAX_LEVELS);
    const struct call done = expect_repeatable(call);
    expect_levels(&done, MAX_LEVELS);
    ck_assert_int_gt(call_reported(&done, "outer"), 0);
}
END_TEST

START_TEST(gemm_gives_the_same_bytes)
{
    use_small_tiles();
    expect_repeatable((struct call){.gemm = true, .m = 64, .n = 30, .k = 70});
}
END_TEST

START_TEST(herk_gives_the_same_bytes)
{
    use_small_tiles();
    expect_repeatable((struct call){.field = HERMITIAN, .n = 64, .k = 70});
}
END_TEST

START_TEST(workers_that_share_k_give_the_same_bytes)
{
    configure((struct settings){.tile = 500, .workers = 2});
    expect_repeatable((struct call){.n = 20, .k = 10000});
}
END_TEST

START_TEST(the_default_method_gives_the_same_bytes)
{
    configure((struct settings){.tile = 256, .workers = 2});
    expect_repeatable((struct call){.n = 300, .k = 1000});
}
END_TEST

/* Each size is new to the performance models, so dmda starts to calibrate while tasks run. */
START_TEST(dmda_can_meet_new_sizes_after_each_restart)
{
    configure(
        (struct settings){.method = STARATA_METHOD_FAST, .tile = 64, .cutoff = 16, .workers = 2});
    for (int64_t n = 130; n < 150; n++) {
        use_scheduler("dmda");
        struct call call = {.n = n, .k = 300, .alpha = 1};
        check_call(&call);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, strassen_steps_give_the_same_bytes);
    tcase_add_test(tests, outer_and_inner_levels_give_the_same_bytes);
    tcase_add_test(tests, gemm_gives_the_same_bytes);
    tcase_add_test(tests, herk_gives_the_same_bytes);
    tcase_add_test(tests, workers_that_share_k_give_the_same_bytes);
    tcase_add_test(tests, the_default_method_gives_the_same_bytes);
    tcase_add_test(tests, dmda_can_meet_new_sizes_after_each_restart);
}
