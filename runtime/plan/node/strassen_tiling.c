/*
 * Takes the widest tiles that keep the workers busy. A part is a tile's edge over 2^levels, and so
 * the order of its products.
 */

#include "runtime/plan/model/depth.h"
#include "runtime/plan/node/tiling.h"

#include <math.h>

enum {
    /* Wider parts multiply no faster. */
    WIDEST_PART = 1024,
    WIDEST_STRASSEN_TILE = 8192,
    /* Below the first, splitting k is the cheaper way to more tasks. The second is the least. */
    NARROWEST_CHEAP_PART = 256,
    NARROWEST_PART = 128,
    /* Across ranks, parts are narrowed to the first while a worker has fewer tiles than the second.
     */
    AMPLE_PART = 384,
    TILES_PER_WORKER = 2,
    /* The most lanes of any kernel, so that only the last tile is padded. */
    PART_UNIT = 16,
    /* The paper's blocks form their sums alone, which only pays down to this edge. */
    UNFOLDED_CUTOFF = 512,
};

static double workers_fed(const struct plan_input *input, const int64_t tile[AXES], int levels)
{
    return depth_workers_fed(input, (struct levels){levels - 1, 1}, tile);
}

int64_t strassen_splits(const struct plan_input *input, const int64_t tile[AXES], int levels)
{
    const int64_t rows = min64(depth_sum_rows(input) << levels, input_reach(input, AXIS_K));
    return min64((int64_t)ceil(input->executors / workers_fed(input, tile, levels)),
                 input_most_splits(input, rows));
}

/* The fewest equal tiles of at most `edge`, as far as the storage allows. */
static void tile_evenly(const struct plan_input *input, int64_t tile[AXES], int levels,
                        int64_t edge, int64_t unit)
{
    tile[AXIS_K] = depth_sum_rows(input) << levels;
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        tile[axis] = min64(input->size[axis],
                           even_piece(input->size[axis], edge, unit > 1 ? 1 : PART_UNIT << levels));
    input_fit_storage(input, tile, WIDEST_STRASSEN_TILE, unit);
}

static int64_t widest_for(int levels)
{
    return min64((int64_t)WIDEST_PART << levels, WIDEST_STRASSEN_TILE);
}

/* A combine is one task a tile, and a rank's blocks end in slivers, so its workers would wait. */
static bool gains_by_narrowing(const struct plan_input *input, const int64_t tile[AXES], int levels)
{
    return input->ranks > 1 && part_size(min64(tile[AXIS_M], tile[AXIS_N]), levels) > AMPLE_PART &&
           input_tiles_of_c(input, tile) < TILES_PER_WORKER * input->executors;
}

int strassen_tiling(struct tiling *tiling, const struct plan_input *input, int levels,
                    struct fractions fractions)
{
    const int64_t row_unit = KR * input_rows_per_lane(input);
    const int64_t sum_rows =
        round_up(llround((double)depth_sum_rows(input) * fractions.of_rows), row_unit);
    *tiling = (struct tiling){
        .free_k = true, .groups = 1, .sum_rows = sum_rows, .types = input->format.types};
    int64_t *tile = tiling->tile;
    const int64_t unit = max64(input->tile, 1);
    tile_evenly(input, tile, levels, NARROWEST_CHEAP_PART << levels, unit);
    const int64_t splits = strassen_splits(input, tile, levels);

    const int64_t narrowest =
        (input->cutoff ? min64(input->cutoff, NARROWEST_PART) : NARROWEST_PART) << levels;
    for (int64_t edge = llround((double)widest_for(levels) * fractions.of_edge);;
         edge = max64(edge - edge / 8 - 1, narrowest)) {
        tile_evenly(input, tile, levels, edge, unit);
        const bool feeds = workers_fed(input, tile, levels) * (double)splits >= input->executors;
        if (edge <= narrowest || (feeds && !gains_by_narrowing(input, tile, levels)))
            break;
    }
    tile[AXIS_K] = min64(tile[AXIS_K], sum_rows << levels);

    /* Across ranks the stored tiles are the messages, so they stay as small as classical ones. */
    const int64_t rows = divide_up(input->size[AXIS_K], splits);
    tiling->stored[AXIS_K] =
        min64(tile[AXIS_K], even_piece(rows, tile[AXIS_K], row_unit << levels));
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        tiling->stored[axis] = divide_up(tile[axis], power_of_two_tiles(tile[axis], WIDEST_TILE));
    for (int axis = 0; input->tile && axis < AXES; axis++)
        tiling->stored[axis] = min64(input->tile, input->size[axis]);
    return (int)splits;
}

void unfolded_tiling(struct tiling *tiling, const struct plan_input *input)
{
    struct plan_input within = *input;
    classical_tiling(tiling, input);
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t own = input->free_k && (axis == AXIS_K || input->tile_unit[AXIS_M])
                                ? INT64_MAX
                                : tiling->tile[axis] * (TILED_VIEW_EDGE - 1);
        within.tile_limit[axis] = min64(input_reach(input, axis), own);
        within.tile_unit[axis] = axis == AXIS_K ? 0 : tiling->tile[axis];
    }
    const int levels = depth_most(&within);
    tiling->sum_rows = depth_sum_rows(input);
    tiling->unfolds = true;
    tiling->cutoff = input->cutoff ? input->cutoff : UNFOLDED_CUTOFF;
    tiling->levels = (struct levels){levels, 0};
    tile_evenly(&within, tiling->unfolded, levels, widest_for(levels), 1);
}
