/* Uneven tiles, and views at any entry as the operands and the result of one call. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/square.h"
#include "tests/support/suite.h"

#include <stdlib.h>

static const starata_type real = STARATA_DOUBLE;
static const starata_layout by_cols = STARATA_COL_MAJOR;

START_TEST(views_of_one_matrix_multiply_exactly_unless_they_overlap)
{
    const struct settings ways[] = {
        {0},
        {STARATA_METHOD_FAST, .cutoff = 2},
        {STARATA_METHOD_FAST, STARATA_TREE_PAPER, .tile = 6, .cutoff = 3}};
    uint64_t seed = (uint64_t)_i;
    host_start(3);
    configure(ways[_i]);
    ck_assert_int_eq(starata_set_verbose(NULL, 0), STARATA_OK);
    for (int form = 0; form < 24; form++) {
        struct square s = {60, (int64_t[]){1, 4, 20}[form % 3],
                           form / 3 % 2 ? STARATA_ROW_MAJOR : by_cols, .homeless = form / 6 % 2};
        square_cut(&s, form / 12 ? &seed : NULL);
        square_register(&s);
        const char *fault = square_try_views(&s, NULL, 12, &seed);
        ck_assert_msg(!fault, "form %d: %s", form, fault);
        square_free(&s);
    }
    starpu_shutdown();
}
END_TEST

/* A's corner touches the diagonal from above, or lies on it. */
START_TEST(an_operand_may_lie_in_the_other_triangle_of_c)
{
    uint64_t seed = 1;
    host_start(1);
    struct square s = {9, 1, by_cols, .homeless = true};
    square_cut(&s, NULL);
    square_register(&s);
    square_fill(&s, &seed);
    struct on_views p = {
        .uplo = STARATA_LOWER, .m = 4, .n = 4, .k = 1, .alpha = 1, .corner = {{0, 3}}};
    expect_refusal(square_submit(&s, &p), "a");
    p.corner[2][0] = 1;
    ck_assert_int_eq(square_submit(&s, &p), STARATA_OK);
    ck_assert(square_is_right(&s));
    square_free(&s);
    starpu_shutdown();
}
END_TEST

static starpu_data_handle_t cut_in_nine(double *array, uint32_t order, starata_matrix **matrix)
{
    struct starpu_data_filter rows = {.filter_func = starpu_matrix_filter_block, .nchildren = 3};
    struct starpu_data_filter cols = {.filter_func = starpu_matrix_filter_vertical_block,
                                      .nchildren = 3};
    starpu_data_handle_t whole = NULL, handles[9];
    starpu_matrix_data_register(&whole, STARPU_MAIN_RAM, (uintptr_t)array, order, order, order,
                                sizeof *array);
    starpu_data_map_filters(whole, 2, &rows, &cols);
    for (unsigned at = 0; at < 9; at++)
        handles[at] = starpu_data_get_sub_data(whole, 2, at % 3, at / 3);
    ck_assert_int_eq(starpu_matrix_get_nx(handles[0]), 334);
    ck_assert_int_eq(starpu_matrix_get_nx(handles[1]), 333);
    ck_assert_int_eq(starata_matrix_from_grid(real, by_cols, 3, 3, handles, matrix), STARATA_OK);
    return whole;
}

START_TEST(the_tiles_of_starpus_own_filters_are_accepted)
{
    struct call call = {.n = 1000, .k = 1000, .alpha = 2, .beta = 0, .sample = 100};
    starata_matrix *a = NULL, *c = NULL;
    host_start(2);
    call_prepare(&call);
    ck_assert(call.a.ld == 1000 && call.c.ld == 1000);
    starpu_data_handle_t wholes[] = {cut_in_nine(call.a.data, 1000, &a),
                                     cut_in_nine(call.c.data, 1000, &c)};
    ck_assert_int_eq(starata_dsyrk_submit(NULL, call.uplo, call.transa, 2, a, 0, c, NULL),
                     STARATA_OK);
    for (int i = 0; i < 2; i++) {
        starpu_data_unpartition(wholes[i], STARPU_MAIN_RAM);
        starpu_data_unregister(wholes[i]);
    }
    expect_right(&call);
    call_free(&call);
    starata_matrix_destroy(a);
    starata_matrix_destroy(c);
    starpu_shutdown();
}
END_TEST

