/* Chooses the tiles and the splits for each number of levels, and keeps the fastest. */
#include "runtime/plan/tiling.h"

#include "codelets/kernels/step.h"
#include "runtime/plan/depth.h"

#include <math.h>

enum {
    /* A tile of C is at most the kernels' accumulator, so a task packs its operands once. */
    WIDEST_TILE = 2048,
    /* Below this a task packs for about as long as it multiplies. */
    NARROWEST_TILE = 64,
    /* Tiles of doubles start on cache lines if the matrix does. More would only add padding. */
    TILE_UNIT = 8,
    /* A task passes over its part of C once. Over so many rows, or elements of A, that is cheap. */
    DEEP_ROWS = 4096,
    DEEP_ELEMENTS = 4 << 20,
    /* Tiles of C that an executor needs for its share to come out about even. */
    TILES_PER_EXECUTOR = 3,
    /* With so many, the wait for the last task is short. They are worth tiles down to this edge. */
    AMPLE_TILES_PER_EXECUTOR = 12,
    NARROWEST_CHEAP_TILE = 768,
    /* A split has at least so many rows, and twice C's edge. Its partial result then costs less
     * than narrower tiles would. Where it merely evens out the end, it must cost next to nothing.
     */
    NEEDED_SPLIT_ROWS = 256,
    AMPLE_SPLIT_ROWS = 8192,
    /* Partial results take at most so many entries for each executor, and this fraction of A. */
    PARTIAL_ENTRIES = 1 << 20,
    PARTIAL_FRACTION = 50,
};

/* With Strassen's levels. A part is a tile's edge over 2^levels, and so the order of its products.
 */
enum {
    /* Wider parts multiply no faster. */
    WIDEST_PART = 1024,
    WIDEST_STRASSEN_TILE = 8192,
    /* Below the first, splitting k is the cheaper way to more tasks. The second is the least. */
    NARROWEST_CHEAP_PART = 256,
    NARROWEST_PART = 128,
    /* The most lanes of any kernel, so that only the last tile is padded. */
    PART_UNIT = 16,
    /* Groups of products that a worker needs to have ready, and tiles that a rank needs. */
    GROUPS_PER_WORKER = 4,
    TILES_PER_RANK = 4,
    /* One worker's sums, of a tile of A at a time, keep so many at their products. */
    WORKERS_PER_COLUMN = 4,
    /* The paper's blocks form their sums alone, which only pays down to this edge. */
    UNFOLDED_CUTOFF = 512,
};

/* The tiles of C, where one on the diagonal counts as half. */
static double tiles_of_c(const struct plan_request *r, const int64_t tile[AXES])
{
    return (double)divide_up(r->size[AXIS_M], tile[AXIS_M]) *
           (double)divide_up(r->size[AXIS_N], tile[AXIS_N]) / (r->symmetric ? 2 : 1);
}

/* Two executors split any two tiles evenly. */
static bool feeds(double tiles, int64_t executors)
{
    return executors == 1 || tiles >= (double)(executors == 2 ? 2 : TILES_PER_EXECUTOR * executors);
}

bool tiling_is_ample(double tiles, int64_t executors)
{
    return executors == 1 || tiles >= (double)(AMPLE_TILES_PER_EXECUTOR * executors);
}

/* Splits of at least so many rows each. */
static int64_t most_splits(const struct plan_request *r, int64_t rows)
{
    const int64_t k = r->size[AXIS_K];
    const int64_t edge = max64(r->size[AXIS_M], r->size[AXIS_N]);
    const int64_t by_depth = k / max64(rows, 2 * edge);

    /* The pages of a partial result's other triangle are never touched. */
    const int64_t entries = divide_up(r->size[AXIS_M] * r->size[AXIS_N], r->symmetric ? 2 : 1);
    const int64_t room = (int64_t)r->executors * PARTIAL_ENTRIES + k * edge / PARTIAL_FRACTION;
    return max64(1, min64(r->executors, min64(by_depth, 1 + room / entries)));
}

static int64_t classical_splits(const struct plan_request *r, const int64_t tile[AXES])
{
    const double tiles = tiles_of_c(r, tile);
    if (r->paper_tree || tiling_is_ample(tiles, r->executors))
        return 1;
    return most_splits(r, feeds(tiles, r->executors) ? AMPLE_SPLIT_ROWS
                          : r->tile                  ? 2 * tile[AXIS_K]
                                                     : NEEDED_SPLIT_ROWS);
}

