/* What complex syrk, herk and gemm add to the contract: conjugates, complex factors, two parts. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <math.h>

/* A = [1+i 2; −i 3−2i], in tiles of one entry. */
TEST_EACH_VARIANT(a_small_example_gives_its_known_answers)
{
    static const double complex a[2][2] = {{1 + I, 2}, {-I, 3 - 2 * I}};
    static const double complex answers[FIELDS][2][2] = {
        [COMPLEX] = {{-1 + 2 * I, -I}, {-I, 9 - 12 * I}},
        [HERMITIAN] = {{3, 4 + I}, {4 - I, 17}},
    };
    for (int i = 0; i < STORAGES; i++) {
        struct call call = {.field = COMPLEX + i % 2, .n = 2, .k = 2, .alpha = 1};
        call.precision = use_variant(variant, 1, 1);
        call_set_storage(&call, i - i % 2);
        call_prepare(&call);
        for (int at = 0; at < 4; at++)
            matrix_set(&call.a, at / 2, at % 2, a[at / 2][at % 2]);
        call_run(&call);
        for (int at = 0; at < 4; at++)
            ck_assert_msg(matrix_entry(&call.c, at / 2, at % 2) ==
                              (call_writes(&call, at / 2, at % 2)
                                   ? answers[call.field][at / 2][at % 2]
                                   : call.c.sentinel),
                          "entry %d: %s", at, call_describe(&call));
        call_free(&call);
    }
}

/* Odd edges that reach a Strassen step in the fast variants, and factors of every kind. */
static struct call odd_call(int variant, bool gemm, int turn)
{
    static const double complex alphas[] = {1, 2 - 3 * I, -2, 1 + I};
    static const double complex betas[] = {0, 1, -0.5, 2 * I, 1 - I};
    struct call call = {.field = COMPLEX, .gemm = gemm, .m = 41, .n = 53, .k = 37};
    call.precision = use_variant(variant, 16, gemm ? 16 : 8);
    call.alpha = alphas[(turn + variant / PRECISIONS) % 4];
    call.beta = betas[turn % 5];
    call.pad = turn % 3;
    return call;
}

TEST_EACH_VARIANT(syrk_and_herk_are_right_in_every_storage)
{
    for (int i = 0; i < 2 * STORAGES; i++) {
        struct call call = odd_call(variant, false, i);
        call.field = COMPLEX + i / STORAGES;
        call_set_storage(&call, i);
        check_call(&call);
        expect_strassen_if_fast(&call);
    }
}

TEST_EACH_VARIANT(gemm_is_right_with_every_pair_of_transposes)
{
    for (int i = 0; i < 2 * 9; i++) {
        struct call call = odd_call(variant, true, i);
        call.layout = STARATA_ROW_MAJOR + i / 9;
        call.transa = STARATA_NO_TRANS + i % 3;
        call.transb = STARATA_NO_TRANS + i / 3 % 3;
        check_call(&call);
        expect_strassen_if_fast(&call);
    }
}

/* The strides of a single entry do not tell its layout, on which the BLAS's conjugates depend. */
TEST_EACH_VARIANT(single_rows_and_columns_are_conjugated_too)
{
    for (int i = 0; i < 8 * 2 * STORAGES; i++) {
        struct call call = {.field = HERMITIAN, .gemm = i / 8 % 2, .alpha = 2 + I, .beta = i % 3};
        call.precision = use_variant(variant, 0, 0);
        use_one_worker();
        call.m = i & 1 ? 1 : 3;
        call.n = i & 2 ? 1 : 2;
        call.k = i & 4 ? 1 : 35;
        call_set_storage(&call, i / 16);
        check_call(&call);
    }
}

