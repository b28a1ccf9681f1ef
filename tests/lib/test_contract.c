/* What the BLAS promises about α, β and storage holds on every path. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

/* Odd edges that reach a Strassen step in the fast variants. */
static struct call odd_call(int variant, bool gemm, int storage)
{
    struct call call = {.gemm = gemm, .m = 41, .n = 53, .k = 37, .alpha = 2, .beta = -3};
    call.precision = use_variant(variant, 16, 8);
    call_set_storage(&call, storage);
    return call;
}

/* S = [1 2; 3 4; 5 6], in tiles of one entry. Its Gram matrix is [35 44; 44 56]. */
static void prepare_s(struct call *call, int variant)
{
    call->precision = use_variant(variant, 1, 1);
    call->n = 2;
    call_prepare(call);
    for (int row = 0; row < call->k; row++)
        for (int col = 0; col < 2; col++)
            matrix_set(&call->a, row, col, 2 * row + col + 1);
}

static void set_lower(const struct call *call, double c00, double c10, double c11)
{
    matrix_set(&call->c, 0, 0, c00);
    matrix_set(&call->c, 1, 0, c10);
    matrix_set(&call->c, 1, 1, c11);
}

static void run_and_expect_lower(struct call *call, double c00, double c10, double c11)
{
    call_run(call);
    ck_assert_double_eq(matrix_get(&call->c, 0, 0), c00);
    ck_assert_double_eq(matrix_get(&call->c, 1, 0), c10);
    ck_assert_double_eq(matrix_get(&call->c, 1, 1), c11);
    ck_assert_double_eq(matrix_get(&call->c, 0, 1), SENTINEL);
    ck_assert(matrix_padding_is_intact(&call->c));
    call_free(call);
}

START_TEST(small_examples_give_their_known_answers)
{
    struct call nan_in_c = {.k = 3, .alpha = 1};
    prepare_s(&nan_in_c, _i);
    set_lower(&nan_in_c, NAN, NAN, NAN);
    run_and_expect_lower(&nan_in_c, 35, 44, 56);

    struct call both_factors = {.k = 3, .alpha = 2, .beta = 3};
    prepare_s(&both_factors, _i);
    set_lower(&both_factors, 1, 1, 1);
    run_and_expect_lower(&both_factors, 73, 91, 115);

    struct call empty_k = {.alpha = 1, .beta = 2};
    prepare_s(&empty_k, _i);
    set_lower(&empty_k, 1, 2, 3);
    run_and_expect_lower(&empty_k, 2, 4, 6);

    for (starata_layout layout = STARATA_ROW_MAJOR; layout <= STARATA_COL_MAJOR; layout++) {
        struct call padded = {.layout = layout, .k = 3, .alpha = 1, .pad = 2};
        prepare_s(&padded, _i);
        run_and_expect_lower(&padded, 35, 44, 56);
    }
}
END_TEST

START_TEST(every_storage_is_right_with_each_kind_of_beta)
{
    static const double betas[] = {0, 1, -0.5};
    for (int i = 0; i < 2 * STORAGES * 3; i++) {
        struct call call = odd_call(_i, i % 2, i / 2);
        call.beta = betas[i / (2 * STORAGES)];
        call.pad = 3;
        check_call(&call);
        expect_strassen_if_fast(&call);
    }
}
END_TEST

START_TEST(conj_trans_means_trans)
{
    for (int gemm = 0; gemm < 2; gemm++) {
        struct call call = odd_call(_i, gemm, 0);
        call.transa = call.transb = STARATA_CONJ_TRANS;
        check_call(&call);
    }
}
END_TEST

START_TEST(gemm_accepts_one_array_as_both_operands)
{
    struct call call = odd_call(_i, true, 0);
    call.m = call.n;
    call_prepare(&call);
    const struct matrix unused = call.b;
    call.b = call.a;
    call_run(&call);
    expect_right(&call);
    expect_strassen_if_fast(&call);
    call.b = unused;
    call_free(&call);
}
END_TEST

