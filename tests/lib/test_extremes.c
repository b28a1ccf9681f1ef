/* Zeros, NaN, Inf and numbers at the ends of the range come out as they do from plain loops. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <math.h>

/* A and B are EDGE×EDGE. With entries in (0, 1), each inner product is near 16 and under 32. */
enum { EDGE = 64 };

/* Turns a prepared call into an extreme one. 2^top is the first power of two to overflow. */
typedef void tweak_fn(struct call *call, int top);

/* Keeps the real part of a complex inner product in the range of a real one. */
static void shrink_imaginary_parts(const struct matrix *matrix)
{
    for (int64_t col = 0; col < EDGE; col++) {
        for (int64_t row = 0; row < EDGE; row++) {
            const double complex z = matrix_entry(matrix, row, col);
            matrix_set(matrix, row, col, creal(z) + cimag(z) / 4 * I);
        }
    }
}

/*
 * Tries real and complex syrk and gemm with a Strassen step of several tiles, of which only some
 * may fall back, with the deepest step, and with none. The two kinds of complex call take turns.
 */
static void check_extreme(int variant, family_fn *family, tweak_fn *tweak)
{
    static const struct {
        int64_t tile;
        int levels;
    } cuts[] = {{EDGE / 16, 2}, {EDGE, MAX_LEVELS}, {EDGE, 0}};
    for (int i = 0; i < 12; i++) {
        const int levels = cuts[i / 2 % 3].levels;
        struct call call = {.gemm = i % 2, .m = EDGE, .n = EDGE, .k = EDGE, .alpha = 1};
        call.precision = use_variant(variant, cuts[i / 2 % 3].tile, EDGE >> levels);
        call.field = i < 6 ? REAL : COMPLEX + (i / 2 + variant / PRECISIONS) % 2;
        use_one_worker();
        call.family = family;
        call_set_storage(&call, i + i / 2);
        call_prepare(&call);
        shrink_imaginary_parts(&call.a);
        if (call.gemm)
            shrink_imaginary_parts(&call.b);
        tweak(&call, formats[call.precision].max_exponent);
        call_run(&call);
        expect_accurate(&call);
        if (current_settings()->method == STARATA_METHOD_FAST)
            expect_levels(&call, levels);
        call_free(&call);
    }
}

/* Multiplies column `col` of A and of B by 2^exponent. */
static void shift_column(const struct call *call, int64_t col, int exponent)
{
    matrix_scale_column(&call->a, col, ldexp(1, exponent));
    if (call->gemm)
        matrix_scale_column(&call->b, col, ldexp(1, exponent));
}

static void shift_columns(const struct call *call, int exponent)
{
    for (int64_t col = 0; col < EDGE; col++)
        shift_column(call, col, exponent);
}

static void add_to_c(struct call *call, double old_value)
{
    call->beta = 1;
    for (int64_t col = 0; col < EDGE; col++)
        for (int64_t row = 0; row < EDGE; row++)
            if (call_writes(call, row, col))
                matrix_set(&call->c, row, col, old_value);
}

static void zero_columns(struct call *call, int top)
{
    (void)top;
    for (int64_t col = 0; col < EDGE; col += 7) {
        matrix_scale_column(&call->a, col, 0);
        matrix_scale_column(&call->b, EDGE - 1 - col, 0);
    }
}

/* Whole tiles and whole terms of a Strassen sum are zero in these columns, first or last. */
static void partly_zero_columns(struct call *call, int top)
{
    for (int64_t col = 0; col < EDGE; col++) {
        const int64_t first = col % 4 * EDGE / 4;
        for (int64_t row = 0; row < EDGE; row++) {
            if ((row >= first && row < first + EDGE / 4) == (col % 3 == 0)) {
                matrix_set(&call->a, row, col, 0);
                matrix_set(&call->b, row, col, 0);
            }
        }
        shift_column(call, col, (int)(col % 5 - 2) * top / 16);
    }
}

