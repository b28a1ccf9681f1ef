/* The levels that a plan takes, and the memory that it takes for them. */
#include "tests/runtime/plan/inputs.h"
#include "tests/support/suite.h"

#include <math.h>

enum { SEEDS = 300 };

/* Of the classical count. */
static double multiplications(struct plan_input r)
{
    struct plan plan = plan_of(r);
    const double count = plan_cost(&plan).multiplications, n = (double)r.size[AXIS_N];
    plan_free(&plan);
    return count / ((double)r.size[AXIS_K] * n * (n + 1) / 2);
}

/* Any kind of call, of a size at which levels gain, with the default budget. */
static struct plan_input large_input(uint64_t seed)
{
    uint64_t state = seed;
    const struct plan_input kind = random_input(seed);
    const int64_t k = random_between(&state, 500, 40000), n = random_between(&state, 1000, 20000);
    struct plan_input r = syrk_input(k, n, seed % 3 ? kind.executors : 64);
    r.triangle = r.b_is_a = kind.triangle;
    r.size[AXIS_M] = r.triangle ? n : random_between(&state, 1000, 20000);
    r.paper_tree = seed % 5 == 0;
    r.format = kind.format;
    r.always_scales = kind.always_scales;
    r.memory = (int64_t)input_default_memory(&r, r.executors, 1);
    return r;
}

/* What the model chooses, so that a change to it shows. No claim is made that it is the fastest. */
static const struct choice {
    int64_t k, n, word_cost;
    struct levels levels;
} chosen_levels[] = {
    {4096, 4096, AVX512_WORD, {1, 2}},   {8192, 8192, AVX512_WORD, {1, 2}},
    {16384, 16384, AVX512_WORD, {2, 2}}, {30720, 2560, AVX512_WORD, {0, 2}},
    {30720, 5120, AVX512_WORD, {1, 2}},  {1024, 8192, AVX512_WORD, {0, 2}},
    {8192, 8192, AVX2_WORD, {1, 2}},
};

START_TEST(one_or_two_workers_keep_their_levels)
{
    for (int workers = 1; workers <= 2; workers++) {
        struct plan_input input = syrk_input(chosen_levels[_i].k, chosen_levels[_i].n, workers);
        input.word_cost = chosen_levels[_i].word_cost;
        struct plan plan = plan_of(input);
        ck_assert_int_eq(plan.tiling.levels.outer, chosen_levels[_i].levels.outer);
        ck_assert_int_eq(plan.tiling.levels.inner, chosen_levels[_i].levels.inner);
        plan_free(&plan);
    }
}
END_TEST

START_TEST(the_blas_kernel_takes_levels_only_where_packing_twice_pays)
{
    /* The word costs of that kernel with vectors of 128 and of 512 bits. */
    for (int word_cost = 10; word_cost <= 40; word_cost *= 4) {
        struct plan_input input = syrk_input(8192, 8192, 2);
        input.format.for_blas = true;
        input.word_cost = word_cost;
        struct plan plan = plan_of(input);
        ck_assert_int_eq(plan_cost(&plan).levels > 0, word_cost == 10);
        plan_free(&plan);
    }
}
END_TEST

START_TEST(a_slower_bus_takes_fewer_levels)
{
    struct plan_input input = syrk_input(8192, 8192, 1);
    double last = 0;
    for (input.word_cost = 1; input.word_cost <= 1024; input.word_cost *= 2) {
        ck_assert_double_ge(multiplications(input), last);
        last = multiplications(input);
    }
    ck_assert_double_eq(last, 1);
}
END_TEST

START_TEST(more_workers_on_as_fast_a_bus_lose_no_level)
{
    for (int workers = 1; workers <= 64; workers++) {
        struct plan_input input = syrk_input(30000, 30000, workers);
        input.word_cost = AVX512_WORD;
        ck_assert_msg(multiplications(input) < 1.01 * pow(7.0 / 8, 4), "%d workers", workers);
    }
}
END_TEST

/* At 10 µs each, 64 workers at 48 GFLOP/s would otherwise wait for the calling thread. */
START_TEST(many_workers_get_no_more_tasks_than_one_thread_can_submit)
{
    for (int64_t n = 2048; n <= 16384; n += 512) {
        struct plan plan = plan_of(syrk_input(n, n, 64));
        const struct cost cost = plan_cost(&plan);
        const double classical_seconds = pow((double)n, 3) / 48e9 / 64;
        ck_assert_msg(cost.strassen_tasks * 10e-6 < 1.5 * classical_seconds, "n = %d", (int)n);
        plan_free(&plan);
    }
}
END_TEST

/* The sizes around 8192 have primes, and every remainder of the parts and of the tiles. */
START_TEST(odd_and_ragged_sizes_save_as_much_as_round_ones)
{
    static const int64_t stored[] = {0, 512, 1000};
    for (int64_t n = 8100; n < 8300; n++) {
        struct plan_input input = syrk_input(16400 - n, n, 1 + (int)(n % 3));
        input.tile = stored[_i];
        ck_assert_msg(multiplications(input) < 1.015 * pow(7.0 / 8, 3), "n = %d", (int)n);
    }
}
END_TEST

