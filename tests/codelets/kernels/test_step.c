/* Every kernel's sums, products and combining of ragged tiled views, against plain loops. */
#include "codelets/kernels/strassen/step.h"
#include "tests/codelets/kernels/guarded.h"
#include "tests/codelets/kernels/trials.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <string.h>

/* A trial, and the ways to take its step that must not change the result. */
struct step_trial {
    struct trial trial;
    struct outer_product outer;
    struct scratch scratch;
    bool drifts;
    bool sums_both_sides; /* of a triangle's tile, in one pass */
};

static void sum_tile(const struct step_trial *s, int tile, void *const sums[ROLE_C])
{
    const struct product product = trial_product(&s->trial, tile);
    if (s->trial.b_is_a && s->sums_both_sides) {
        sum(&s->outer, &product.a, &(struct tiled_view){0}, sums, &s->scratch);
    } else {
        sum(&s->outer, &product.a, &(struct tiled_view){0}, (void *[]){sums[ROLE_A], NULL},
            &s->scratch);
        sum(&s->outer, &product.b, &(struct tiled_view){0}, (void *[]){NULL, sums[ROLE_B]},
            &s->scratch);
    }
}

static void multiply_tile(const struct step_trial *s, int tile, void *const sums[ROLE_C],
                          void *const accumulators[])
{
    const struct trial *t = &s->trial;
    for (int group = 0; group < s->outer.groups; group++)
        multiply_sums(&s->outer,
                      &(struct sums_product){t->shape, t->product.factors, t->k[tile], t->m, t->n,
                                             group, tile > 0, s->drifts, s->drifts && tile > 0,
                                             sums[ROLE_A], sums[ROLE_B], accumulators[group]},
                      &s->scratch);
}

/* Each buffer has just the size that step.h gives it. */
static void take_step(struct step_trial *s)
{
    const struct trial *t = &s->trial;
    const struct levels levels = s->outer.levels;
    const struct format format = s->outer.format;
    const int tiles = t->tiles, groups = s->outer.groups;
    const int64_t group_bytes = accumulators_bytes(format, levels, t->shape, t->m, t->n) / groups;
    void *accumulators[MAX_GROUPS], *sums[MOST_TILES][ROLE_C];
    int64_t bytes[MOST_TILES][ROLE_C];
    for (int group = 0; group < groups; group++)
        accumulators[group] = guarded_map(group_bytes);
    for (int tile = 0; tile < tiles; tile++) {
        for (enum role role = ROLE_A; role < ROLE_C; role++) {
            bytes[tile][role] = sums_bytes(format, levels, t->k[tile], role ? t->n : t->m);
            sums[tile][role] = guarded_map(bytes[tile][role]);
        }
    }

    for (; s->outer.index < strassen_products(levels.outer); s->outer.index++) {
        for (int tile = 0; tile < tiles; tile++) {
            sum_tile(s, tile, sums[tile]);
            multiply_tile(s, tile, sums[tile], accumulators);
        }
        combine(&s->outer, accumulators, &t->product, &s->scratch);
    }

    for (int group = 0; group < groups; group++)
        guarded_unmap(accumulators[group], group_bytes);
    for (int tile = 0; tile < tiles; tile++)
        for (enum role role = ROLE_A; role < ROLE_C; role++)
            guarded_unmap(sums[tile][role], bytes[tile][role]);
}

static void check(const struct kernel *kernel, struct step_trial s, uint64_t *seed)
{
    const struct levels levels = s.outer.levels;
    s.outer.format = kernel_format(kernel, floating_types(s.trial.precision));
    s.outer.micro = kernel->micro[s.outer.format.types.sum];
    s.outer.groups = levels.inner > 0 && toss(seed) ? MAX_GROUPS : 1;
    s.sums_both_sides = toss(seed);
    s.scratch.streams = toss(seed);
    s.trial.most_pieces = toss(seed) ? 1 : TILED_VIEW_EDGE;
    trial_draw(&s.trial, seed);
    take_step(&s);

    char how[64];
    snprintf(how, sizeof how, "outer=%d inner=%d groups=%d drifts=%d", levels.outer, levels.inner,
             s.outer.groups, s.drifts);
    trial_check(&s.trial, kernel, how);
}

/* Half of them fill whole cycles of `cycle` elements, or miss that by one. */
static int64_t draw_size(int64_t cycle, int64_t most, uint64_t *seed)
{
    if (toss(seed))
        return random_between(seed, 1, toss(seed) ? most : max64(most / 8, 1));
    const int64_t cycles = random_between(seed, 1, max64(most / cycle, 1));
    return cycles * cycle + random_between(seed, -1, 1);
}

static struct trial draw_sizes(struct format format, int levels, uint64_t *seed)
{
    const int64_t cycle = format_lanes(format) << levels;
    const int64_t most = levels < 3 ? 5 * cycle : max64(cycle + cycle / 4, 150);
    struct trial trial = {.precision = format.types.in};
    trial.m = draw_size(cycle, min64(most, 300), seed);
    trial.n = draw_size(cycle, min64(most, 300), seed);
    trial.k[0] = draw_size(KR << levels, 100, seed);
    trial.k[1] = toss(seed) ? random_between(seed, 1, 40) : 0;
    return trial;
}

static const struct levels splits[] = {{0, 1}, {1, 0}, {0, 2}, {1, 1}, {2, 0}, {0, 3}, {1, 2},
                                       {2, 1}, {3, 0}, {1, 3}, {2, 2}, {3, 1}, {4, 0}};

