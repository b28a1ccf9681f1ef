/* Narrows tiles, or splits k, until each executor has enough of them. */

#include "runtime/plan/node/tiling.h"

enum {
    /* Below this a task packs for about as long as it multiplies. */
    NARROWEST_TILE = 64,
    /* Tiles of doubles start on cache lines if the matrix does. More would only add padding. */
    TILE_UNIT = 8,
    /* A task passes over its part of C once. Over so many rows, or elements of A, that is cheap. */
    DEEP_ROWS = 4096,
    DEEP_ELEMENTS = 4 << 20,
    /* A narrow stored tile has about so many elements, to be worth its task or its message. */
    LEAST_STORED_ELEMENTS = 1 << 18,
    /* Tiles of C that an executor needs for its share to come out about even. */
    TILES_PER_EXECUTOR = 3,
    /* Ample tiles are worth narrowing down to this edge. */
    NARROWEST_CHEAP_TILE = 768,
    /* A split has at least so many rows, and twice C's edge. Its partial result then costs less
     * than narrower tiles would. Where it merely evens out the end, it must cost next to nothing.
     */
    NEEDED_SPLIT_ROWS = 256,
    AMPLE_SPLIT_ROWS = 8192,
};

/* Two executors split any two tiles evenly. */
static bool feeds(double tiles, int64_t executors)
{
    return executors == 1 || tiles >= (double)(executors == 2 ? 2 : TILES_PER_EXECUTOR * executors);
}

int64_t classical_splits(const struct plan_input *input, const int64_t tile[AXES])
{
    const double tiles = input_tiles_of_c(input, tile);
    if (input->paper_tree || tiles_are_ample(tiles, input->executors))
        return 1;
    return input_most_splits(input, feeds(tiles, input->executors) ? AMPLE_SPLIT_ROWS
                                    : input->tile                  ? 2 * tile[AXIS_K]
                                                                   : NEEDED_SPLIT_ROWS);
}

static int64_t edge_for(int64_t size, int64_t tiles)
{
    return min64(size, round_up(divide_up(size, tiles), TILE_UNIT));
}

int64_t tiling_stored_tile(int64_t size)
{
    return edge_for(max64(size, 1), power_of_two_tiles(size, WIDEST_TILE / 2));
}

int64_t tiling_stored_rows(int64_t size, int64_t width)
{
    return max64(tiling_stored_tile(size), LEAST_STORED_ELEMENTS / width);
}

/* Halves the wider edge until the executors have enough tiles, and further while that is cheap. */
static void narrow(const struct plan_input *input, int64_t tile[AXES], int64_t executors)
{
    for (;;) {
        const enum axis wider = tile[AXIS_M] > tile[AXIS_N] ? AXIS_M : AXIS_N;
        const double tiles = input_tiles_of_c(input, tile);
        const bool needed = !feeds(tiles, executors) && tile[wider] / 2 >= NARROWEST_TILE;
        const bool wanted =
            !tiles_are_ample(tiles, executors) && tile[wider] / 2 >= NARROWEST_CHEAP_TILE;
        if (!needed && !wanted)
            return;
        /* Rounding up again would shorten the last tile. */
        tile[wider] = tile[wider] / 2 >= NARROWEST_CHEAP_TILE ? divide_up(tile[wider], 2)
                                                              : edge_for(tile[wider], 2);
        if (input->triangle)
            tile[AXIS_M] = tile[AXIS_N];
    }
}

static int64_t deepest(const struct plan_input *input, int64_t width)
{
    return max64(DEEP_ROWS, DEEP_ELEMENTS / width) * input_rows_per_lane(input);
}

static int64_t choose_depth(const struct plan_input *input, int64_t width, int64_t splits)
{
    const int64_t k = input->size[AXIS_K],
                  most = min64(deepest(input, width), input_reach(input, AXIS_K));
    const int64_t tiles = divide_up(divide_up(k, splits), most);
    return edge_for(k, splits * tiles);
}

int classical_tiling(struct tiling *tiling, const struct plan_input *input)
{
    *tiling = (struct tiling){.free_k = input->free_k, .groups = 1, .types = input->format.types};
    int64_t *tile = tiling->tile;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t size = input->size[axis];
        tile[axis] = input->tile ? min64(size, input->tile)
                                 : edge_for(size, power_of_two_tiles(size, WIDEST_TILE));
    }
    const int64_t splits = classical_splits(input, tile);
    if (!input->tile) {
        narrow(input, tile, divide_up(input->executors, splits));
        const int64_t width = max64(tile[AXIS_M], tile[AXIS_N]);
        tile[AXIS_K] = input->free_k ? deepest(input, width) : choose_depth(input, width, splits);
    }
    input_fit_storage(input, tile, WIDEST_TILE, 1);
    for (int axis = 0; axis < AXES; axis++)
        tiling->stored[axis] = tile[axis];
    return (int)min64(splits, divide_up(input->size[AXIS_K], input->free_k ? 1 : tile[AXIS_K]));
}
