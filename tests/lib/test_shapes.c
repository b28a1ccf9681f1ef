/* Results are right at the sizes where kernels, Strassen steps and the tree have their edges. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

/*
 * The storage changes with both edges, so each remainder meets each way of packing.
 * Every seventh size also goes through gemm.
 */
TEST_EACH_KERNEL(every_size_to_40_is_right_on_each_kernel)
{
    enum { MOST = 40 };
    const enum precision precision = use_variant(variant, MOST, MOST);
    use_one_worker();
    for (int64_t n = 1; n <= MOST; n++) {
        for (int64_t k = 1; k <= MOST; k++) {
            for (int gemm = 0; gemm <= ((n + 2 * k) % 7 == 0); gemm++) {
                struct call call = {.precision = precision, .gemm = gemm, .n = n, .k = k};
                call.m = (n + k) % MOST + 1;
                call.alpha = 1;
                call.beta = (double)(k % 3);
                call_set_storage(&call, n + k + n / STORAGES);
                check_call(&call);
                expect_printed(&call, current_settings()->kernel);
            }
        }
    }
}

TEST_EACH_KERNEL(odd_sizes_are_right_at_each_strassen_level)
{
    static const int64_t sizes[] = {1, 2, 3, 63, 64, 65, 127, 129};
    enum { SIZES = sizeof sizes / sizeof *sizes };
    for (int levels = 1; levels <= MAX_LEVELS; levels++) {
        /* Kernels take turns, so each precision meets every size and each kernel every edge. */
        for (int i = 0; i < SIZES * SIZES; i++) {
            if ((i + i / SIZES + levels) % kernel_count() != variant / PRECISIONS)
                continue;
            struct call call = {.n = sizes[i % SIZES], .k = sizes[i / SIZES], .alpha = 1};
            const int turn = i / 2 + levels + variant;
            call.precision = use_variant(variant, turn % 2 ? 24 : 128, 0);
            call.beta = turn % 3;
            call_set_storage(&call, turn / 2);
            configure_levels(call.n, call.k, levels);
            check_call(&call);
            if (call.n > 3 && call.k > 3)
                expect_levels(&call, levels);
        }
    }
}

TEST_EACH_KERNEL(odd_gemm_sizes_are_right_at_each_strassen_level)
{
    for (int levels = 1; levels <= MAX_LEVELS; levels++) {
        for (int i = (variant + levels) % 3; i < STORAGES; i += 3) {
            struct call call = {.gemm = true, .alpha = -1, .beta = i % 2};
            call.m = i & 1 ? 65 : 71;
            call.n = i & 2 ? 65 : 127;
            call.k = i & 4 ? 64 : 67;
            call.precision = use_variant(variant, i < 6 ? 36 : 128, 56 >> levels);
            use_one_worker();
            call_set_storage(&call, i + levels);
            check_call(&call);
            expect_levels(&call, levels);
        }
    }
}

/* Each call gets a byte less than the last one took, until all its levels are outer ones. */
TEST_EACH_KERNEL(inner_and_outer_levels_are_right_in_any_mix)
{
    for (int levels = 1; levels <= MAX_LEVELS; levels++) {
        const enum precision precision = use_variant(variant, 0, 131 >> levels);
        struct settings settings = *current_settings();
        int mixes = 0;
        for (int64_t outer = -1; outer < levels; mixes++) {
            const int turn = variant + levels + mixes;
            struct call call = {.precision = precision, .m = 139, .n = 163, .k = 131};
            call.field = (variant + levels) % FIELDS;
            call.gemm = (variant / PRECISIONS + levels) % 2;
            call.alpha = 1 - 2 * I;
            call.beta = (turn % 3) * (I - 1);
            call_set_storage(&call, turn);
            configure(settings);
            check_call(&call);
            expect_levels(&call, levels);
            outer = call_reported(&call, "outer");
            settings.memory = call_reported(&call, "workspace") - 1;
        }
        ck_assert_int_ge(mixes, levels < 2 ? 1 : 2);
    }
}

/* Long enough on each axis in turn to pass the kernels' cache blocks and the default tile. */
TEST_EACH_VARIANT(long_edges_are_right_with_the_default_tile)
{
    static const int64_t shapes[][3] = {
        {0, 301, 533}, {0, 1601, 7}, {0, 21, 9001}, {201, 103, 517}, {5, 7001, 13}, {7001, 3, 29},
    };
    for (int i = 0; i < (int)(sizeof shapes / sizeof *shapes); i++) {
        struct call call = {.m = shapes[i][0], .n = shapes[i][1], .k = shapes[i][2], .alpha = 1};
        call.precision = use_variant(variant, 0, 0);
        call.gemm = call.m > 0;
        call.beta = i % 3 == 0;
        call_set_storage(&call, i + variant);
        check_call(&call);
    }
}

START_TEST(a_tall_matrix_keeps_both_workers_busy)
{
    struct call call = {.precision = _i % PRECISIONS, .n = 64, .k = 200000, .alpha = 1};
    configure((struct settings){.method = _i / PRECISIONS, .workers = 2});
    call.family = ones;
    call_prepare(&call);
    call_run(&call);

    int wrong = 0;
    for (int col = 0; col < call.n; col++)
        for (int row = 0; row < call.n; row++)
            wrong += matrix_get(&call.c, row, col) != (row >= col ? 200000 : SENTINEL);
    ck_assert_msg(wrong == 0, "%d wrong entries: %s", wrong, call_describe(&call));
    expect_printed(&call, " busy=2 ");
    call_free(&call);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_size_to_40_is_right_on_each_kernel);
    tcase_add_test(tests, odd_sizes_are_right_at_each_strassen_level);
    tcase_add_test(tests, odd_gemm_sizes_are_right_at_each_strassen_level);
    tcase_add_test(tests, inner_and_outer_levels_are_right_in_any_mix);
    tcase_add_test(tests, long_edges_are_right_with_the_default_tile);
    tcase_add_loop_test(tests, a_tall_matrix_keeps_both_workers_busy, 0,
                        (STARATA_METHOD_CLASSICAL + 1) * PRECISIONS);
}
