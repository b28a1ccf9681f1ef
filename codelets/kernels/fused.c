/*
 * The portable loops around a micro-kernel. A block of the product stays in a contiguous
 * accumulator over all of k and is added to its destinations once.
 *
 *   for each slab of rows              B's slab is packed once
 *     for each block of A's columns    it stays in L2
 *       for each panel of B's columns  the micro-kernel runs down the block
 */
#include "codelets/kernels/micro.h"

#include <string.h>

enum {
    /* The accumulator's largest edge. It and the packed slabs fill the workspace. */
    BLOCK_EDGE = 2048,
    MAX_A_COLS = 768,
};

struct scratch {
    real b[BLOCK_EDGE * STRIP_STRIDE];
    real a[MAX_A_COLS * STRIP_STRIDE];
    real accumulator[BLOCK_EDGE * BLOCK_EDGE];
};

_Static_assert(sizeof(struct scratch) <= WORKSPACE_BYTES, "the workspace is too small");

/* The work on one block of the product. */
struct pass {
    const struct micro_kernel *micro;
    const struct product *product;
    struct scratch *scratch;
    struct region block;
    bool diagonal; /* a triangle's own block, where B's strips serve as A's too */
    int64_t depth, slab_rows, a_cols;
};

/* Packs a region into a buffer, and returns its first strip. */
static const real *pack(const struct micro_kernel *micro, const struct operand *operand,
                        struct region region, real *buffer)
{
    const int64_t lanes = micro->lanes;
    const int64_t packed = round_up(region.rows, lanes);
    const int64_t depth = round_up(region.rows, micro->unroll);
    real *strips = buffer + lanes;

    micro->pack(operand, region, strips);
    for (int64_t col = 0; col < region.cols; col += lanes) {
        real *strip = strips + col * STRIP_STRIDE;
        if (depth > packed)
            memset(strip + packed * lanes, 0, (size_t)((depth - packed) * lanes) * sizeof(real));
        if (micro->correct)
            micro->correct(strip, depth);
    }
    return strips;
}

/* The whole strips of rows [row, row + a_cols) that the panel at `col` has in the triangle. */
static struct region panel_region(const struct pass *pass, int64_t row, int64_t col)
{
    const int64_t cols = min64(pass->micro->panel_cols, pass->block.cols - col);
    int64_t end = min64(row + pass->a_cols, pass->block.rows);
    if (pass->diagonal && pass->product->shape == SHAPE_LOWER)
        row = max64(row, col - col % pass->micro->lanes);
    if (pass->diagonal && pass->product->shape == SHAPE_UPPER)
        end = min64(end, col + cols);
    return (struct region){row, col, end - row, cols};
}

/* Multiplies the packed block of A at `a_row` of the product by all of B's packed slab. */
static void multiply_block(const struct pass *pass, int64_t slab_row, int64_t a_row, const real *a,
                           const real *b)
{
    const struct micro_kernel *micro = pass->micro;
    const int64_t lanes = micro->lanes;
    const bool first = slab_row == 0;
    const bool last = slab_row + pass->slab_rows >= pass->depth;
    const int64_t depth = round_up(min64(pass->slab_rows, pass->depth - slab_row), micro->unroll);
    const int64_t a_cols = round_up(min64(pass->a_cols, pass->block.rows - a_row), lanes);
    const int64_t run = even_piece(depth, product_run(pass->product), micro->unroll);
    real *sums = pass->scratch->accumulator + a_row * round_up(pass->block.cols, lanes);

    for (int64_t col = 0; col < pass->block.cols; col += micro->panel_cols) {
        const struct region r = panel_region(pass, a_row, col);
        if (r.rows <= 0)
            continue;
        const real *b_strip = b + (col - col % lanes) * STRIP_STRIDE;
        /* With a single slab nothing outlives its panel, so one panel's room will do. */
        real *panel = first && last ? pass->scratch->accumulator
                                    : sums + col * a_cols + (r.row - a_row) * micro->panel_cols;
        const struct panel_job job = {
            .a = a + (r.row - a_row) * STRIP_STRIDE,
            .strips = divide_up(r.rows, lanes),
            .b = b_strip + col % lanes,
            .depth = depth,
            .run = run,
            .panel = panel,
            .accumulate = !first,
            .next_b = col + lanes < pass->block.cols ? b_strip + lanes * STRIP_STRIDE : b,
        };
        micro->multiply(&job);
        if (last) {
            const struct region in_c = {pass->block.row + r.row, pass->block.col + col, r.rows,
                                        r.cols};
            micro->store(pass->product, in_c, panel);
        }
    }
}

static void run_pass(const struct pass *pass)
{
    const struct region block = pass->block;
    for (int64_t row = 0; row < pass->depth; row += pass->slab_rows) {
        const int64_t rows = min64(pass->slab_rows, pass->depth - row);
        const struct region of_b = {row, block.col, rows, block.cols};
        const real *b = pack(pass->micro, &pass->product->b, of_b, pass->scratch->b);

        for (int64_t col = 0; col < block.rows; col += pass->a_cols) {
            const struct region of_a = {row, block.row + col, rows,
                                        min64(pass->a_cols, block.rows - col)};
            const real *a = pass->diagonal
                                ? b + col * STRIP_STRIDE
                                : pack(pass->micro, &pass->product->a, of_a, pass->scratch->a);
            multiply_block(pass, row, col, a, b);
        }
    }
}

void TYPED(fused_multiply)(const struct micro_kernel *micro, const struct product *product,
                           const struct workspace *workspace)
{
    const int64_t rows = sum_rows(&product->c);
    const int64_t cols = sum_cols(&product->c);
    const int64_t depth = product_depth(product);
    const int64_t row_edge = even_piece(rows, BLOCK_EDGE, micro->lanes);
    const int64_t col_edge = even_piece(cols, BLOCK_EDGE, micro->lanes);
    const int64_t slab_rows = even_piece(depth, micro->depth, micro->unroll);

    /* A's block takes half of L2; B's strips and the accumulator stream through the rest. */
    const int64_t tile_cols = (int64_t)micro->tile_strips * micro->lanes;
    const int64_t fit =
        min64(workspace->l2_bytes / 2 / (max64(slab_rows, 1) * (int64_t)sizeof(real)), MAX_A_COLS);
    const int64_t a_cols = even_piece(row_edge, max64(fit / tile_cols, 1) * tile_cols, tile_cols);

    for (int64_t col = 0; col < cols; col += col_edge) {
        for (int64_t row = 0; row < rows; row += row_edge) {
            if (!shape_has(product->shape, row, col))
                continue;
            const struct pass pass = {
                .micro = micro,
                .product = product,
                .scratch = workspace->memory,
                .block = {row, col, min64(row_edge, rows - row), min64(col_edge, cols - col)},
                .diagonal = product->shape != SHAPE_FULL && row == col,
                .depth = depth,
                .slab_rows = slab_rows,
                .a_cols = a_cols,
            };
            run_pass(&pass);
        }
    }
}
