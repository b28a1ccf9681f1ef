/* Bad tile matrices and bad calls on good ones are refused by name, and nothing is lost. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/tiled.h"
#include "tests/support/suite.h"

static const starata_type real = STARATA_DOUBLE;
static const starata_layout by_cols = STARATA_COL_MAJOR;

START_TEST(bad_handles_are_refused)
{
    double data[6] = {0};
    starpu_data_handle_t tile = NULL, vector = NULL;
    starata_matrix *m = NULL;
    host_start(1);
    starpu_matrix_data_register(&tile, STARPU_MAIN_RAM, (uintptr_t)data, 3, 3, 2, sizeof *data);
    starpu_vector_data_register(&vector, STARPU_MAIN_RAM, (uintptr_t)data, 6, sizeof *data);

    expect_refusal(starata_matrix_from_handles(13, by_cols, 3, 2, 3, 2, &tile, &m), "type");
    expect_refusal(starata_matrix_from_handles(real, 0, 3, 2, 3, 2, &tile, &m), "layout");
    expect_refusal(starata_matrix_from_handles(real, by_cols, -1, 2, 3, 2, &tile, &m), "rows");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 3, -1, 3, 2, &tile, &m), "cols");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 3, 2, 0, 2, &tile, &m), "tile_rows");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 3, 2, 3, 0, &tile, &m), "tile_cols");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 3, 2, 3, 2, NULL, &m), "handles");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 3, 2, 3, 2, &tile, NULL), "matrix");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 3, 2, 3, 2, &vector, &m), "handles");
    expect_refusal(starata_matrix_from_handles(real, by_cols, 2, 3, 2, 3, &tile, &m), "handles");
    expect_refusal(starata_matrix_from_handles(STARATA_FLOAT, by_cols, 3, 2, 3, 2, &tile, &m),
                   "handles");
    ck_assert_ptr_null(m);

    ck_assert_int_eq(starata_matrix_from_handles(real, by_cols, 3, 2, INT64_MAX, 9, &tile, &m), 0);
    ck_assert_ptr_eq(starata_matrix_tile(m, 0, 0), tile);
    ck_assert_ptr_null(starata_matrix_tile(m, 1, 0));
    ck_assert_ptr_null(starata_matrix_tile(m, 0, -1));
    starata_matrix_destroy(m);
    starpu_data_unregister(tile);
    starpu_data_unregister(vector);
    starpu_shutdown();
}
END_TEST

START_TEST(bad_arrays_are_refused_before_starpu_starts)
{
    double data[6] = {0};
    const int64_t huge = 1 << 14;
    starata_matrix *m = NULL;
    expect_refusal(starata_matrix_from_array(NULL, real, by_cols, 3, 2, 0, 0, NULL, 3, &m),
                   "array");
    expect_refusal(starata_matrix_from_array(NULL, real, by_cols, 3, 2, 0, 0, data, 2, &m), "ld");
    expect_refusal(starata_matrix_from_array(NULL, real, by_cols, 3, 2, -1, 0, data, 3, &m),
                   "tile_rows");
    expect_refusal(
        starata_matrix_from_array(NULL, real, by_cols, huge, huge, huge, huge, data, huge, &m),
        "tile_rows");
    ck_assert_ptr_null(m);
    ck_assert(!starpu_is_initialized());
    starata_matrix_destroy(NULL);
}
END_TEST

static void expect_call_refused(struct tiled_call bad, const char *name)
{
    starata_request *request = (starata_request *)&bad;
    expect_refusal(tiled_dispatch(&bad, &request), name);
    ck_assert_ptr_null(request);
}

#define EXPECT_REFUSED(good, change, name)                                                         \
    do {                                                                                           \
        struct tiled_call bad = good;                                                              \
        bad.change;                                                                                \
        expect_call_refused(bad, name);                                                            \
    } while (0)

START_TEST(a_bad_syrk_is_refused_and_leaves_c_alone)
{
    host_start(1);
    struct tiled_call t = strassen_tiled_call(SEPARATE);
    tiled_open(&t);
    EXPECT_REFUSED(t, call.uplo = 0, "uplo");
    EXPECT_REFUSED(t, call.transa = 0, "trans");
    EXPECT_REFUSED(t, a.matrix = NULL, "a");
    EXPECT_REFUSED(t, c.matrix = NULL, "c");
    EXPECT_REFUSED(t, a.matrix = t.c.matrix, "a");
    EXPECT_REFUSED(t, call.precision = SINGLE, "a");
    EXPECT_REFUSED(t, call.transa = STARATA_NO_TRANS, "c");
    EXPECT_REFUSED(t, call.uplo = STARATA_UPPER, "c"); /* whose tiles are NULL */
    tiled_submit(&t, NULL);
    tiled_close(&t);
    starpu_shutdown();
}
END_TEST

