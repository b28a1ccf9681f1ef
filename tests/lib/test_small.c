/* Small and thin calls run on our kernels, on the calling thread, and round as the BLAS does. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/starve.h"
#include "tests/support/suite.h"

#include <math.h>
#include <pthread.h>
#include <starpu.h>
#include <string.h>

static const struct call small = {.n = 37, .k = 45, .alpha = 2, .beta = -1};

static bool has_own_kernels(void)
{
    return kernel_count() > 1;
}

static void expect_own_kernel(const struct call *call, bool own)
{
    expect_printed(call, own && has_own_kernels() ? " path=blas kernel=" : " path=blas time=");
}

static void check_on(struct call call, bool own)
{
    check_call(&call);
    expect_own_kernel(&call, own);
}

/* Each array ends at a guard page, so a vector that reached past an edge would show. */
START_TEST(every_small_edge_is_right_and_starts_no_starpu)
{
    static const int64_t depths[] = {1, 6, 67, 200};
    static const double betas[] = {0, 1, -2};
    configure((struct settings){.workers = 1, .kernel = kernel_name(_i)});
    for (int64_t n = 1, turn = 0; n <= 52; n++) {
        for (int i = 0; i < 2 * STORAGES; i++, turn++) {
            struct call call = {.precision = i / STORAGES, .n = n, .k = depths[(n + turn / 3) % 4]};
            call.alpha = turn % 5 ? 1 : -3;
            call.beta = betas[turn % 3];
            call.pad = turn % 7 / 5;
            call_set_storage(&call, i);
            check_on(call, strcmp(kernel_name(_i), "blas") != 0);
        }
    }
    ck_assert(!starpu_is_initialized());
}
END_TEST

START_TEST(only_the_first_call_allocates)
{
    configure((struct settings){.workers = 1});
    check_on(small, true);
    starve_above(0);
    check_on(small, true);
    check_on((struct call){.precision = SINGLE, .n = 300, .k = 500, .alpha = 1, .sample = 50},
             true);
    check_on((struct call){.n = 5, .k = 20000, .alpha = 1}, true);
    ck_assert(!starve_end());
}
END_TEST

START_TEST(with_no_memory_the_blas_takes_the_call)
{
    configure((struct settings){0});
    check_on(small, true);
    starata_shutdown();
    starve_above(0);
    check_on(small, false);
    ck_assert(starve_end() == has_own_kernels());
}
END_TEST

/* The call is large enough for two workers of our own. */
START_TEST(a_short_call_does_not_wait_for_the_programs_workers)
{
    const struct call call = {.n = 500, .k = 500, .alpha = 1, .sample = 50};
    configure((struct settings){.workers = 2});
    setenv("PAPI_CSV_EVENT_FILE", "/dev/null", 1); /* or PAPI 7.1 crashes after a second start */
    ck_assert_int_eq(starpu_init(NULL), 0);
    starpu_pause();
    struct call made = call;
    check_call(&made);
    expect_printed(&made, " path=blas ");
    starpu_resume();
    starpu_shutdown();

    check_on(call, true);
}
END_TEST

/* Some of the later calls run alone, and others with a worker. */
START_TEST(only_many_short_calls_start_starpu_and_that_changes_no_bit)
{
    enum { MOST_CALLS = 2000, LATER_CALLS = 50 };
    configure((struct settings){.workers = 2 + _i % 3});
    struct call call = {.precision = _i % 2, .n = 297, .k = 251, .alpha = 1, .family = gaussian};
    call.weights = _i % 3 ? NULL : signed_square;
    call_set_storage(&call, _i);
    call_prepare(&call);
    call_run(&call);
    expect_accurate(&call);
    ck_assert(!starpu_is_initialized());

    struct call again = call;
    call_prepare(&again);
    for (int i = 0; i < MOST_CALLS && !starpu_is_initialized(); i++)
        ck_assert_int_eq(call_dispatch(&again), STARATA_OK);
    ck_assert(starpu_is_initialized());
    for (int i = 0; i < LATER_CALLS; i++) {
        int64_t differing = 0;
        for (int64_t j = 0; j < call.n; j++)
            matrix_set(&again.c, j, j, NAN);
        ck_assert_int_eq(call_dispatch(&again), STARATA_OK);
        for (int64_t at = 0; at < call.n * call.n; at++)
            differing += matrix_get(&call.c, at % call.n, at / call.n) !=
                         matrix_get(&again.c, at % call.n, at / call.n);
        ck_assert_int_eq(differing, 0);
    }
    call_free(&call);
    call_free(&again);
}
END_TEST

static void *call_repeatedly(void *state)
{
    struct call *call = state;
    for (int i = 0; i < 300; i++)
        if (call_try(call) != STARATA_OK || judge(call).error != 0)
            return call;
    return NULL;
}

START_TEST(threads_do_not_share_their_scratch)
{
    enum { THREADS = 6 };
    struct call calls[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        calls[i] =
            (struct call){.n = 90 + i, .k = 70, .alpha = 1, .seed = (uint64_t)i, .sample = 97};
        call_prepare(&calls[i]);
        ck_assert_int_eq(pthread_create(&threads[i], NULL, call_repeatedly, &calls[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        void *wrong = NULL;
        ck_assert_int_eq(pthread_join(threads[i], &wrong), 0);
        ck_assert_ptr_null(wrong);
        call_free(&calls[i]);
    }
}
END_TEST

START_TEST(columns_with_disjoint_support_give_exact_zeros)
{
    configure((struct settings){.workers = 1 + _i});
    struct call call = {.n = 320, .k = 300, .alpha = 1, .family = gaussian};
    call_prepare(&call);
    for (int64_t col = 0; col < call.n; col++)
        for (int64_t row = col % 2; row < call.k; row += 2)
            matrix_set(&call.a, row, col, 0);
    call_run(&call);
    int64_t zeros = 0;
    for (int64_t col = 0; col < call.n; col++)
        for (int64_t row = col + 1; row < call.n; row += 2)
            zeros += matrix_get(&call.c, row, col) == 0;
    ck_assert_int_eq(zeros, call.n * call.n / 4);
    call_free(&call);
}
END_TEST

static double a_tenth(uint64_t *seed)
{
    ++*seed;
    return 0.1;
}

/* Equal addends all round the same way. The BLAS makes no such promise. */
START_TEST(millions_of_equal_rows_stay_within_the_bound)
{
    configure((struct settings){.workers = 1 + _i % 2});
    struct call call = {.precision = SINGLE, .n = 3, .k = 3000000, .alpha = 1, .family = a_tenth};
    call.layout = _i / 2 ? STARATA_ROW_MAJOR : STARATA_COL_MAJOR;
    call_prepare(&call);
    call_run(&call);
    expect_accurate(&call);
    call_free(&call);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_small_edge_is_right_and_starts_no_starpu, 0, kernel_count());
    tcase_add_test(tests, only_the_first_call_allocates);
    tcase_add_test(tests, with_no_memory_the_blas_takes_the_call);
    tcase_add_test(tests, a_short_call_does_not_wait_for_the_programs_workers);
    tcase_add_loop_test(tests, only_many_short_calls_start_starpu_and_that_changes_no_bit, 0,
                        has_own_kernels() ? STORAGES : 0);
    tcase_add_test(tests, threads_do_not_share_their_scratch);
    tcase_add_loop_test(tests, columns_with_disjoint_support_give_exact_zeros, 0, 2);
    tcase_add_loop_test(tests, millions_of_equal_rows_stay_within_the_bound, 0,
                        can_check(has_own_kernels(), "this CPU has only the kernel blas") ? 4 : 0);
}