START_TEST(alpha_zero_or_empty_k_only_scales_c_and_never_reads_a)
{
    for (int i = 0; i < 2 * STORAGES * 6; i++) {
        const int kind = i / (2 * STORAGES);
        struct call call = odd_call(_i, i % 2, i / 2);
        call.beta = kind % 3;
        if (kind < 3)
            call.alpha = 0;
        else
            call.k = 0;
        call_prepare(&call);
        matrix_fill(&call.a, NAN);
        call_run(&call);
        expect_right(&call);
        expect_printed(&call, " path=scale ");

        call.a.data = call.b.data = NULL;
        call_run(&call);
        call_free(&call);
    }
}
END_TEST

START_TEST(an_empty_c_succeeds_and_nothing_is_written)
{
    for (int i = 0; i < 3 * STORAGES; i++) {
        struct call call = odd_call(_i, i % 3 > 0, i / 3);
        call_prepare(&call);
        *(i % 3 == 2 ? &call.m : &call.n) = 0;
        matrix_protect(&call.c, PROT_READ);
        ck_assert_int_eq(call_try(&call), STARATA_OK);
        call_free(&call);
    }
}
END_TEST

/* With ldc + 1 elements in two pages, the diagonal runs along page boundaries. */
START_TEST(the_other_triangle_can_be_read_only)
{
    const size_t page = (size_t)getpagesize();
    for (int storage = 0; storage < STORAGES; storage++) {
        struct call call = odd_call(_i, false, storage);
        const size_t element = formats[call.precision].bytes;
        const int64_t per_page = (int64_t)(page / element);
        const bool other_comes_first =
            (call.uplo == STARATA_LOWER) == (call.layout == STARATA_COL_MAJOR);
        call.pad = 2 * per_page - 1 - call.n;
        call.slack = other_comes_first ? per_page - 1 : 0;
        call.beta = storage % 3;
        call_prepare(&call);
        for (int64_t j = 0; j < call.n - 1; j++) {
            char *other = other_comes_first ? (char *)matrix_at(&call.c, j + 1, j + 1) - page
                                            : (char *)matrix_at(&call.c, j, j) + element;
            if (mprotect(other, page, PROT_READ) != 0)
                ck_abort_msg("cannot protect the other triangle: %s", call_describe(&call));
        }
        call_run(&call);
        expect_right(&call);
        expect_strassen_if_fast(&call);
        call_free(&call);
    }
}
END_TEST

/* With no slack the arrays end at a guard page; each further element moves them off alignment. */
START_TEST(arrays_may_start_anywhere_and_end_at_a_guard_page)
{
    for (int i = 0; i < 2 * 16; i++) {
        struct call call = odd_call(_i, i % 2, i / 2);
        call.m = call.n = call.k = 48;
        call.slack = i / 2;
        check_call(&call);
        expect_strassen_if_fast(&call);

        call = odd_call(_i, i % 2, i / 2);
        call.k += i / 2;
        check_call(&call);
    }
}
END_TEST

START_TEST(leading_dimensions_may_exceed_32_bits)
{
    for (int i = 0; i < STORAGES; i++) {
        struct call call = odd_call(_i, i % 3 == 2, i);
        call.pad = INT64_C(1) << (i < STORAGES - 2 ? 32 : 31);
        check_call(&call);
        expect_strassen_if_fast(&call);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    add_for_each_variant(tests, small_examples_give_their_known_answers);
    add_for_each_variant(tests, every_storage_is_right_with_each_kind_of_beta);
    add_for_each_variant(tests, conj_trans_means_trans);
    add_for_each_variant(tests, gemm_accepts_one_array_as_both_operands);
    add_for_each_variant(tests, alpha_zero_or_empty_k_only_scales_c_and_never_reads_a);
    add_for_each_variant(tests, an_empty_c_succeeds_and_nothing_is_written);
    add_for_each_variant(tests, the_other_triangle_can_be_read_only);
    add_for_each_variant(tests, arrays_may_start_anywhere_and_end_at_a_guard_page);
    add_for_each_variant(tests, leading_dimensions_may_exceed_32_bits);
}
