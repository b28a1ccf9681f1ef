/* The comparison that the other tests rely on notices each kind of wrong result. */
#include "tests/lib/expect.h"
#include "tests/support/suite.h"

#include <math.h>

/* A of ones, so that every entry of the result is 4 and so is ‖aᵢ‖·‖aⱼ‖. */
static struct call right_result(enum precision precision)
{
    struct call call = {.precision = precision, .n = 3, .k = 4, .alpha = 1, .pad = 2, .slack = 1};
    call.family = ones;
    call_prepare(&call);
    for (int col = 0; col < call.n; col++)
        for (int row = col; row < call.n; row++)
            matrix_set(&call.c, row, col, 4);
    ck_assert_double_eq(judge(&call).error, 0);
    return call;
}

START_TEST(a_stray_nan_or_inf_in_any_entry_is_an_infinite_error)
{
    for (int entry = 0; entry < 9; entry++) {
        const struct call call = right_result(_i);
        matrix_set(&call.c, entry % 3, entry / 3, NAN);
        ck_assert_double_infinite(judge(&call).error);
        matrix_set(&call.c, entry % 3, entry / 3, INFINITY);
        ck_assert_double_infinite(judge(&call).error);
        call_free(&call);
    }
}
END_TEST

START_TEST(a_missing_nan_or_inf_is_an_infinite_error)
{
    const struct call call = right_result(_i);
    matrix_set(&call.a, 0, 1, NAN);
    ck_assert_double_infinite(judge(&call).error);
    matrix_set(&call.a, 0, 1, -INFINITY);
    ck_assert_double_infinite(judge(&call).error);
    call_free(&call);
}
END_TEST

START_TEST(a_write_outside_the_entries_is_an_infinite_error)
{
    static const int places[][2] = {{-1, 0}, {3, 0}, {4, 1}, {3, 2}};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        const struct call call = right_result(_i);
        matrix_set(&call.c, places[i][0], places[i][1], 0);
        ck_assert_double_infinite(judge(&call).error);
        call_free(&call);
    }
}
END_TEST

START_TEST(the_error_counts_units_of_roundoff)
{
    const struct call call = right_result(_i);
    matrix_set(&call.c, 2, 1, 4 * (1 + 6 * formats[_i].roundoff));
    ck_assert_double_eq_tol(judge(&call).error, 6, 1e-9);
    call_free(&call);
}
END_TEST

/* A of 1 + i, so that every entry of AᴴA is 8 and so is ‖aᵢ‖·‖aⱼ‖. */
START_TEST(the_imaginary_part_is_judged_too)
{
    struct call call = {.precision = _i, HERMITIAN, .n = 2, .k = 4, .alpha = 1, .family = ones};
    const double complex slightly_off = 8 + 8 * 6 * formats[_i].roundoff * I;
    call_prepare(&call);
    matrix_set(&call.c, 0, 0, 8);
    matrix_set(&call.c, 1, 1, 8);
    matrix_set(&call.c, 1, 0, slightly_off);
    ck_assert_double_eq_tol(judge(&call).error, 6, 1e-9);

    const struct {
        int row, col;
        double complex value;
    } faults[] = {
        {1, 1, slightly_off}, {1, 0, __builtin_complex(8.0, (double)NAN)}, {0, 1, SENTINEL}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        const double complex right = matrix_entry(&call.c, faults[i].row, faults[i].col);
        matrix_set(&call.c, faults[i].row, faults[i].col, faults[i].value);
        ck_assert_double_infinite(judge(&call).error);
        matrix_set(&call.c, faults[i].row, faults[i].col, right);
    }
    matrix_set(&call.a, 0, 1, INFINITY);
    ck_assert_double_infinite(judge(&call).error);
    call_free(&call);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_stray_nan_or_inf_in_any_entry_is_an_infinite_error, 0, PRECISIONS);
    tcase_add_loop_test(tests, a_missing_nan_or_inf_is_an_infinite_error, 0, PRECISIONS);
    tcase_add_loop_test(tests, a_write_outside_the_entries_is_an_infinite_error, 0, PRECISIONS);
    tcase_add_loop_test(tests, the_error_counts_units_of_roundoff, 0, PRECISIONS);
    tcase_add_loop_test(tests, the_imaginary_part_is_judged_too, 0, PRECISIONS);
}