/* The workers that one split's Strassen step keeps busy. */
static double workers_fed(const struct plan_request *r, const int64_t tile[AXES])
{
    const double tiles = tiles_of_c(r, tile);
    const int64_t columns = divide_up(r->size[AXIS_M], tile[AXIS_M]) +
                            (r->symmetric ? 0 : divide_up(r->size[AXIS_N], tile[AXIS_N]));
    if (tiles < 2)
        return 1;
    if (r->ranks > 1)
        return fmin(tiles * MAX_GROUPS / GROUPS_PER_WORKER,
                    tiles / TILES_PER_RANK * r->executors / r->ranks);
    return fmin(tiles * MAX_GROUPS / GROUPS_PER_WORKER, (double)(columns * WORKERS_PER_COLUMN));
}

static int64_t strassen_splits(const struct plan_request *r, const int64_t tile[AXES], int levels)
{
    const int64_t rows = min64(SUM_ROWS << levels, request_reach(r, AXIS_K));
    return min64((int64_t)ceil(r->executors / workers_fed(r, tile)), most_splits(r, rows));
}

static int64_t edge_for(int64_t size, int64_t tiles)
{
    return min64(size, round_up(divide_up(size, tiles), TILE_UNIT));
}

/* The trees cut 2^j tiles a side most evenly. */
static int64_t power_of_two_tiles(int64_t size, int64_t widest)
{
    int64_t tiles = 1;
    while (divide_up(size, tiles) > widest)
        tiles *= 2;
    return tiles;
}

int64_t tiling_stored_tile(int64_t size)
{
    return edge_for(max64(size, 1), power_of_two_tiles(size, WIDEST_TILE / 2));
}

/* Halves the wider edge until the executors have enough tiles, and further while that is cheap. */
static void narrow(const struct plan_request *r, int64_t tile[AXES], int64_t executors)
{
    for (;;) {
        const enum axis wider = tile[AXIS_M] > tile[AXIS_N] ? AXIS_M : AXIS_N;
        const double tiles = tiles_of_c(r, tile);
        const bool needed = !feeds(tiles, executors) && tile[wider] / 2 >= NARROWEST_TILE;
        const bool wanted =
            !tiling_is_ample(tiles, executors) && tile[wider] / 2 >= NARROWEST_CHEAP_TILE;
        if (!needed && !wanted)
            return;
        /* Rounding up again would shorten the last tile. */
        tile[wider] = tile[wider] / 2 >= NARROWEST_CHEAP_TILE ? divide_up(tile[wider], 2)
                                                              : edge_for(tile[wider], 2);
        if (r->symmetric)
            tile[AXIS_M] = tile[AXIS_N];
    }
}

static int64_t deepest(int64_t width)
{
    return max64(DEEP_ROWS, DEEP_ELEMENTS / width);
}

static int64_t choose_depth(int64_t k, int64_t width, int64_t splits)
{
    const int64_t tiles = divide_up(divide_up(k, splits), deepest(width));
    return edge_for(k, splits * tiles);
}

/* Makes a tile of C whole stored tiles, since tasks that share a handle wait for each other. */
static int64_t whole_tiles(int64_t edge, int64_t unit, int64_t widest, int64_t most)
{
    const int64_t wider = round_up(edge, unit);
    return wider <= min64(widest, most) ? wider
                                        : min64(max64(min64(edge, most) / unit, 1) * unit, most);
}

static void keep_to_storage(const struct plan_request *r, int64_t tile[AXES], int64_t widest,
                            int64_t unit)
{
    tile[AXIS_K] = min64(tile[AXIS_K], request_reach(r, AXIS_K));
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        tile[axis] = whole_tiles(tile[axis], r->tile_unit[axis] ? r->tile_unit[axis] : unit, widest,
                                 request_reach(r, axis));
    if (r->symmetric)
        tile[AXIS_M] = tile[AXIS_N] = min64(tile[AXIS_M], tile[AXIS_N]);
}

static int choose_classical(struct tiling *tiling, const struct plan_request *r)
{
    *tiling = (struct tiling){.free_k = r->free_k, .groups = 1};
    int64_t *tile = tiling->tile;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t size = r->size[axis];
        tile[axis] =
            r->tile ? min64(size, r->tile) : edge_for(size, power_of_two_tiles(size, WIDEST_TILE));
    }
    const int64_t splits = classical_splits(r, tile);
    if (!r->tile) {
        narrow(r, tile, divide_up(r->executors, splits));
        const int64_t width = max64(tile[AXIS_M], tile[AXIS_N]);
        tile[AXIS_K] = r->free_k ? deepest(width) : choose_depth(r->size[AXIS_K], width, splits);
    }
    keep_to_storage(r, tile, WIDEST_TILE, 1);
    for (int axis = 0; axis < AXES; axis++)
        tiling->stored[axis] = tile[axis];
    return (int)min64(splits, divide_up(r->size[AXIS_K], r->free_k ? 1 : tile[AXIS_K]));
}

