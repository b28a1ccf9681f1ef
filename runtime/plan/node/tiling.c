/* Weighs a tiling for each number of levels, and keeps the fastest. */
#include "runtime/plan/node/tiling.h"

#include "codelets/kernels/strassen/step.h"
#include "runtime/plan/model/depth.h"
#include "runtime/plan/node/pools.h"

#include <math.h>

/* What one of a split's ranks gets, if it is as square as can be. */
static struct block mean_share(const struct plan_input *input, const int64_t tile[AXES])
{
    struct block block = input_block(input);
    if (input->ranks <= 1)
        return block;
    const double tiles = step_tiles_of_c(tile, block) / input->ranks;
    const double down =
        fmin(ceil(sqrt(tiles)), (double)divide_up(input->size[AXIS_M], tile[AXIS_M]));
    block.span[AXIS_M].size = (int64_t)down * tile[AXIS_M];
    block.span[AXIS_N].size = (int64_t)ceil(tiles / down) * tile[AXIS_N];
    block.triangle = false;
    return block;
}

/* A process's workspace. It needs no tree, since all the leaves of a split share their pools. */
static double expected_workspace(const struct plan_input *input, const struct tiling *tiling,
                                 int splits)
{
    const int64_t ranks = max64(input->ranks, 1),
                  workers = divide_up(input->executors, splits * ranks);
    struct tiling grouped = *tiling;
    struct node leaf = {
        .block = mean_share(input, tiling->tile), .last_executor = (int)workers - 1, .leaf = true};
    leaf.block.span[AXIS_K].size = divide_up(input->size[AXIS_K], splits);
    grouped.groups = tiling_groups(tiling, step_tiles_of_c(tiling->tile, leaf.block), workers);
    return workspace_bytes(input, &grouped, &(struct tree){.nodes = &leaf, .count = 1}) *
           (double)divide_up(splits, ranks);
}

struct candidate {
    struct tiling tiling;
    int splits;
    double time;
};

/* Gives a tiling the best of its levels that fit, and returns whether those are the very best. */
static bool choose_levels(struct candidate *c, const struct plan_input *input, int most,
                          double memory)
{
    struct levels choices[LEVEL_CHOICES];
    const int count = depth_choices(input, most, c->tiling.tile, c->splits, choices);
    int tried = 0;
    do
        c->tiling.levels = choices[tried++];
    while (tried < count && expected_workspace(input, &c->tiling, c->splits) > memory);
    c->time = depth_time(input, c->tiling.levels, c->tiling.tile, c->splits);
    return tried == 1;
}

/* A tiling counts only if it takes all the levels that it was made for. */
static void weigh_levels(struct candidate *best, const struct plan_input *input, int levels,
                         double memory)
{
    static const struct fractions ways[] = {{1, 1}, {0.5, 1}, {0.25, 1}, {1, 2.0 / 3}, {1, 0.5}};
    bool fits = false;
    for (size_t i = 0; !fits && i < sizeof ways / sizeof *ways; i++) {
        struct candidate own;
        own.splits = strassen_tiling(&own.tiling, input, levels, ways[i]);
        fits = choose_levels(&own, input, levels, memory);
        const bool is_asked_for = input->cutoff && levels > levels_total(best->tiling.levels);
        if (levels_total(own.tiling.levels) == levels && (own.time < best->time || is_asked_for))
            *best = own;
    }
}

static struct candidate fastest(const struct plan_input *input, int most, double memory)
{
    struct candidate best;
    best.splits = classical_tiling(&best.tiling, input);
    best.time = depth_time(input, best.tiling.levels, best.tiling.tile, best.splits);
    for (int levels = 1; levels <= most; levels++)
        weigh_levels(&best, input, levels, memory);
    return best;
}

int tiling_choose(struct tiling *tiling, const struct plan_input *input)
{
    if (input->paper_tree) {
        unfolded_tiling(tiling, input);
        return 1;
    }
    /* Another outer level would save memory too, but a small budget must not add to the error. */
    const double budget = (double)max64(input->budget, input->memory);
    /* The ranks' input is for one split, and has the whole call's default as its budget. */
    const double usual = input->ranks ? budget : input_default_memory(input, input->executors, 1);
    struct candidate best = fastest(input, depth_most(input), fmax(budget, usual));
    if (expected_workspace(input, &best.tiling, best.splits) > budget)
        best = fastest(input, levels_total(best.tiling.levels), budget);
    *tiling = best.tiling;
    return best.splits;
}

int tiling_splits(const struct tiling *tiling, const struct plan_input *input)
{
    const int levels = tiling->unfolds ? 0 : levels_total(tiling->levels);
    const int64_t cuts = divide_up(input->size[AXIS_K], tiling->free_k ? 1 : tiling->tile[AXIS_K]);
    return (int)min64(levels ? strassen_splits(input, tiling->tile, levels)
                             : classical_splits(input, tiling->tile),
                      cuts);
}

int tiling_groups(const struct tiling *tiling, double tiles, int64_t executors)
{
    const bool can_group = tiling->levels.inner > 0 && !tiling->unfolds;
    return can_group && !tiles_are_ample(tiles, executors) ? MAX_GROUPS : 1;
}
