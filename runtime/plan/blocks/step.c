/*
 * The balanced tree takes Strassen's levels on a whole block, diagonal and all. The paper's tree
 * first unfolds it by the AtA recursion, and takes them on each AᵀB block alone.
 */
#include "runtime/plan/blocks/step.h"

#include "codelets/kernels/packing/packed.h"

/* Those that a block of the unfolding has edges for. */
static int unfolded_levels(const struct tiling *tiling, int64_t k, int64_t m, int64_t n)
{
    const int64_t edge = min64(k, min64(m, n));
    int levels = 0;
    while (levels < levels_total(tiling->levels) && edge >> (levels + 1) >= tiling->cutoff)
        levels++;
    return levels;
}

struct pieces unfold(const struct tiling *tiling, struct block block)
{
    if (!tiling->unfolds || !block.triangle)
        return (struct pieces){0};
    if (block_tiles(tiling, block, AXIS_M) > 1)
        return cut_triangle(block, power_of_two_cut(tiling, block, AXIS_M));

    /* Inside a tile it goes on only for the sake of a Strassen step. */
    const int64_t half = block.span[AXIS_M].size / 2;
    if (unfolded_levels(tiling, block.span[AXIS_K].size, half, half) > 0)
        return cut_triangle(block, half);
    return (struct pieces){0};
}

struct step whole_step(const struct tiling *tiling, struct block block)
{
    const struct span *span = block.span;
    struct step step = {block, tiling->levels, tiling->groups, {0}, true};
    if (tiling->unfolds) {
        const int levels = block.triangle ? 0
                                          : unfolded_levels(tiling, span[AXIS_K].size,
                                                            span[AXIS_M].size, span[AXIS_N].size);
        step.levels.inner = (int)min64(step.levels.inner, levels);
        step.levels.outer = levels - step.levels.inner;
    }
    const int levels = levels_total(step.levels);
    for (int axis = 0; axis < AXES; axis++)
        step.tile[axis] = tiling->unfolds && levels ? tiling->unfolded[axis] : tiling->tile[axis];

    int64_t *rows = &step.tile[AXIS_K];
    if (levels > 0)
        *rows = min64(min64(*rows, tiling->sum_rows << levels), most_summed_rows(tiling->types));
    if (levels > 0 || tiling->free_k)
        *rows = min64(*rows, even_piece(span[AXIS_K].size, *rows,
                                        KR * rows_per_lane(tiling->types) << levels));
    return step;
}

/* The rows of each step but the last. */
static int64_t step_rows(const struct tiling *tiling, const struct step *whole)
{
    if (levels_total(whole->levels) == 0)
        return whole->block.span[AXIS_K].size;
    const int64_t rows = whole->tile[AXIS_K];
    const int64_t most = min64(MOST_TILES_ALONG_K, most_summed_rows(tiling->types) / rows);
    return even_piece(step_tiles(whole, AXIS_K), most, 1) * rows;
}

static void visit_unfolded(const struct tiling *tiling, struct block block, step_visitor *visit,
                           void *state, bool all)
{
    const struct pieces pieces = unfold(tiling, block);
    for (int i = 0; i < pieces.count; i++)
        if (all || i == 0 || !same_shape(pieces.block[i], pieces.block[i - 1]))
            visit_unfolded(tiling, pieces.block[i], visit, state, all);
    if (pieces.count > 0)
        return;

    struct step step = whole_step(tiling, block);
    const struct span k = block.span[AXIS_K];
    const int64_t rows = step_rows(tiling, &step), last = (k.size - 1) / rows * rows;
    for (int64_t row = 0; row < k.size; row = all || row == last ? row + rows : last) {
        step.block.span[AXIS_K] = (struct span){k.begin + row, min64(rows, k.size - row)};
        step.first = row == 0;
        visit(state, &step);
    }
}

void steps_visit(const struct tiling *tiling, struct block block, step_visitor *visit, void *state)
{
    visit_unfolded(tiling, block, visit, state, true);
}

void steps_visit_shapes(const struct tiling *tiling, struct block block, step_visitor *visit,
                        void *state)
{
    visit_unfolded(tiling, block, visit, state, false);
}

double step_tiles_of_c(const int64_t tile[AXES], struct block block)
{
    return shape_entries(block.triangle ? SHAPE_LOWER : SHAPE_FULL,
                         divide_up(block.span[AXIS_M].size, tile[AXIS_M]),
                         divide_up(block.span[AXIS_N].size, tile[AXIS_N]));
}