/* The fewest equal tiles of at most `edge`, as far as the storage allows. */
static void tile_evenly(const struct plan_request *r, int64_t tile[AXES], int levels, int64_t edge,
                        int64_t unit)
{
    tile[AXIS_K] = SUM_ROWS << levels;
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        tile[axis] = min64(r->size[axis],
                           even_piece(r->size[axis], edge, unit > 1 ? 1 : PART_UNIT << levels));
    keep_to_storage(r, tile, WIDEST_STRASSEN_TILE, unit);
}

static int64_t widest_for(int levels)
{
    return min64((int64_t)WIDEST_PART << levels, WIDEST_STRASSEN_TILE);
}

static int choose_strassen(struct tiling *tiling, const struct plan_request *r, int levels)
{
    *tiling = (struct tiling){.free_k = true, .groups = 1};
    int64_t *tile = tiling->tile;
    const int64_t unit = max64(r->tile, 1);
    tile_evenly(r, tile, levels, NARROWEST_CHEAP_PART << levels, unit);
    const int64_t splits = strassen_splits(r, tile, levels);

    const int64_t narrowest = (r->cutoff ? min64(r->cutoff, NARROWEST_PART) : NARROWEST_PART)
                              << levels;
    for (int64_t edge = widest_for(levels);; edge = max64(edge - edge / 8 - 1, narrowest)) {
        tile_evenly(r, tile, levels, edge, unit);
        if (edge == narrowest || workers_fed(r, tile) * (double)splits >= r->executors)
            break;
    }

    /* Across ranks the stored tiles are the messages, so they stay as small as classical ones. */
    const int64_t rows = divide_up(r->size[AXIS_K], splits);
    tiling->stored[AXIS_K] = min64(tile[AXIS_K], even_piece(rows, tile[AXIS_K], KR << levels));
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        tiling->stored[axis] = divide_up(tile[axis], power_of_two_tiles(tile[axis], WIDEST_TILE));
    for (int axis = 0; r->tile && axis < AXES; axis++)
        tiling->stored[axis] = min64(r->tile, r->size[axis]);
    return (int)splits;
}

/* Its tree is cut on classical tiles, and each AᵀB block then joins a few of them. */
static void choose_unfolded(struct tiling *tiling, const struct plan_request *r)
{
    struct plan_request within = *r;
    choose_classical(tiling, r);
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t own = r->free_k && (axis == AXIS_K || r->tile_unit[AXIS_M])
                                ? INT64_MAX
                                : tiling->tile[axis] * (TILED_VIEW_EDGE - 1);
        within.tile_limit[axis] = min64(request_reach(r, axis), own);
        within.tile_unit[axis] = axis == AXIS_K ? 0 : tiling->tile[axis];
    }
    const int levels = depth_most(&within);
    tiling->unfolds = true;
    tiling->cutoff = r->cutoff ? r->cutoff : UNFOLDED_CUTOFF;
    tiling->levels = (struct levels){levels, 0};
    tile_evenly(&within, tiling->unfolded, levels, widest_for(levels), 1);
}

int tiling_choose(struct tiling *tiling, const struct plan_request *r)
{
    if (r->paper_tree) {
        choose_unfolded(tiling, r);
        return 1;
    }
    int splits = choose_classical(tiling, r);
    double least = depth_time(r, tiling->levels, tiling->tile, splits);
    for (int levels = 1; levels <= depth_most(r); levels++) {
        struct tiling own;
        struct levels choices[LEVEL_CHOICES];
        const int own_splits = choose_strassen(&own, r, levels);
        depth_choices(r, levels, own.tile, own_splits, choices);
        own.levels = choices[0];
        const double time = depth_time(r, own.levels, own.tile, own_splits) *
                            fmax(r->executors / (workers_fed(r, own.tile) * own_splits), 1);
        if (levels_total(own.levels) == levels && (time < least || r->cutoff)) {
            *tiling = own;
            splits = own_splits;
            least = time;
        }
    }
    return splits;
}

int tiling_splits(const struct tiling *tiling, const struct plan_request *r)
{
    const int levels = tiling->unfolds ? 0 : levels_total(tiling->levels);
    const int64_t cuts = divide_up(r->size[AXIS_K], tiling->free_k ? 1 : tiling->tile[AXIS_K]);
    return (int)min64(levels ? strassen_splits(r, tiling->tile, levels)
                             : classical_splits(r, tiling->tile),
                      cuts);
}
