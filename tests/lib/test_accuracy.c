/* The error stays within its bound on each family of inputs, at each depth of Strassen. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static double decimal_unit(uint64_t *seed)
{
    return pow(10, 12 * random_unit(seed) - 6);
}

static double binary_unit(uint64_t *seed)
{
    return ldexp(1, (int)random_between(seed, -40, 40));
}

/* Constant complex columns would all have the same phase. */
static void turn_columns(const struct matrix *matrix, uint64_t *seed)
{
    for (int64_t col = 0; col < matrix->cols; col++) {
        const double complex phase = cexp(2 * M_PI * I * random_unit(seed));
        for (int64_t row = 0; row < matrix->rows; row++)
            matrix_set(matrix, row, col, phase * matrix_entry(matrix, row, col));
    }
}

/* Gives each column a unit of its own. */
static void prepare_in_units(struct call *call, family_fn *unit)
{
    uint64_t seed = 5;
    call_prepare(call);
    for (int64_t col = 0; col < call->m; col++)
        matrix_scale_column(&call->a, col, unit(&seed));
    for (int64_t col = 0; call->gemm && col < call->n; col++)
        matrix_scale_column(&call->b, col, unit(&seed));
    if (call->field != REAL && call->family == ones)
        turn_columns(&call->a, &seed);
}

/* Prepares, runs and frees such a call. Returns e. */
static double check_in_units(struct call *call, family_fn *unit)
{
    prepare_in_units(call, unit);
    call_run(call);
    const double error = expect_accurate(call);
    call_free(call);
    return error;
}

/* Complex syrk and herk take turns over the kernels. */
static enum field field_of(int variant, int turn)
{
    return turn % 2 ? COMPLEX + (turn / 2 + variant / PRECISIONS) % 2 : REAL;
}

static void check_each_level(int variant, family_fn *family, family_fn *unit, int64_t n, int64_t k)
{
    for (int turn = 0; turn < 2 * MAX_LEVELS; turn++) {
        const int levels = 1 + turn / 2;
        struct call call = {.n = n, .k = k, .alpha = 1, .family = family};
        call.precision = use_variant(variant, k, 0);
        call.field = field_of(variant, turn);
        call_set_storage(&call, levels);
        configure_levels(n, k, levels);
        printf("  levels %d, %s: e = %.0f\n", levels, call.field == REAL ? "real" : "complex",
               check_in_units(&call, unit));
        fflush(stdout);
        expect_levels(&call, levels);
    }

    for (int turn = 0; turn < 2; turn++) {
        struct call gemm = {
            .gemm = true, .m = 99, .n = 101, .k = 300, .alpha = -0.7 + 0.4 * I, .family = family};
        gemm.precision = use_variant(variant, 64, 24);
        gemm.field = field_of(variant, turn);
        check_in_units(&gemm, unit);
        expect_strassen_if_fast(&gemm);
    }
}

TEST_EACH_KERNEL(gaussian_entries_stay_within_the_bound)
{
    check_each_level(variant, gaussian, ones, 136, 480);
}

TEST_EACH_KERNEL(positive_entries_stay_within_the_bound)
{
    check_each_level(variant, uniform, ones, 136, 1920);
}

/* The worst family known: all the roundings of a sum go the same way. */
TEST_EACH_KERNEL(constant_columns_stay_within_the_bound)
{
    check_each_level(variant, ones, decimal_unit, 136, 2048);
}

TEST_EACH_KERNEL(columns_in_decimal_units_stay_within_the_bound)
{
    check_each_level(variant, gaussian, decimal_unit, 136, 480);
}

TEST_EACH_KERNEL(integer_columns_in_binary_units_stay_within_the_bound)
{
    check_each_level(variant, NULL, binary_unit, 256, 256);
}