START_TEST(the_tiles_are_made_for_the_levels_that_fit)
{
    int with_levels = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        struct plan_input input = large_input(seed);
        input.paper_tree = false;
        input.memory >>= seed % 4;
        struct tiling chosen;
        tiling_choose(&chosen, &input);
        struct plan plan = plan_of(input);
        const int levels = plan_cost(&plan).levels;
        ck_assert_msg(levels == levels_total(chosen.levels), "seed %d", seed);
        ck_assert_msg(levels == 0 || chosen.tile[AXIS_K] == chosen.sum_rows << levels, "seed %d",
                      seed);
        with_levels += levels > 0;
        plan_free(&plan);
    }
    ck_assert_int_gt(with_levels, SEEDS / 2);
}
END_TEST

START_TEST(a_smaller_budget_is_kept_with_no_more_levels_and_at_last_with_none)
{
    for (int seed = 0; seed < SEEDS / 5; seed++) {
        struct plan_input input = large_input(seed);
        int most = MAX_LEVELS, levels = 0;
        for (bool first = true; input.memory > 0; input.memory /= 4, first = false) {
            struct plan plan = plan_of(input);
            levels = plan_cost(&plan).levels;
            ck_assert_msg(levels <= most, "seed %d: levels", seed);
            ck_assert_msg(plan.workspace <= input.memory || levels == 0, "seed %d: size", seed);
            most = first ? levels : most;
            input.memory = levels ? input.memory : 0;
            plan_free(&plan);
        }
        ck_assert_msg(levels == 0, "seed %d", seed);
    }
}
END_TEST

/* As after an allocation that failed, when the operands' tiles and the partial results exist. */
START_TEST(less_memory_than_the_budget_changes_neither_tiles_nor_splits)
{
    for (int seed = 0; seed < SEEDS / 5; seed++) {
        struct plan_input input = large_input(seed);
        input.budget = input.memory;
        struct plan first = plan_of(input);
        int64_t workspace = first.workspace;
        for (int levels = plan_cost(&first).levels; levels > 0;) {
            input.memory = workspace / 2;
            struct plan plan = plan_of(input);
            levels = plan_cost(&plan).levels;
            workspace = plan.workspace;
            ck_assert_msg(same_tiles(&plan, &first), "seed %d: tiles", seed);
            ck_assert_msg(workspace <= input.memory || levels == 0, "seed %d: size", seed);
            plan_free(&plan);
        }
        plan_free(&first);
    }
}
END_TEST

START_TEST(the_default_workspace_is_at_most_a_and_c_and_8_mib_a_worker)
{
    static const int64_t sizes[] = {300, 1000, 2000, 3000, 4096, 6000, 12000, 30000};
    for (int i = 0; i < 8 * 8; i++) {
        const int64_t k = sizes[i / 8], n = sizes[i % 8];
        for (int64_t workers = 1; workers <= 64; workers *= 4) {
            const struct plan_input input = syrk_input(k, n, (int)workers);
            struct plan plan;
            ck_assert(plan_make(&plan, &input));
            ck_assert_int_le(plan.workspace, 8 * (k + n) * n + (workers << 23));
            plan_free(&plan);
        }
    }
}
END_TEST

START_TEST(the_default_budget_is_at_most_256_mib_and_64_a_worker_and_half_of_the_operands)
{
    const double mib = 1 << 20, operands = 8.0 * (9000 * 7000 + 7000 * 7000);
    for (int workers = 1; workers <= 64; workers *= 4)
        ck_assert_double_le((double)syrk_input(9000, 7000, workers).memory,
                            (256 + 64 * workers) * mib + operands / 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_or_two_workers_keep_their_levels, 0,
                        sizeof chosen_levels / sizeof *chosen_levels);
    tcase_add_test(tests, the_blas_kernel_takes_levels_only_where_packing_twice_pays);
    tcase_add_test(tests, a_slower_bus_takes_fewer_levels);
    tcase_add_test(tests, more_workers_on_as_fast_a_bus_lose_no_level);
    tcase_add_test(tests, many_workers_get_no_more_tasks_than_one_thread_can_submit);
    tcase_add_loop_test(tests, odd_and_ragged_sizes_save_as_much_as_round_ones, 0, 3);
    tcase_add_test(tests, the_tiles_are_made_for_the_levels_that_fit);
    tcase_add_test(tests, a_smaller_budget_is_kept_with_no_more_levels_and_at_last_with_none);
    tcase_add_test(tests, the_default_workspace_is_at_most_a_and_c_and_8_mib_a_worker);
    tcase_add_test(tests, less_memory_than_the_budget_changes_neither_tiles_nor_splits);
    tcase_add_test(tests,
                   the_default_budget_is_at_most_256_mib_and_64_a_worker_and_half_of_the_operands);
}