enum { SPLITS = sizeof splits / sizeof *splits, SHAPES = SHAPE_UPPER + 1 };

_Static_assert(MAX_LEVELS == 4 && MAX_INNER_LEVELS == 3, "list every split");

/* Deep steps take long, so there the shapes take turns over the kernels and precisions. */
START_TEST(every_split_of_the_levels_matches_plain_loops)
{
    static const int trials[MAX_LEVELS + 1] = {0, 3 * SHAPES, SHAPES, 2, 1};
    const int levels = levels_total(splits[_i]);
    uint64_t seed = 300 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    for (int k = 0, turn = _i; kernel_at(k); k++) {
        for (int i = 0; i < FLOATING_TYPES * trials[levels]; i++, turn++) {
            const struct format format =
                kernel_format(kernel_at(k), floating_types(i % FLOATING_TYPES));
            struct step_trial s = {.trial = draw_sizes(format, levels, &seed),
                                   .outer.levels = splits[_i]};
            s.trial.shape = turn % SHAPES;
            s.scratch = (struct scratch){memory, toss(&seed) ? 4 << 10 : 1 << 20, false};
            s.drifts = toss(&seed);
            check(kernel_at(k), s, &seed);
        }
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

/* Their parts pass a cycle of rows, a short run, a stretch, and a block of the BLAS's runs. */
static const struct {
    struct levels levels;
    int64_t k, more_k, m, n;
} long_trials[] = {
    {{1, 0}, 9403, 0, 7, 19},  {{0, 1}, 2411, 401, 37, 23}, {{0, 3}, 1201, 409, 41, 13},
    {{1, 2}, 2417, 0, 19, 31}, {{0, 1}, 5, 397, 401, 17},   {{0, 1}, 3, 397, 13, 409},
    {{0, 1}, 3, 0, 1103, 5},
};

START_TEST(long_edges_match_plain_loops)
{
    uint64_t seed = 400 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    for (int k = 0, turn = _i; kernel_at(k); k++) {
        for (int precision = 0; precision < FLOATING_TYPES; precision++, turn++) {
            const struct step_trial s = {.trial = {.k = {long_trials[_i].k, long_trials[_i].more_k},
                                                   .m = long_trials[_i].m,
                                                   .n = long_trials[_i].n,
                                                   .shape = turn % SHAPES,
                                                   .precision = precision},
                                         .outer.levels = long_trials[_i].levels,
                                         .scratch = {memory, 256 << 10, false},
                                         .drifts = long_trials[_i].more_k > 0};
            check(kernel_at(k), s, &seed);
        }
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

static double complex draw_inexact(int64_t row, int64_t col, uint64_t *seed)
{
    const double re = (double)random_between(seed, -1000, 1000) / (double)(7 + row);
    return __builtin_complex(re, (double)random_between(seed, -1000, 1000) / (double)(7 + col));
}

static void compare_ways_of_writing(const struct outer_product *outer, const struct operand *tile,
                                    void *memory)
{
    const enum precision real = real_precision(tile->matrix.precision);
    const int64_t bytes =
        sums_bytes(outer->format, outer->levels, tile->matrix.rows, tile->matrix.cols);
    const int64_t count = ROLE_C * bytes / element_size(real);
    struct view sums[2];
    for (int streams = 0; streams < 2; streams++) {
        char *both = memset(guarded_map(ROLE_C * bytes), 0, (size_t)(ROLE_C * bytes));
        sum(outer, tile, &(struct tiled_view){0}, (void *[]){both, both + bytes},
            &(struct scratch){memory, 1 << 20, streams});
        sums[streams] = view_of(both, real, count, 1, count, true);
    }
    int64_t different = 0, written = 0;
    for (int64_t i = 0; i < count; i++) {
        different += view_get(sums[0], i, 0) != view_get(sums[1], i, 0);
        written += view_get(sums[0], i, 0) != 0;
    }
    ck_assert_int_eq(different, 0);
    ck_assert_int_gt(written, count / 8);
    for (int streams = 0; streams < 2; streams++)
        guarded_unmap(sums[streams].data, ROLE_C * bytes);
}

/* So a kernel gives the same bits on every CPU that runs it. */
START_TEST(streaming_stores_change_no_rounding)
{
    uint64_t seed = 500 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    for (int precision = 0; precision < FLOATING_TYPES; precision++) {
        struct sample a;
        sample_draw(&a, (struct form){precision, 50 << _i, 13 << _i, true, 1, SHAPE_FULL},
                    draw_inexact, &seed);
        const struct operand tile = {sample_view(&a), .table = table_create(&a, 1)};
        const struct types types = floating_types(precision);
        for (int k = 0; kernel_at(k); k++)
            compare_ways_of_writing(&(struct outer_product){kernel_at(k)->micro[types.sum],
                                                            kernel_format(kernel_at(k), types),
                                                            {0, _i},
                                                            0,
                                                            1},
                                    &tile, memory);
        table_free(tile.table);
        sample_free(&a);
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_split_of_the_levels_matches_plain_loops, 0, SPLITS);
    tcase_add_loop_test(tests, long_edges_match_plain_loops, 0,
                        sizeof long_trials / sizeof *long_trials);
    tcase_add_loop_test(tests, streaming_stores_change_no_rounding, 0, MAX_INNER_LEVELS + 1);
}
