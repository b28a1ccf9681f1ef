/* Chooses the tiles and the splits. */
#include "runtime/plan/tiling.h"

#include "runtime/plan/unfold.h"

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
    /* A tile of doubles stays under 2 GiB, past which StarPU's 32-bit sizes wrap. */
    LARGEST_TILE = 16000,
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

static bool is_ample(double tiles, int64_t executors)
{
    return executors == 1 || tiles >= (double)(AMPLE_TILES_PER_EXECUTOR * executors);
}

static int64_t wanted_splits(const struct plan_request *r, const int64_t tile[AXES])
{
    const double tiles = tiles_of_c(r, tile);
    if (r->paper_tree || is_ample(tiles, r->executors))
        return 1;
    const int64_t k = r->size[AXIS_K];
    const int64_t edge = max64(r->size[AXIS_M], r->size[AXIS_N]);
    const int64_t rows = feeds(tiles, r->executors) ? AMPLE_SPLIT_ROWS
                         : r->tile                  ? 2 * tile[AXIS_K]
                                                    : NEEDED_SPLIT_ROWS;
    const int64_t by_depth = k / max64(rows, 2 * edge);

    /* The pages of a partial result's other triangle are never touched. */
    const int64_t entries = divide_up(r->size[AXIS_M] * r->size[AXIS_N], r->symmetric ? 2 : 1);
    const int64_t room = (int64_t)r->executors * PARTIAL_ENTRIES + k * edge / PARTIAL_FRACTION;
    return max64(1, min64(r->executors, min64(by_depth, 1 + room / entries)));
}

static int64_t edge_for(int64_t size, int64_t tiles)
{
    return min64(size, round_up(divide_up(size, tiles), TILE_UNIT));
}

/* Strassen steps take 2^j tiles a side, so that is how many there are. */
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
        const bool wanted = !is_ample(tiles, executors) && tile[wider] / 2 >= NARROWEST_CHEAP_TILE;
        if (!needed && !wanted)
            return;
        /* Rounding up again would shorten the last tile, perhaps to below the cutoff. */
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
    return edge_for(k, splits * whole_steps(tiles));
}

/* Makes a tile of C whole stored tiles, since tasks that share a handle wait for each other. */
static void align(const struct plan_request *r, struct tiling *tiling)
{
    struct tiling narrower = *tiling;
    for (int axis = AXIS_M; axis <= AXIS_N; axis++) {
        const int64_t unit = max64(r->tile_unit[axis], 1);
        const int64_t most = r->tile_limit[axis] ? r->tile_limit[axis] : INT64_MAX;
        const int64_t wider = round_up(tiling->tile[axis], unit);
        narrower.tile[axis] = min64(max64(tiling->tile[axis] / unit, 1) * unit, most);
        tiling->tile[axis] = wider <= min64(WIDEST_TILE, most) ? wider : narrower.tile[axis];
    }
    const struct block whole = request_block(r);
    if (leaf_cost(&narrower, whole).multiplications < leaf_cost(tiling, whole).multiplications)
        *tiling = narrower;
}

int tiling_splits(const struct tiling *tiling, const struct plan_request *r)
{
    const int64_t cuts = divide_up(r->size[AXIS_K], tiling->free_k ? 1 : tiling->tile[AXIS_K]);
    return (int)min64(wanted_splits(r, tiling->tile), cuts);
}

int tiling_choose(struct tiling *tiling, const struct plan_request *r)
{
    *tiling = (struct tiling){.cutoff = r->cutoff, r->max_levels, r->free_k};
    int64_t *tile = tiling->tile;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t size = r->size[axis];
        tile[axis] = r->tile ? min64(size, min64(r->tile, LARGEST_TILE))
                             : edge_for(size, power_of_two_tiles(size, WIDEST_TILE));
    }
    const int64_t splits = wanted_splits(r, tile);
    if (!r->tile) {
        narrow(r, tile, divide_up(r->executors, splits));
        const int64_t width = max64(tile[AXIS_M], tile[AXIS_N]);
        tile[AXIS_K] = r->free_k ? deepest(width) : choose_depth(r->size[AXIS_K], width, splits);
    }
    for (int axis = 0; axis < AXES; axis++)
        if (r->tile_limit[axis])
            tile[axis] = min64(tile[axis], r->tile_limit[axis]);
    if (r->symmetric)
        tile[AXIS_M] = tile[AXIS_N] = min64(tile[AXIS_M], tile[AXIS_N]);
    if (r->tile_unit[AXIS_M])
        align(r, tiling);
    return (int)min64(splits, divide_up(r->size[AXIS_K], r->free_k ? 1 : tile[AXIS_K]));
}
