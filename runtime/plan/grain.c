/* Chooses the tiles and the layers. */
#include "runtime/plan/grain.h"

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
    /* Tiles of C that an owner needs for its share to come out about even. */
    TILES_PER_OWNER = 3,
    /* With so many, the wait for the last task is short. They are worth tiles down to this edge. */
    AMPLE_TILES_PER_OWNER = 12,
    NARROWEST_CHEAP_TILE = 768,
    /* A layer has at least so many rows, and twice C's edge. Its partial result then costs less
     * than narrower tiles would. Where it merely evens out the end, it must cost next to nothing.
     */
    NEEDED_LAYER_ROWS = 256,
    AMPLE_LAYER_ROWS = 8192,
    /* Partial results take at most so many entries for each owner, and this fraction of A. */
    PARTIAL_ENTRIES = 1 << 20,
    PARTIAL_FRACTION = 50,
};

/* The tiles of C, where one on the diagonal counts as half. */
static double tiles_of_c(const struct plan_request *r, const int64_t tile[AXES])
{
    return (double)divide_up(r->size[AXIS_M], tile[AXIS_M]) *
           (double)divide_up(r->size[AXIS_N], tile[AXIS_N]) / (r->symmetric ? 2 : 1);
}

/* Two owners split any two tiles evenly. */
static bool feeds(double tiles, int64_t owners)
{
    return owners == 1 || tiles >= (double)(owners == 2 ? 2 : TILES_PER_OWNER * owners);
}

static bool is_ample(double tiles, int64_t owners)
{
    return owners == 1 || tiles >= (double)(AMPLE_TILES_PER_OWNER * owners);
}

static int64_t wanted_layers(const struct plan_request *r, const int64_t tile[AXES])
{
    const double tiles = tiles_of_c(r, tile);
    if (r->paper_tree || is_ample(tiles, r->owners))
        return 1;
    const int64_t k = r->size[AXIS_K];
    const int64_t edge = max64(r->size[AXIS_M], r->size[AXIS_N]);
    const int64_t rows = feeds(tiles, r->owners) ? AMPLE_LAYER_ROWS
                         : r->tile               ? 2 * tile[AXIS_K]
                                                 : NEEDED_LAYER_ROWS;
    const int64_t by_depth = k / max64(rows, 2 * edge);

    /* The pages of a partial result's other triangle are never touched. */
    const int64_t entries = divide_up(r->size[AXIS_M] * r->size[AXIS_N], r->symmetric ? 2 : 1);
    const int64_t room = (int64_t)r->owners * PARTIAL_ENTRIES + k * edge / PARTIAL_FRACTION;
    return max64(1, min64(r->owners, min64(by_depth, 1 + room / entries)));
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

int64_t grain_stored_tile(int64_t size)
{
    return edge_for(max64(size, 1), power_of_two_tiles(size, WIDEST_TILE / 2));
}

/* Halves the wider edge until the owners have enough tiles, and further while that is cheap. */
static void narrow(const struct plan_request *r, int64_t tile[AXES], int64_t owners)
{
    for (;;) {
        const enum axis wider = tile[AXIS_M] > tile[AXIS_N] ? AXIS_M : AXIS_N;
        const double tiles = tiles_of_c(r, tile);
        const bool needed = !feeds(tiles, owners) && tile[wider] / 2 >= NARROWEST_TILE;
        const bool wanted = !is_ample(tiles, owners) && tile[wider] / 2 >= NARROWEST_CHEAP_TILE;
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

static int64_t choose_depth(int64_t k, int64_t width, int64_t layers)
{
    const int64_t tiles = divide_up(divide_up(k, layers), deepest(width));
    return edge_for(k, layers * whole_steps(tiles));
}

/* Makes a tile of C whole stored tiles, since tasks that share a handle wait for each other. */
static void align(const struct plan_request *r, struct grain *grain)
{
    struct grain narrower = *grain;
    for (int axis = AXIS_M; axis <= AXIS_N; axis++) {
        const int64_t unit = max64(r->tile_unit[axis], 1);
        const int64_t most = r->tile_limit[axis] ? r->tile_limit[axis] : INT64_MAX;
        const int64_t wider = round_up(grain->tile[axis], unit);
        narrower.tile[axis] = min64(max64(grain->tile[axis] / unit, 1) * unit, most);
        grain->tile[axis] = wider <= min64(WIDEST_TILE, most) ? wider : narrower.tile[axis];
    }
    const struct block whole = request_block(r);
    if (leaf_tally(&narrower, whole).multiplications < leaf_tally(grain, whole).multiplications)
        *grain = narrower;
}

int grain_layers(const struct grain *grain, const struct plan_request *r)
{
    const int64_t cuts = divide_up(r->size[AXIS_K], grain->free_k ? 1 : grain->tile[AXIS_K]);
    return (int)min64(wanted_layers(r, grain->tile), cuts);
}

int grain_choose(struct grain *grain, const struct plan_request *r)
{
    *grain = (struct grain){.cutoff = r->cutoff, r->max_levels, r->free_k};
    int64_t *tile = grain->tile;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t size = r->size[axis];
        tile[axis] = r->tile ? min64(size, min64(r->tile, LARGEST_TILE))
                             : edge_for(size, power_of_two_tiles(size, WIDEST_TILE));
    }
    const int64_t layers = wanted_layers(r, tile);
    if (!r->tile) {
        narrow(r, tile, divide_up(r->owners, layers));
        const int64_t width = max64(tile[AXIS_M], tile[AXIS_N]);
        tile[AXIS_K] = r->free_k ? deepest(width) : choose_depth(r->size[AXIS_K], width, layers);
    }
    for (int axis = 0; axis < AXES; axis++)
        if (r->tile_limit[axis])
            tile[axis] = min64(tile[axis], r->tile_limit[axis]);
    if (r->symmetric)
        tile[AXIS_M] = tile[AXIS_N] = min64(tile[AXIS_M], tile[AXIS_N]);
    if (r->tile_unit[AXIS_M])
        align(r, grain);
    return (int)min64(layers, divide_up(r->size[AXIS_K], r->free_k ? 1 : tile[AXIS_K]));
}