START_TEST(bad_grids_are_refused)
{
    starpu_data_handle_t small = NULL, tall = NULL, vector = NULL;
    starata_matrix *m = NULL;
    host_start(1);
    starpu_matrix_data_register(&small, -1, 0, 2, 2, 2, sizeof(double));
    starpu_matrix_data_register(&tall, -1, 0, 3, 3, 2, sizeof(double));
    starpu_vector_data_register(&vector, -1, 0, 2, sizeof(double));
    const starpu_data_handle_t both[] = {small, tall}, gap[] = {small, NULL};
    expect_refusal(starata_matrix_from_grid(13, by_cols, 2, 1, both, &m), "type");
    expect_refusal(starata_matrix_from_grid(real, 0, 2, 1, both, &m), "layout");
    expect_refusal(starata_matrix_from_grid(real, by_cols, -1, 1, both, &m), "grid_rows");
    expect_refusal(starata_matrix_from_grid(real, by_cols, 2, -1, both, &m), "grid_cols");
    expect_refusal(starata_matrix_from_grid(real, by_cols, 2, 1, NULL, &m), "handles");
    expect_refusal(starata_matrix_from_grid(real, by_cols, 2, 1, both, NULL), "matrix");
    expect_refusal(starata_matrix_from_grid(real, by_cols, 1, 2, both, &m), "handles");
    expect_refusal(starata_matrix_from_grid(real, STARATA_ROW_MAJOR, 2, 1, both, &m), "handles");
    expect_refusal(starata_matrix_from_grid(STARATA_FLOAT, by_cols, 2, 1, both, &m), "handles");
    expect_refusal(starata_matrix_from_grid(real, by_cols, 2, 1, gap, &m), "handles");
    expect_refusal(starata_matrix_from_grid(real, by_cols, 1, 1, &vector, &m), "handles");
    ck_assert_ptr_null(m);
    ck_assert_int_eq(starata_matrix_from_grid(real, by_cols, 0, 0, NULL, &m), STARATA_OK);
    starata_matrix_destroy(m);
    starpu_data_unregister(small);
    starpu_data_unregister(tall);
    starpu_data_unregister(vector);
    starpu_shutdown();
}
END_TEST

START_TEST(a_view_stays_inside_its_matrix_and_has_the_tiles_that_it_touches)
{
    double data[6 * 8] = {0};
    starata_matrix *m = NULL, *view = NULL;
    ck_assert_int_eq(starata_matrix_from_array(NULL, real, by_cols, 6, 8, 2, 2, data, 6, &m), 0);
    expect_refusal(starata_matrix_view(NULL, 0, 0, 1, 1, &view), "matrix");
    expect_refusal(starata_matrix_view(m, -1, 0, 1, 1, &view), "row");
    expect_refusal(starata_matrix_view(m, 0, 9, 1, 0, &view), "col");
    expect_refusal(starata_matrix_view(m, 1, 0, 6, 1, &view), "rows");
    expect_refusal(starata_matrix_view(m, 0, 1, 1, INT64_MAX, &view), "cols");
    expect_refusal(starata_matrix_view(m, 0, 0, 1, 1, NULL), "view");
    ck_assert_ptr_null(view);

    ck_assert_int_eq(starata_matrix_view(m, 3, 4, 2, 1, &view), STARATA_OK);
    ck_assert_ptr_eq(starata_matrix_tile(view, 1, 0), starata_matrix_tile(m, 2, 2));
    ck_assert_ptr_null(starata_matrix_tile(view, 0, 1));
    starata_matrix_destroy(m);
    starata_matrix_destroy(view);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, views_of_one_matrix_multiply_exactly_unless_they_overlap, 0, 3);
    tcase_add_test(tests, an_operand_may_lie_in_the_other_triangle_of_c);
    tcase_add_test(tests, the_tiles_of_starpus_own_filters_are_accepted);
    tcase_add_test(tests, bad_grids_are_refused);
    tcase_add_test(tests, a_view_stays_inside_its_matrix_and_has_the_tiles_that_it_touches);
}
