/* Results are right at the sizes where kernels, Strassen steps and the tree have their edges. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

/* The storage changes with both edges, so each remainder meets each way of packing. */
START_TEST(every_size_to_40_is_right_on_each_kernel)
{
    enum { MOST = 40 };
    const enum precision precision = use_variant(_i, MOST, MOST);
    for (int64_t n = 1; n <= MOST; n++) {
        for (int64_t k = 1; k <= MOST; k++) {
            for (int gemm = 0; gemm < 2; gemm++) {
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
END_TEST

START_TEST(odd_sizes_are_right_at_each_strassen_level)
{
    static const int64_t sizes[] = {1, 2, 3, 63, 64, 65, 127, 129};
    enum { SIZES = sizeof sizes / sizeof *sizes };
    for (int levels = 1; levels <= MAX_LEVELS; levels++) {
        for (int i = 0; i < SIZES * SIZES; i++) {
            struct call call = {.n = sizes[i % SIZES], .k = sizes[i / SIZES], .alpha = 1};
            const int turn = i + i / SIZES + levels;
            call.precision = use_variant(_i, turn % 2 ? 24 : 128, 0);
            call.beta = turn % 3;
            call_set_storage(&call, turn / 2);
            configure_levels(call.n, call.k, levels);
            check_call(&call);
            if (call.n > 3 && call.k > 3)
                expect_levels(&call, levels);
        }
    }
}
END_TEST

START_TEST(odd_gemm_sizes_are_right_at_each_strassen_level)
{
    for (int levels = 1; levels <= MAX_LEVELS; levels++) {
        for (int i = 0; i < STORAGES; i++) {
            struct call call = {.gemm = true, .alpha = -1, .beta = i % 3};
            call.m = i & 1 ? 65 : 71;
            call.n = i & 2 ? 65 : 127;
            call.k = i & 4 ? 64 : 67;
            call.precision = use_variant(_i, i % 3 ? 24 : 128, 64 >> levels);
            struct settings one_worker = *current_settings();
            one_worker.workers = 1;
            configure(one_worker);
            call_set_storage(&call, i + levels);
            check_call(&call);
            expect_levels(&call, levels);
        }
    }
}
END_TEST

/* Long enough on each axis in turn to pass the kernels' cache blocks and the default tile. */
START_TEST(long_edges_are_right_with_the_default_tile)
{
    static const int64_t shapes[][3] = {
        {0, 401, 333}, {0, 1601, 7}, {0, 37, 9001}, {301, 203, 517}, {5, 7001, 13}, {7001, 3, 29},
    };
    for (int i = 0; i < (int)(sizeof shapes / sizeof *shapes); i++) {
        struct call call = {.m = shapes[i][0], .n = shapes[i][1], .k = shapes[i][2], .alpha = 1};
        call.precision = use_variant(_i, 0, 0);
        call.gemm = call.m > 0;
        call.beta = i % 3 == 0;
        call_set_storage(&call, i + _i);
        check_call(&call);
    }
}
END_TEST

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
    add_for_each_kernel(tests, every_size_to_40_is_right_on_each_kernel);
    add_for_each_kernel(tests, odd_sizes_are_right_at_each_strassen_level);
    add_for_each_kernel(tests, odd_gemm_sizes_are_right_at_each_strassen_level);
    add_for_each_variant(tests, long_edges_are_right_with_the_default_tile);
    tcase_add_loop_test(tests, a_tall_matrix_keeps_both_workers_busy, 0,
                        (STARATA_METHOD_CLASSICAL + 1) * PRECISIONS);
}