START_TEST(a_bad_gemm_is_refused_and_leaves_c_alone)
{
    struct tiled_call t = {{.field = COMPLEX, .gemm = true, .m = 5, .n = 6, .k = 7, .alpha = 1},
                           .a.source = ARRAY,
                           .b.source = ARRAY,
                           .c.source = ARRAY};
    tiled_open(&t);
    EXPECT_REFUSED(t, call.transb = 0, "transb");
    EXPECT_REFUSED(t, b.matrix = NULL, "b");
    EXPECT_REFUSED(t, call.transb = STARATA_TRANS, "b");
    expect_refusal(starata_zgemm_submit(NULL, STARATA_TRANS, STARATA_NO_TRANS, NULL, t.a.matrix,
                                        t.b.matrix, &t.call.beta, t.c.matrix, NULL),
                   "alpha");
    tiled_submit(&t, NULL);
    tiled_close(&t);
}
END_TEST

START_TEST(a_result_that_shares_a_handle_with_an_operand_is_refused)
{
    host_start(1);
    struct tiled_call t = {
        {.n = 8, .k = 8, .alpha = 1}, tiles_of(SEPARATE, 4, 4), .c = tiles_of(SEPARATE, 4, 4)};
    starata_matrix *twin = NULL;
    tiled_open(&t);
    ck_assert_int_eq(starata_matrix_from_handles(real, by_cols, 8, 8, 4, 4, t.a.handles, &twin), 0);
    EXPECT_REFUSED(t, c.matrix = twin, "a");
    starata_matrix_destroy(twin);
    tiled_submit(&t, NULL);
    tiled_close(&t);
    starpu_shutdown();
}
END_TEST

START_TEST(a_scheduling_context_that_does_not_exist_is_an_error)
{
    host_start(1);
    struct tiled_call t = strassen_tiled_call(SEPARATE);
    tiled_open(&t);
    expect_refusal(starata_set_sched_ctx(NULL, STARPU_NMAX_SCHED_CTXS + 1), "sched_ctx");
    ck_assert_int_eq(starata_set_sched_ctx(NULL, 1), STARATA_OK);
    ck_assert_int_eq(tiled_dispatch(&t, NULL), STARATA_ERROR_RUNTIME);
    ck_assert_ptr_nonnull(strstr(starata_last_error(), "scheduling context 1"));
    ck_assert_int_eq(starata_set_sched_ctx(NULL, STARPU_NMAX_SCHED_CTXS), STARATA_OK);
    tiled_submit(&t, NULL);
    tiled_close(&t);
    starpu_shutdown();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bad_handles_are_refused);
    tcase_add_test(tests, bad_arrays_are_refused_before_starpu_starts);
    tcase_add_test(tests, a_bad_syrk_is_refused_and_leaves_c_alone);
    tcase_add_test(tests, a_bad_gemm_is_refused_and_leaves_c_alone);
    tcase_add_test(tests, a_result_that_shares_a_handle_with_an_operand_is_refused);
    tcase_add_test(tests, a_scheduling_context_that_does_not_exist_is_an_error);
}
