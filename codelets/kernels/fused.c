/*
 * The portable loops around a micro-kernel. A block of the product stays in a contiguous
 * accumulator over all of k and is added to its destinations once.
 *
 *   for each slab of rows                  B's slab is packed once
 *     for each block of A's columns        it stays in L2
 *       for each product of planes         one if real, three or four if complex
 *         for each panel of B's columns    the micro-kernel runs down the block
 */
#include "codelets/kernels/micro.h"

#include <string.h>

/* The accumulator's largest edge and the most columns in a block of A. They fill the workspace. */
enum { REAL_EDGE = 2048, REAL_A_COLS = 768, COMPLEX_EDGE = 1024, COMPLEX_A_COLS = 512 };

#define PLANE_BYTES(edge, a_cols)                                                                  \
    (sizeof(real) * (((edge) + (a_cols)) * STRIP_STRIDE + (edge) * (edge)))

_Static_assert(PLANE_BYTES(REAL_EDGE, REAL_A_COLS) <= WORKSPACE_BYTES &&
                   PLANES * PLANE_BYTES(COMPLEX_EDGE, COMPLEX_A_COLS) <= WORKSPACE_BYTES,
               "the workspace is too small");

struct scratch {
    int64_t edge, most_a_cols;
    struct planes b, a, accumulator;
};

/* The work on one block of the product. */
struct pass {
    const struct micro_kernel *micro;
    const struct product *product;
    struct scratch scratch;
    struct region block;
    bool diagonal; /* a triangle's own block, where B's strips serve as A's too */
    int64_t depth, slab_rows, a_cols;
};

static real *plane(struct planes planes, int index)
{
    return planes.first + index * planes.stride;
}

static struct planes shifted(struct planes planes, int64_t reals)
{
    return (struct planes){planes.first + reals, planes.stride};
}

static struct scratch divide_workspace(const struct workspace *workspace, enum precision precision)
{
    const int planes = is_complex(precision) ? PLANES : 1;
    const int64_t edge = is_complex(precision) ? COMPLEX_EDGE : REAL_EDGE;
    const int64_t a_cols = is_complex(precision) ? COMPLEX_A_COLS : REAL_A_COLS;
    const struct planes b = {workspace->memory, edge * STRIP_STRIDE};
    const struct planes a = {plane(b, planes), a_cols * STRIP_STRIDE};
    return (struct scratch){edge, a_cols, b, a, {plane(a, planes), edge * edge}};
}

/* Packs a region into a buffer, and returns its first strips. */
static struct planes pack(const struct micro_kernel *micro, const struct operand *operand,
                          struct region region, struct planes buffer)
{
    const int64_t lanes = micro->lanes;
    const int64_t packed = round_up(region.rows, lanes);
    const int64_t depth = round_up(region.rows, micro->unroll);
    const struct planes strips = shifted(buffer, lanes);

