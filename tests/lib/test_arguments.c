/* A bad argument gives a status and a message that names it, and leaves C as it was. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

/* One for each precision, routine and storage; the fields take turns. C is read-only, so any write
 * ends the test. */
enum { CALLS = PRECISIONS * 2 * STORAGES };

static struct call good_call(int index)
{
    struct call call = {.m = 5, .n = 2, .k = 3, .alpha = 1, .beta = 2};
    call.precision = index % PRECISIONS;
    call.field = index % FIELDS;
    call.gemm = index / PRECISIONS % 2;
    call_set_storage(&call, index / PRECISIONS / 2);
    call_prepare(&call);
    matrix_protect(&call.c, PROT_READ);
    return call;
}

/* Makes the call with one member changed. */
#define EXPECT_REFUSED(good, member, value, name)                                                  \
    do {                                                                                           \
        struct call bad = (good);                                                                  \
        bad.member = (value);                                                                      \
        expect_refusal(call_dispatch(&bad), name);                                                 \
    } while (0)

START_TEST(an_unknown_option_is_refused)
{
    const struct call call = good_call(_i);
    EXPECT_REFUSED(call, layout, 0, "layout");
    EXPECT_REFUSED(call, layout, STARATA_COL_MAJOR + 1, "layout");
    EXPECT_REFUSED(call, transa, STARATA_CONJ_TRANS + 1, call.gemm ? "transa" : "trans");
    if (call.gemm)
        EXPECT_REFUSED(call, transb, STARATA_NO_TRANS - 1, "transb");
    else
        EXPECT_REFUSED(call, uplo, 'L', "uplo");
    if (call.field != REAL && !call.gemm)
        EXPECT_REFUSED(call, transa, call_is_herk(&call) ? STARATA_TRANS : STARATA_CONJ_TRANS,
                       "trans");
    call_free(&call);
}
END_TEST

START_TEST(a_negative_size_is_refused)
{
    const struct call call = good_call(_i);
    EXPECT_REFUSED(call, n, -1, "n");
    EXPECT_REFUSED(call, k, -1, "k");
    EXPECT_REFUSED(call, k, INT64_MIN, "k");
    if (call.gemm)
        EXPECT_REFUSED(call, m, -1, "m");
    call_free(&call);
}
END_TEST

START_TEST(a_short_leading_dimension_is_refused)
{
    struct call call = good_call(_i);
    for (int alpha = 0; alpha < 2; alpha++) {
        call.alpha = alpha;
        EXPECT_REFUSED(call, a.ld, call.a.ld - 1, "lda");
        EXPECT_REFUSED(call, a.ld, -call.a.ld, "lda");
        EXPECT_REFUSED(call, c.ld, call.c.ld - 1, "ldc");
        if (call.gemm)
            EXPECT_REFUSED(call, b.ld, call.b.ld - 1, "ldb");
    }
    call.m = call.n = call.k = 0;
    EXPECT_REFUSED(call, a.ld, 0, "lda");
    EXPECT_REFUSED(call, c.ld, 0, "ldc");
    call_free(&call);
}
END_TEST

START_TEST(a_null_array_is_refused)
{
    const struct call call = good_call(_i);
    EXPECT_REFUSED(call, a.data, NULL, "a");
    EXPECT_REFUSED(call, c.data, NULL, "c");
    if (call.gemm)
        EXPECT_REFUSED(call, b.data, NULL, "b");
    call_free(&call);
}
END_TEST

START_TEST(a_null_complex_factor_is_refused)
{
    const double complex one = 1;
    const void *alpha = _i ? &one : NULL, *beta = _i ? NULL : &one;
    double complex c = 5;
    for (int single = 0; single < 2; single++) {
        expect_refusal((single ? starata_csyrk : starata_zsyrk)(NULL, STARATA_COL_MAJOR,
                                                                STARATA_LOWER, STARATA_TRANS, 1, 1,
                                                                alpha, &one, 1, beta, &c, 1),
                       _i ? "beta" : "alpha");
        expect_refusal((single ? starata_cgemm : starata_zgemm)(
                           NULL, STARATA_COL_MAJOR, STARATA_TRANS, STARATA_TRANS, 1, 1, 1, alpha,
                           &one, 1, &one, 1, beta, &c, 1),
                       _i ? "beta" : "alpha");
    }
    ck_assert(c == 5);
}
END_TEST

START_TEST(a_refusal_does_not_harm_later_calls)
{
    use_small_tiles();
    struct call call = {.n = 50, .k = 40, .alpha = 1, .beta = 1};
    call_prepare(&call);
    for (int round = 0; round < 2; round++) {
        EXPECT_REFUSED(call, a.ld, call.k - 1, "lda");
        call_run(&call);
        expect_right(&call);
    }
    call_free(&call);
}
END_TEST

static void *fail_on_ldc(void *call)
{
    ck_assert_str_eq(starata_last_error(), "");
    EXPECT_REFUSED(*(struct call *)call, c.ld, 0, "ldc");
    return NULL;
}

START_TEST(each_thread_has_its_own_last_error)
{
    struct call call = good_call(0);
    ck_assert_str_eq(starata_last_error(), "");
    EXPECT_REFUSED(call, a.ld, 0, "lda");

    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, fail_on_ldc, &call), 0);
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
    ck_assert_int_eq(strncmp(starata_last_error(), "lda", 3), 0);
    call_free(&call);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_unknown_option_is_refused, 0, CALLS);
    tcase_add_loop_test(tests, a_negative_size_is_refused, 0, CALLS);
    tcase_add_loop_test(tests, a_short_leading_dimension_is_refused, 0, CALLS);
    tcase_add_loop_test(tests, a_null_array_is_refused, 0, CALLS);
    tcase_add_loop_test(tests, a_null_complex_factor_is_refused, 0, 2);
    tcase_add_test(tests, a_refusal_does_not_harm_later_calls);
    tcase_add_test(tests, each_thread_has_its_own_last_error);
}