/* Pairing adds columns to each other even where no Strassen step does. */
TEST_EACH_VARIANT(columns_in_any_units_stay_within_the_bound_with_the_default_tile)
{
    for (int turn = 0; turn < 4; turn++) {
        const bool gemm = turn / 2;
        struct call call = {.field = field_of(variant, turn),
                            .gemm = gemm,
                            .m = 60,
                            .n = 260,
                            .k = 300,
                            .alpha = 0.3,
                            .beta = 1.1};
        call.precision = use_variant(variant, 0, 0);
        call.family = gemm ? gaussian : uniform;
        check_in_units(&call, gemm ? decimal_unit : binary_unit);
    }
}

TEST_EACH_VARIANT(a_tall_positive_matrix_stays_within_the_bound)
{
    for (int turn = 0; turn < 2; turn++) {
        struct call call = {.n = 5, .k = turn ? 100000 : 300000, .alpha = 1, .family = uniform};
        call.precision = use_variant(variant, 0, 0);
        call.field = field_of(variant, turn);
        check_in_units(&call, decimal_unit);
    }
}

/* The first size, in steps of 512, at which the default settings plan a Strassen step. */
static int64_t default_strassen_size(void)
{
    enum { STEP = 512, MOST = 8192 };
    for (int64_t n = STEP; n <= MOST; n += STEP) {
        starata_plan *plan = NULL;
        ck_assert_int_eq(starata_plan_create(NULL, n, n, 0, &plan), STARATA_OK);
        const int levels = plan->strassen_levels;
        starata_plan_destroy(plan);
        if (levels > 0)
            return n;
    }
    return MOST;
}

START_TEST(a_large_call_with_default_settings_stays_within_the_bound)
{
    configure((struct settings){.workers = 2});
    struct call call = {.precision = _i, .alpha = 1, .family = uniform, .sample = 500};
    call.n = call.k = default_strassen_size();
    check_in_units(&call, decimal_unit);
    ck_assert_msg(call_reported(&call, "strassen") > 0, "%s", call_describe(&call));
}
END_TEST

/* The worst error grows with the pairs of columns. Here each answer is k times one product. */
START_TEST(millions_of_pairs_of_constant_columns_stay_within_the_bound)
{
    const char *plain = kernel_name(strstr(kernel_name(0), "paired") != NULL);
    struct call call = {.precision = SINGLE,
                        .field = _i,
                        .n = _i == REAL ? 8192 : 4096,
                        .k = 512,
                        .alpha = 1,
                        .family = ones};
    configure((struct settings){.cutoff = call.k / 4, .workers = 2, .kernel = plain});
    prepare_in_units(&call, decimal_unit);
    call_run(&call);
    expect_levels(&call, 2);

    double worst = 0; /* of the squares */
    for (int64_t col = 0; col < call.n; col++) {
        const double complex factor = (double)call.k * matrix_entry(&call.a, 0, col);
        for (int64_t row = col; row < call.n; row++) {
            const double complex wanted = matrix_entry(&call.a, 0, row) * factor;
            const double complex off = matrix_entry(&call.c, row, col) - wanted;
            const double square = creal(off * conj(off)) / creal(wanted * conj(wanted));
            worst = isnan(square) || square > worst ? square : worst;
        }
    }
    const double error = sqrt(worst) / formats[SINGLE].roundoff;
    printf("%" PRId64 " constant columns, %s: e = %.0f\n", call.n, _i == REAL ? "real" : "complex",
           error);
    ck_assert_double_le(error, ERROR_BOUND);
    call_free(&call);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, gaussian_entries_stay_within_the_bound);
    tcase_add_test(tests, positive_entries_stay_within_the_bound);
    tcase_add_test(tests, constant_columns_stay_within_the_bound);
    tcase_add_test(tests, columns_in_decimal_units_stay_within_the_bound);
    tcase_add_test(tests, integer_columns_in_binary_units_stay_within_the_bound);
    tcase_add_test(tests, columns_in_any_units_stay_within_the_bound_with_the_default_tile);
    tcase_add_test(tests, a_tall_positive_matrix_stays_within_the_bound);
    tcase_add_loop_test(tests, millions_of_pairs_of_constant_columns_stay_within_the_bound, REAL,
                        COMPLEX + 1);
    tcase_add_loop_test(tests, a_large_call_with_default_settings_stays_within_the_bound, 0,
                        PRECISIONS);
}