    micro->pack(operand, region, strips);
    for (int p = 0; p < operand_planes(operand); p++) {
        for (int64_t col = 0; col < region.cols; col += lanes) {
            real *strip = plane(strips, p) + col * STRIP_STRIDE;
            if (depth > packed)
                memset(strip + packed * lanes, 0,
                       (size_t)((depth - packed) * lanes) * sizeof(real));
            if (micro->correct)
                micro->correct(strip, depth);
        }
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
static void multiply_block(const struct pass *pass, int64_t slab_row, int64_t a_row,
                           struct planes a, struct planes b)
{
    const struct micro_kernel *micro = pass->micro;
    const struct recipe recipe = recipe_of(pass->product);
    const int64_t lanes = micro->lanes;
    const bool first = slab_row == 0;
    const bool last = slab_row + pass->slab_rows >= pass->depth;
    const int64_t depth = round_up(min64(pass->slab_rows, pass->depth - slab_row), micro->unroll);
    const int64_t a_cols = round_up(min64(pass->a_cols, pass->block.rows - a_row), lanes);
    const int64_t run = even_piece(depth, product_run(pass->product), micro->unroll);
    /* With a single slab no sum outlives its block of A, nor a real one its panel. */
    const int64_t block_at = first && last ? 0 : a_row * round_up(pass->block.cols, lanes);
    const bool one_panel = first && last && recipe.count == 1;

    for (int i = 0; i < recipe.count; i++) {
        const struct plane_product p = recipe.product[i];
        const real *b_after = plane(b, recipe.product[(i + 1) % recipe.count].b);
        for (int64_t col = 0; col < pass->block.cols; col += micro->panel_cols) {
            const struct region r = panel_region(pass, a_row, col);
            if (r.rows <= 0)
                continue;
            const real *b_strip = plane(b, p.b) + (col - col % lanes) * STRIP_STRIDE;
            const int64_t panel_at = block_at + col * a_cols + (r.row - a_row) * micro->panel_cols;
            const struct planes panel =
                shifted(pass->scratch.accumulator, one_panel ? 0 : panel_at);
            const struct panel_job job = {
                .a = plane(a, p.a) + (r.row - a_row) * STRIP_STRIDE,
                .strips = divide_up(r.rows, lanes),
                .b = b_strip + col % lanes,
                .depth = depth,
                .run = run,
                .panel = plane(panel, p.sum),
                .accumulate = !first || p.adds,
                .next_b = col + lanes < pass->block.cols ? b_strip + lanes * STRIP_STRIDE : b_after,
            };
            micro->multiply(&job);
            if (last && i == recipe.count - 1) {
                const struct region in_c = {pass->block.row + r.row, pass->block.col + col, r.rows,
                                            r.cols};
                micro->store(pass->product, in_c, panel);
            }
        }
    }
}

static void run_pass(const struct pass *pass)
{
    const struct region block = pass->block;
    for (int64_t row = 0; row < pass->depth; row += pass->slab_rows) {
        const int64_t rows = min64(pass->slab_rows, pass->depth - row);
        const struct region of_b = {row, block.col, rows, block.cols};
        const struct planes b = pack(pass->micro, &pass->product->b, of_b, pass->scratch.b);

        for (int64_t col = 0; col < block.rows; col += pass->a_cols) {
            const struct region of_a = {row, block.row + col, rows,
                                        min64(pass->a_cols, block.rows - col)};
            const struct planes a =
                pass->diagonal ? shifted(b, col * STRIP_STRIDE)
                               : pack(pass->micro, &pass->product->a, of_a, pass->scratch.a);
            multiply_block(pass, row, col, a, b);
        }
    }
}

void TYPED(fused_multiply)(const struct micro_kernel *micro, const struct product *product,
                           const struct workspace *workspace)
{
    const struct scratch scratch = divide_workspace(workspace, product_precision(product));
    const int64_t rows = sum_rows(&product->c);
    const int64_t cols = sum_cols(&product->c);
    const int64_t depth = product_depth(product);
    const int64_t row_edge = even_piece(rows, scratch.edge, micro->lanes);
    const int64_t col_edge = even_piece(cols, scratch.edge, micro->lanes);
    const int64_t slab_rows = even_piece(depth, micro->depth, micro->unroll);

    /* A's block takes half of L2; B's strips and the accumulator stream through the rest. */
    const int64_t tile_cols = (int64_t)micro->tile_strips * micro->lanes;
    const int64_t fit =
        min64(workspace->l2_bytes / 2 / (max64(slab_rows, 1) * (int64_t)sizeof(real)),
              scratch.most_a_cols);
    const int64_t a_cols = even_piece(row_edge, max64(fit / tile_cols, 1) * tile_cols, tile_cols);

    for (int64_t col = 0; col < cols; col += col_edge) {
        for (int64_t row = 0; row < rows; row += row_edge) {
            if (!shape_has(product->shape, row, col))
                continue;
            const struct pass pass = {
                .micro = micro,
                .product = product,
                .scratch = scratch,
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