/* The first rows give such a column no scale, and the last ones only squares that underflow. */
static void partly_zero_tiny_columns(struct call *call, int top)
{
    partly_zero_columns(call, top);
    shift_column(call, 7, -top * 3 / 4);
    shift_column(call, 52, -top * 3 / 4);
}

/* Only their imaginary parts tell that these columns are large, tiny or not finite. */
static void imaginary_columns(struct call *call, int top)
{
    for (int64_t row = 0; row < EDGE; row++) {
        const double x = matrix_get(&call->a, row, 1);
        matrix_set(&call->a, row, 9, ldexp(x, top / 4) * I);
        matrix_set(&call->a, row, 20, ldexp(x, -top * 3 / 4) * I);
    }
    matrix_set(&call->b, 30, 60, __builtin_complex(1.0, -(double)INFINITY));
    matrix_set(&call->b, 31, 61, __builtin_complex(1.0, (double)NAN));
}

static void one_nan(struct call *call, int top)
{
    (void)top;
    matrix_set(&call->a, 17, 5, NAN);
}

static void infinities(struct call *call, int top)
{
    (void)top;
    matrix_set(&call->a, 0, 3, INFINITY);
    matrix_set(&call->b, EDGE - 1, 40, -INFINITY);
    matrix_set(&call->a, 9, EDGE - 1, INFINITY);
    matrix_set(&call->a, 50, EDGE - 1, -INFINITY);
    matrix_set(&call->b, 33, 21, NAN);
    matrix_scale_column(&call->b, 12, 0);
}

static void nan_and_inf_in_c(struct call *call, int top)
{
    (void)top;
    add_to_c(call, 1);
    const bool lower = call->uplo == STARATA_LOWER;
    matrix_set(&call->c, lower ? 40 : 3, lower ? 3 : 40, NAN);
    matrix_set(&call->c, lower ? 60 : 20, lower ? 20 : 60, -INFINITY);
}

static void products_near_overflow(struct call *call, int top)
{
    shift_columns(call, top / 2 - 3);
    call->alpha = 2;
}

/* Only the product of the huge column with itself overflows. */
static void a_norm_that_overflows(struct call *call, int top)
{
    shift_columns(call, -10);
    shift_column(call, 37, 10);
    shift_column(call, 37, top - 1);
}

static void subnormal_columns(struct call *call, int top)
{
    shift_columns(call, top / 2 - 8);
    for (int64_t col = 2; col < EDGE; col += 13) {
        shift_column(call, col, 8 - top / 2);
        shift_column(call, col, -top - 4);
    }
}

/* Their squares underflow, though their products with the other columns do not. */
static void tiny_columns(struct call *call, int top)
{
    for (int64_t col = 1; col < EDGE; col += 5)
        shift_column(call, col, -top * 3 / 4);
}

static void products_near_underflow(struct call *call, int top)
{
    shift_columns(call, 4 - top / 2);
}

static void huge_alpha(struct call *call, int top)
{
    shift_columns(call, -3);
    call->alpha = -formats[call->precision].largest;
    shift_column(call, 30, -top / 4);
}

static void subnormal_alpha(struct call *call, int top)
{
    shift_columns(call, top / 2 - 8);
    call->alpha = 3 * formats[call->precision].least;
}

/* No partial sum of these positive products, in any order, takes C out of range. */
static void largest_c_moving_inward(struct call *call, int top)
{
    shift_columns(call, top / 2 - 12);
    add_to_c(call, -formats[call->precision].largest);
}

static void large_c_moving_outward(struct call *call, int top)
{
    shift_columns(call, top / 2 - 5);
    add_to_c(call, ldexp(31, top - 5));
}

/* Defines a test of one tweak on one family of entries. */
#define EXTREME_TEST(name, family, tweak)                                                          \
    TEST_EACH_VARIANT(name)                                                                        \
    {                                                                                              \
        check_extreme(variant, family, tweak);                                                     \
    }