/* The routines and storages change with both edges, so each remainder meets each way of packing. */
TEST_EACH_KERNEL(every_size_to_34_is_right_with_three_products_and_with_four)
{
    enum { MOST = 34 };
    const enum precision precision = use_variant(variant, MOST, MOST);
    use_one_worker();
    struct settings settings = *current_settings();
    for (int64_t n = 1; n <= MOST; n++) {
        for (int64_t k = 1 + n % 2; k <= MOST; k += 2) {
            settings.method = (n + k / 2) % 3 ? STARATA_METHOD_FAST : STARATA_METHOD_CLASSICAL;
            settings.tile = settings.method == STARATA_METHOD_FAST ? MOST : MOST / 2;
            configure(settings);
            struct call call = {.precision = precision, .n = n, .k = k, .alpha = 1 - 2 * I};
            call.field = COMPLEX + (n / 2 + k / 4) % 2;
            call.gemm = (n + 2 * k) % 5 == 0;
            call.m = (n + k) % MOST + 1;
            call.beta = (double)(k % 3) * (1 + I);
            call_set_storage(&call, n + k / 2 + n / STORAGES);
            check_call(&call);
        }
    }
}

TEST_EACH_KERNEL(odd_sizes_are_right_at_each_strassen_level)
{
    static const int64_t shapes[][2] = {{63, 129}, {65, 64}, {127, 65}};
    for (int i = 0; i < 3 * MAX_LEVELS; i++) {
        const int levels = 1 + i / 3;
        struct call call = {.n = shapes[i % 3][0], .k = shapes[i % 3][1], .alpha = 1 + I};
        call.precision = use_variant(variant, i % 2 ? 24 : 128, 0);
        call.field = COMPLEX + (i / 2 + variant / PRECISIONS) % 2;
        call.beta = (i % 4) * (1 - I);
        call_set_storage(&call, i + variant);
        configure_levels(call.n, call.k, levels);
        check_call(&call);
        expect_levels(&call, levels);
    }
}

/* Workers that share k each add a partial result to the diagonal. */
TEST_EACH_VARIANT(the_diagonal_of_a_tall_herk_is_exactly_real)
{
    struct call call = {.field = HERMITIAN, .n = 9, .k = 4000, .alpha = 0.3, .beta = 1};
    call.precision = use_variant(variant, 500, 0);
    call.family = gaussian;
    call_set_storage(&call, variant);
    check_call(&call);
}

/* With three products, the error of the large real parts would drown the imaginary ones. */
TEST_EACH_KERNEL(classical_keeps_small_imaginary_parts_accurate)
{
    enum { SHIFT = -60 };
    struct call call = {.field = COMPLEX, .n = 40, .k = 50, .alpha = 1, .family = uniform};
    call.precision = variant % PRECISIONS;
    configure((struct settings){.method = STARATA_METHOD_CLASSICAL,
                                .tile = 16,
                                .kernel = kernel_name(variant / PRECISIONS)});
    call_prepare(&call);
    for (int64_t col = 0; col < call.n; col++)
        for (int64_t row = 0; row < call.k; row++)
            matrix_set(&call.a, row, col,
                       matrix_get(&call.a, row, col) * (1 + ldexp(1, SHIFT) * I));
    call_run(&call);
    expect_accurate(&call);

    /* (1 + εi)² is 1 + 2εi, and all the addends of either part are positive. */
    const double tolerance = 4 * (double)call.k * formats[call.precision].roundoff;
    for (int64_t col = 0; col < call.n; col++) {
        for (int64_t row = col; row < call.n; row++) {
            const double complex z = matrix_entry(&call.c, row, col);
            ck_assert_double_eq_tol(cimag(z) / ldexp(creal(z), SHIFT + 1), 1, tolerance);
        }
    }
    call_free(&call);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_small_example_gives_its_known_answers);
    tcase_add_test(tests, syrk_and_herk_are_right_in_every_storage);
    tcase_add_test(tests, gemm_is_right_with_every_pair_of_transposes);
    tcase_add_test(tests, single_rows_and_columns_are_conjugated_too);
    tcase_add_test(tests, every_size_to_34_is_right_with_three_products_and_with_four);
    tcase_add_test(tests, odd_sizes_are_right_at_each_strassen_level);
    tcase_add_test(tests, the_diagonal_of_a_tall_herk_is_exactly_real);
    tcase_add_test(tests, classical_keeps_small_imaginary_parts_accurate);
}
