/* The one rule that cuts a block further or makes it a step, and the two walks that follow it. */
#include "runtime/plan/unfold.h"

#include "runtime/plan/strassen.h"

static int levels_for(const struct tiling *tiling, int64_t k, int64_t m, int64_t n)
{
    const int64_t edge = min64(k, min64(m, n));
    int levels = 0;
    while (levels < tiling->max_levels && edge >> (levels + 1) >= tiling->cutoff)
        levels++;
    return levels;
}

static int block_levels(const struct tiling *tiling, struct block block)
{
    if (block.symmetric)
        return 0;
    return levels_for(tiling, block.span[AXIS_K].size, block.span[AXIS_M].size,
                      block.span[AXIS_N].size);
}

/* Whether the axis falls into 2^levels parts of about one size, each inside a tile. */
static bool axis_fits(const struct tiling *tiling, struct block block, enum axis axis, int levels)
{
    const int64_t tiles = block_tiles(tiling, block, axis);
    const int64_t parts = (int64_t)1 << levels;
    if (tiles == 1)
        return true;
    if (parts % tiles != 0)
        return false;
    /* Padding a last tile that lacks more than a quarter would cost what the step saves. */
    const int64_t tile = tiling->tile[axis];
    const int64_t last = block.span[axis].size - (tiles - 1) * tile;
    return last >= tile - tile / 4 && last / (parts / tiles) >= tiling->cutoff;
}

/* No pieces means that the block is one step. */
static struct pieces refine(const struct tiling *tiling, struct block block)
{
    if (block.symmetric && block_tiles(tiling, block, AXIS_M) > 1)
        return cut_symmetric(block, power_of_two_cut(tiling, block, AXIS_M));

    const int levels = block_levels(tiling, block);
    for (int axis = AXES - 1; axis >= 0; axis--)
        if (!axis_fits(tiling, block, axis, levels))
            return cut_axis(block, axis, power_of_two_cut(tiling, block, axis));

    /* Inside a tile the recursion goes on only for the sake of a Strassen step. */
    const int64_t half = block.span[AXIS_M].size / 2;
    if (block.symmetric && levels_for(tiling, block.span[AXIS_K].size, half, half) > 0)
        return cut_symmetric(block, half);
    return (struct pieces){0};
}

struct walk {
    const struct tiling *tiling;
    int64_t k_begin;
    step_visitor *visit;
    void *state;
};

static void walk_block(const struct walk *walk, struct block block)
{
    const struct pieces pieces = refine(walk->tiling, block);
    for (int i = 0; i < pieces.count; i++)
        walk_block(walk, pieces.block[i]);
    if (pieces.count == 0) {
        const struct step step = {block, block_levels(walk->tiling, block),
                                  block.span[AXIS_K].begin == walk->k_begin};
        walk->visit(walk->state, &step);
    }
}

void unfold(const struct tiling *tiling, struct block block, step_visitor *visit, void *state)
{
    const struct walk walk = {tiling, block.span[AXIS_K].begin, visit, state};
    walk_block(&walk, block);
}

struct span step_part(const struct tiling *tiling, const struct step *step, enum axis axis,
                      int part)
{
    const struct span whole = step->block.span[axis];
    const int64_t tiles = block_tiles(tiling, step->block, axis);
    const int64_t per_tile = ((int64_t)1 << step->levels) / tiles;
    const int64_t tile = part * tiles >> step->levels;
    const int64_t tile_begin = whole.begin + tile * tiling->tile[axis];
    const int64_t tile_size = min64(tiling->tile[axis], span_end(whole) - tile_begin);

    /* The first `longer` parts of a tile have one element more. */
    const int64_t index = part - tile * per_tile;
    const int64_t size = tile_size * tiles >> step->levels;
    const int64_t longer = tile_size - size * per_tile;
    return (struct span){tile_begin + index * size + min64(index, longer), size + (index < longer)};
}

struct cost step_cost(const struct tiling *tiling, const struct step *step)
{
    const double products = (double)strassen_products(step->levels);
    const double k = (double)step_part(tiling, step, AXIS_K, 0).size;
    const double m = (double)step_part(tiling, step, AXIS_M, 0).size;
    const double n = (double)step_part(tiling, step, AXIS_N, 0).size;
    const double entries = step->block.symmetric ? m * (m + 1) / 2 : m * n;
    return (struct cost){products * k * entries, products, step->levels ? products : 0,
                         step->levels};
}

struct cost cost_sum(struct cost x, struct cost y)
{
    return (struct cost){x.multiplications + y.multiplications, x.tasks + y.tasks,
                         x.strassen_tasks + y.strassen_tasks, (int)max64(x.levels, y.levels)};
}

struct cost block_cost(const struct tiling *tiling, struct block block)
{
    const struct pieces pieces = refine(tiling, block);
    if (pieces.count == 0)
        return step_cost(tiling, &(struct step){.block = block, block_levels(tiling, block)});

    struct cost total = {0};
    struct cost piece = {0};
    for (int i = 0; i < pieces.count; i++) {
        if (i == 0 || !same_shape(pieces.block[i], pieces.block[i - 1]))
            piece = block_cost(tiling, pieces.block[i]);
        total = cost_sum(total, piece);
    }
    return total;
}

struct cost leaf_cost(const struct tiling *tiling, struct block leaf)
{
    const struct tiling own = leaf_tiling(tiling, leaf);
    return block_cost(&own, leaf);
}