EXTREME_TEST(a_zero_column_gives_exact_zeros, gaussian, zero_columns)
EXTREME_TEST(columns_may_be_zero_in_part, gaussian, partly_zero_columns)
EXTREME_TEST(tiny_columns_may_be_zero_in_part, gaussian, partly_zero_tiny_columns)
EXTREME_TEST(imaginary_parts_count_as_real_ones_do, gaussian, imaginary_columns)
EXTREME_TEST(a_nan_reaches_only_its_row_and_column, NULL, one_nan)
EXTREME_TEST(infinities_keep_their_places_and_signs, NULL, infinities)
EXTREME_TEST(a_nan_or_inf_in_c_stays_in_its_entry, gaussian, nan_and_inf_in_c)
EXTREME_TEST(results_near_the_largest_number_do_not_overflow, uniform, products_near_overflow)
EXTREME_TEST(a_huge_column_overflows_only_against_itself, uniform, a_norm_that_overflows)
EXTREME_TEST(subnormal_columns_keep_their_digits, gaussian, subnormal_columns)
EXTREME_TEST(tiny_columns_are_not_taken_for_zero, gaussian, tiny_columns)
EXTREME_TEST(results_near_the_least_number_keep_their_digits, uniform, products_near_underflow)
EXTREME_TEST(the_largest_alpha_does_not_overflow, uniform, huge_alpha)
EXTREME_TEST(a_subnormal_alpha_does_not_underflow, gaussian, subnormal_alpha)
EXTREME_TEST(the_largest_c_can_shrink_without_overflow, uniform, largest_c_moving_inward)
EXTREME_TEST(a_large_c_can_grow_without_overflow, uniform, large_c_moving_outward)

TEST_EACH_KERNEL(classical_gives_exact_zeros_for_disjoint_columns)
{
    enum { GROUPS = 3 };
    struct call call = {.precision = variant % PRECISIONS, .n = 150, .k = 150, .alpha = 1};
    call.field = variant % FIELDS;
    call.family = gaussian;
    call_prepare(&call);
    for (int64_t col = 0; col < call.n; col++)
        for (int64_t row = 0; row < call.k; row++)
            if (row % GROUPS != col % GROUPS)
                matrix_set(&call.a, row, col, 0);

    for (int64_t tile = 0; tile <= EDGE; tile += EDGE) {
        configure((struct settings){.method = STARATA_METHOD_CLASSICAL,
                                    .tile = tile,
                                    .cutoff = 8,
                                    .kernel = kernel_name(variant / PRECISIONS)});
        call_run(&call);
        expect_accurate(&call);
        int nonzeros = 0;
        for (int64_t col = 0; col < call.n; col++)
            for (int64_t row = col; row < call.n; row++)
                nonzeros += row % GROUPS != col % GROUPS && matrix_entry(&call.c, row, col) != 0;
        ck_assert_msg(nonzeros == 0, "%d entries are not 0: %s", nonzeros, call_describe(&call));
    }
    call_free(&call);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_zero_column_gives_exact_zeros);
    tcase_add_test(tests, columns_may_be_zero_in_part);
    tcase_add_test(tests, tiny_columns_may_be_zero_in_part);
    tcase_add_test(tests, imaginary_parts_count_as_real_ones_do);
    tcase_add_test(tests, a_nan_reaches_only_its_row_and_column);
    tcase_add_test(tests, infinities_keep_their_places_and_signs);
    tcase_add_test(tests, a_nan_or_inf_in_c_stays_in_its_entry);
    tcase_add_test(tests, results_near_the_largest_number_do_not_overflow);
    tcase_add_test(tests, a_huge_column_overflows_only_against_itself);
    tcase_add_test(tests, subnormal_columns_keep_their_digits);
    tcase_add_test(tests, tiny_columns_are_not_taken_for_zero);
    tcase_add_test(tests, results_near_the_least_number_keep_their_digits);
    tcase_add_test(tests, the_largest_alpha_does_not_overflow);
    tcase_add_test(tests, a_subnormal_alpha_does_not_underflow);
    tcase_add_test(tests, the_largest_c_can_shrink_without_overflow);
    tcase_add_test(tests, a_large_c_can_grow_without_overflow);
    tcase_add_test(tests, classical_gives_exact_zeros_for_disjoint_columns);
}
