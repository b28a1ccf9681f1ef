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
    call.precision = use_variant(variant, 16, gemm ? 16 : 8);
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

TEST_EACH_VARIANT(small_examples_give_their_known_answers)
{
    struct call nan_in_c = {.k = 3, .alpha = 1};
    prepare_s(&nan_in_c, variant);
    set_lower(&nan_in_c, NAN, NAN, NAN);
    run_and_expect_lower(&nan_in_c, 35, 44, 56);

    struct call both_factors = {.k = 3, .alpha = 2, .beta = 3};
    prepare_s(&both_factors, variant);
    set_lower(&both_factors, 1, 1, 1);
    run_and_expect_lower(&both_factors, 73, 91, 115);

    struct call empty_k = {.alpha = 1, .beta = 2};
    prepare_s(&empty_k, variant);
    set_lower(&empty_k, 1, 2, 3);
    run_and_expect_lower(&empty_k, 2, 4, 6);

    for (starata_layout layout = STARATA_ROW_MAJOR; layout <= STARATA_COL_MAJOR; layout++) {
        struct call padded = {.layout = layout, .k = 3, .alpha = 1, .pad = 2};
        prepare_s(&padded, variant);
        run_and_expect_lower(&padded, 35, 44, 56);
    }
}

TEST_EACH_VARIANT(every_storage_is_right_with_and_without_padding)
{
    static const double betas[] = {0, 1, -0.5};
    for (int i = 0; i < 2 * STORAGES * 2; i++) {
        struct call call = odd_call(variant, i % 2, i / 2);
        call.beta = betas[i % 3];
        call.pad = i < 2 * STORAGES ? 0 : 3;
        check_call(&call);
        expect_strassen_if_fast(&call);
    }
}

TEST_EACH_VARIANT(conj_trans_means_trans_for_real_matrices)
{
    for (int gemm = 0; gemm < 2; gemm++) {
        struct call call = odd_call(variant, gemm, 0);
        call.transa = call.transb = STARATA_CONJ_TRANS;
        check_call(&call);
    }
}

TEST_EACH_VARIANT(gemm_accepts_one_array_as_both_operands)
{
    struct call call = odd_call(variant, true, 0);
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

TEST_EACH_VARIANT(alpha_zero_or_empty_k_only_scales_c_and_never_reads_a)
{
    for (int i = 0; i < 2 * STORAGES * 2; i++) {
        struct call call = odd_call(variant, i % 2, i / 2);
        call.field = i / 3 % FIELDS;
        call.beta = i % 3 == 2 ? 2 - I : i % 3;
        if (i < 2 * STORAGES)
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

TEST_EACH_VARIANT(an_empty_c_succeeds_and_nothing_is_written)
{
    for (int i = 0; i < 3 * STORAGES; i++) {
        struct call call = odd_call(variant, i % 3 > 0, i / 3);
        call_prepare(&call);
        *(i % 3 == 2 ? &call.m : &call.n) = 0;
        matrix_protect(&call.c, PROT_READ);
        call_run(&call);
        expect_printed(&call, " path=scale ");
        call_free(&call);
    }
}

/* With ldc + 1 elements in two pages, the diagonal runs along page boundaries. */
TEST_EACH_VARIANT(the_other_triangle_can_be_read_only)
{
    const size_t page = (size_t)getpagesize();
    for (int storage = 0; storage < STORAGES; storage++) {
        struct call call = odd_call(variant, false, storage);
        call.field = (storage + storage / 3 + variant) % FIELDS;
        const size_t element = formats[call.precision].bytes * (call.field == REAL ? 1 : 2);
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

/* Whole lines of 48 are aligned while the arrays end at their guard pages. Slack shifts them. */
TEST_EACH_VARIANT(arrays_need_no_alignment)
{
    for (int slack = 0; slack < 16; slack++) {
        struct call call = odd_call(variant, slack % 3 == 2, slack + slack / STORAGES);
        call.m = call.n = call.k = 48;
        call.field = slack % 2 ? REAL : (slack / 2) % FIELDS;
        call.slack = slack;
        check_call(&call);
        expect_strassen_if_fast(&call);
    }
}

TEST_EACH_VARIANT(leading_dimensions_may_exceed_32_bits)
{
    for (int i = 0; i < STORAGES; i++) {
        struct call call = odd_call(variant, i % 3 == 2, i);
        call.field = (i + variant) % FIELDS;
        call.m = call.k = 5;
        call.n = 4;
        call.pad = INT64_C(1) << (i < STORAGES - 2 ? 32 : 31);
        use_variant(variant, 3, 1);
        check_call(&call);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, small_examples_give_their_known_answers);
    tcase_add_test(tests, every_storage_is_right_with_and_without_padding);
    tcase_add_test(tests, conj_trans_means_trans_for_real_matrices);
    tcase_add_test(tests, gemm_accepts_one_array_as_both_operands);
    tcase_add_test(tests, alpha_zero_or_empty_k_only_scales_c_and_never_reads_a);
    tcase_add_test(tests, an_empty_c_succeeds_and_nothing_is_written);
    tcase_add_test(tests, the_other_triangle_can_be_read_only);
    tcase_add_test(tests, arrays_need_no_alignment);
    tcase_add_test(tests, leading_dimensions_may_exceed_32_bits);
}
