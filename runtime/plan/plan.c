/* Chooses the tiles and the layers, then grows the tree on them. */
#include "runtime/plan/plan.h"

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

static int64_t choose_layers(const struct plan_request *r, const int64_t tile[AXES])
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
        tile[wider] = edge_for(tile[wider], 2);
        if (r->symmetric)
            tile[AXIS_M] = tile[AXIS_N];
    }
}

/* Each layer has 1, 2 or a multiple of 4 tiles along k, which two Strassen levels take whole. */
static int64_t choose_depth(int64_t k, int64_t width, int64_t layers)
{
    const int64_t deepest = max64(DEEP_ROWS, DEEP_ELEMENTS / width);
    const int64_t tiles = divide_up(divide_up(k, layers), deepest);
    return edge_for(k, layers * (tiles > 2 ? round_up(tiles, 4) : tiles));
}

/* Returns the number of layers. */
static int choose_tiles(const struct plan_request *r, int64_t tile[AXES])
{
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t size = r->size[axis];
        tile[axis] = r->tile ? min64(size, min64(r->tile, LARGEST_TILE))
                             : edge_for(size, power_of_two_tiles(size, WIDEST_TILE));
    }
    const int64_t layers = choose_layers(r, tile);
    if (!r->tile) {
        narrow(r, tile, divide_up(r->owners, layers));
        tile[AXIS_K] = choose_depth(r->size[AXIS_K], max64(tile[AXIS_M], tile[AXIS_N]), layers);
    }
    for (int axis = 0; axis < AXES; axis++)
        if (r->tile_limit[axis])
            tile[axis] = min64(tile[axis], r->tile_limit[axis]);
    if (r->symmetric)
        tile[AXIS_M] = tile[AXIS_N] = min64(tile[AXIS_M], tile[AXIS_N]);
    return (int)min64(layers, divide_up(r->size[AXIS_K], tile[AXIS_K]));
}

bool plan_make(struct plan *plan, const struct plan_request *request)
{
    struct block root = {.symmetric = request->symmetric};
    for (int axis = 0; axis < AXES; axis++)
        root.span[axis].size = request->size[axis];

    plan->grain = (struct grain){.cutoff = request->cutoff, .max_levels = request->max_levels};
    const int layers = choose_tiles(request, plan->grain.tile);
    plan->tree = request->paper_tree ? tree_paper(&plan->grain, root, request->owners)
                                     : tree_balanced(&plan->grain, root, request->owners, layers);
    return !plan->tree.out_of_memory;
}

void plan_free(struct plan *plan)
{
    tree_free(&plan->tree);
}
