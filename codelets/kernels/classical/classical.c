/*
 * The portable loops around a micro-kernel. A block of the product stays in a contiguous
 * accumulator over all of k, or as much of it as integers allow, and is then added to C.
 *
 *   for each KC rows                       those of B are packed once
 *     for each MC columns of A             they stay in L2
 *       for each real product              one, or three or four if complex
 *         for each NR columns of B         the micro-kernel runs down the block
 */
#include "codelets/kernels/classical/classical.h"

#include "codelets/kernels/matrix/weights.h"
#include "codelets/kernels/packing/exact.h"
#include "codelets/kernels/scaling/scales.h"

#include <string.h>

enum {
    /* The accumulator's largest edge and the most columns in a block of A. They fill the scratch.
     */
    REAL_EDGE = 2048,
    REAL_MC = 768,
    COMPLEX_EDGE = 1024,
    COMPLEX_MC = 512,
    /* All the roundings of a run may go the same way. 3M magnifies their sum, and a product that
     * falls back is held to the sizes of its terms. */
    SAFE_RUN = 11 * KR,
    /* Where the data is uneven, or nothing has looked, a heavy row spoils no more than so many
       others. */
    UNEVEN_RUN = 4 * KR,
    /* Columns ahead of their use at which C is prefetched. Each starts a page of its own, which the
     * hardware would not foresee. */
    STORE_LEAD = 2,
};

#define SUBPANEL_BYTES(edge, mc)                                                                   \
    (sizeof(double) * (((edge) + (mc)) * MOST_PACKED_ROWS + (edge) * (edge)))

_Static_assert(SUBPANEL_BYTES(REAL_EDGE, REAL_MC) <= SCRATCH_CONVERTED &&
                   SUBPANELS * SUBPANEL_BYTES(COMPLEX_EDGE, COMPLEX_MC) <= SCRATCH_CONVERTED,
               "the scratch is too small");

/* The work on one block of the product. */
struct pass {
    const struct micro_kernel *micro;
    const struct product *product;
    int64_t lanes;
    int64_t longest_run;
    int64_t kc, mc;      /* rows and columns */
    int64_t top, bottom; /* the rows that the accumulator takes */
    struct bias bias[ROLE_C];
    struct packed a, b;
    char *accumulator;
    int64_t accumulator_is;
    struct region block;
    bool diagonal; /* a triangle's own block */
    bool b_is_a;   /* there, B's micro-panels then serve as A's too */
};

static void pack(const struct pass *pass, enum role role, struct region region, struct packed to)
{
    const struct micro_kernel *micro = pass->micro;
    const struct operand *operand = role == ROLE_A ? &pass->product->a : &pass->product->b;
    const int64_t depth = packed_depth(pass->product->types, region.rows);
    const int64_t filled = divide_up(region.rows, micro->rows_per_lane);
    pack_region(micro, operand, region, (struct pack_job){.sign = 1, .to = to});
    for (int s = 0; s < subpanel_count(operand->matrix.precision, operand->table.data); s++) {
        for (int64_t panel = 0; panel * pass->lanes < region.cols; panel++) {
            memset(packed_from(to, s, panel, filled).data, 0, (size_t)((depth - filled) * to.rs));
            if (micro->correct)
                micro->correct(packed_from(to, s, panel, 0).data, depth, pass->bias[role]);
        }
    }
}

/* The whole micro-panels of rows [row, row + MC) that the panel at `col` has in the triangle. */
static struct region panel_region(const struct pass *pass, int64_t row, int64_t col)
{
    const int64_t cols = min64(pass->micro->nr, pass->block.cols - col);
    int64_t end = min64(row + pass->mc, pass->block.rows);
    if (pass->diagonal && pass->product->shape == SHAPE_LOWER)
        row = max64(row, col - col % pass->lanes);
    if (pass->diagonal && pass->product->shape == SHAPE_UPPER)
        end = min64(end, col + cols);
    return (struct region){row, col, end - row, cols};
}

static void store(const struct pass *pass, struct region r, const char *panel)
{
    const struct product *product = pass->product;
    const int64_t run = round_up(r.rows, pass->lanes);
    pass->micro->store(&(struct store_job){
        .product = product,
        .region = {pass->block.row + r.row, pass->block.col + r.col, r.rows, r.cols},
        .run = run,
        .period = run,
        .panel = panel,
        .pitch = pass->micro->nr * pass->micro->vector,
        .is = pass->accumulator_is,
        .sign = 1,
        .beta = pass->top == 0 ? product->factors.beta : 1,
        .lead = {0, STORE_LEAD},
    });
}

/* Multiplies the packed block of A at `a_row` of the product by all of B's rows from `k` on. */
static void multiply_block(const struct pass *pass, int64_t k, int64_t a_row, struct packed a)
{
    const struct micro_kernel *micro = pass->micro;
    const struct product *product = pass->product;
    const bool scaled = product_is_scaled(product);
    const struct real_products all = real_products_of(product->types.in, &product->factors, scaled);
    const int64_t lanes = pass->lanes, real = micro->vector / lanes;
    const bool first = k == pass->top, last = k + pass->kc >= pass->bottom;
    const int64_t depth = packed_depth(product->types, min64(pass->kc, pass->bottom - k));
    const int64_t mc = round_up(min64(pass->mc, pass->block.rows - a_row), lanes);
    /* With so few rows no sum outlives its block of A, nor a real one its panel. */
    const int64_t block_at = first && last ? 0 : a_row * round_up(pass->block.cols, lanes);
    const bool one_panel = first && last && all.count == 1;

    for (int i = 0; i < all.count; i++) {
        const struct real_product p = all.product[i];
        const char *b_after = packed_from(pass->b, all.product[(i + 1) % all.count].b, 0, 0).data;
        for (int64_t col = 0; col < pass->block.cols; col += micro->nr) {
            const struct region r = panel_region(pass, a_row, col);
            if (r.rows <= 0)
                continue;
            const char *b = packed_from(pass->b, p.b, col / lanes, 0).data;
            const char *next_b = col - col % lanes + lanes < pass->block.cols ? b + a.ps : b_after;
            char *panel = pass->accumulator;
            panel += one_panel ? 0 : (block_at + col * mc + (r.row - a_row) * micro->nr) * real;
            char *c = panel + p.accumulator * pass->accumulator_is;
            micro->multiply(&(struct panel_job){
                .a = packed_from(a, p.a, (r.row - a_row) / lanes, 0).data,
                .b = b + col % lanes * real,
                .panels = divide_up(r.rows, lanes),
                .ps = a.ps,
                .depth = depth,
                .run = even_piece(depth, pass->longest_run, KR),
                .c = c,
                .accumulates = !first || p.adds,
                .next_a = {b, 0},
                .next_b = {next_b + col % lanes * a.ps / lanes, micro->nr * a.ps / lanes},
                .next_c = c + micro->nr * mc * real,
            });
            if (last && i == all.count - 1)
                store(pass, r, panel);
        }
    }
}

static void run_pass(const struct pass *pass)
{
    const struct region block = pass->block;
    for (int64_t k = pass->top; k < pass->bottom; k += pass->kc) {
        const int64_t rows = min64(pass->kc, pass->bottom - k);
        pack(pass, ROLE_B, (struct region){k, block.col, rows, block.cols}, pass->b);

        for (int64_t col = 0; col < block.rows; col += pass->mc) {
            const struct region of_a = {k, block.row + col, rows,
                                        min64(pass->mc, block.rows - col)};
            const bool shares = pass->diagonal && pass->b_is_a;
            if (!shares)
                pack(pass, ROLE_A, of_a, pass->a);
            multiply_block(pass, k, col,
                           shares ? packed_from(pass->b, 0, col / pass->lanes, 0) : pass->a);
        }
    }
}

static bool operands_are_same(const struct operand *a, const struct operand *b)
{
    const struct tiled_view *x = &a->matrix, *y = &b->matrix;
    bool same = views_are_same(a->table, b->table) &&
                a->factors.with_signs == b->factors.with_signs && x->grid_rows == y->grid_rows &&
                x->grid_cols == y->grid_cols;
    for (int j = 0; same && j < x->grid_cols; j++)
        for (int i = 0; same && i < x->grid_rows; i++)
            same = views_are_same(tiled_view_piece(x, i, j), tiled_view_piece(y, i, j));
    return same;
}

static void multiply_packed(const struct micro_kernel *micro, const struct product *product,
                            int64_t longest_run, const struct scratch *scratch)
{
    const struct tiled_view *c = &product->c;
    const struct format format = micro_format(micro, product->types);
    const int64_t lanes = micro->lanes;
    const int64_t edge = is_complex(product->types.in) ? COMPLEX_EDGE : REAL_EDGE;
    const int64_t most_mc = is_complex(product->types.in) ? COMPLEX_MC : REAL_MC;
    const int64_t row_edge = even_piece(c->rows, edge, lanes);
    const int64_t col_edge = even_piece(c->cols, edge, lanes);
    const int subpanels = format_subpanels(format);
    const int64_t k = product->a.matrix.rows;
    const int64_t summed = even_piece(k, most_summed_rows(product->types), 1);
    const struct bias of_a = exact_bias(micro, product->types, 0, ROLE_A);

    struct pass pass = {
        .micro = micro,
        .product = product,
        .lanes = lanes,
        .longest_run = longest_run,
        .bias = {of_a, exact_bias(micro, product->types, 0, ROLE_B)},
        .b_is_a = operands_are_same(&product->a, &product->b) && of_a.own == of_a.other,
        .kc = even_piece(summed, micro->kc * micro->rows_per_lane, KR * micro->rows_per_lane),
        .accumulator_is = edge * edge * micro->vector / lanes};
    pass.b = packed_in(scratch->memory, format, pass.kc, col_edge);
    /* A's block takes half of L2; B and the accumulator stream through the rest. */
    pass.mc = lanes * micro_mc(micro, row_edge / lanes, pass.b.ps,
                               min64(scratch->l2_bytes / 2, most_mc / lanes * pass.b.ps));
    char *rest = (char *)scratch->memory + subpanels * pass.b.is;
    pass.a = packed_in(rest, format, pass.kc, pass.mc);
    pass.accumulator = rest + subpanels * pass.a.is;

    for (int64_t col = 0; col < c->cols; col += col_edge) {
        for (int64_t row = 0; row < c->rows; row += row_edge) {
            pass.block = (struct region){row, col, min64(row_edge, c->rows - row),
                                         min64(col_edge, c->cols - col)};
            pass.diagonal = product->shape != SHAPE_FULL && row == col;
            for (pass.top = 0; shape_has(product->shape, row, col) && pass.top < k;
                 pass.top += summed) {
                pass.bottom = min64(pass.top + summed, k);
                run_pass(&pass);
            }
        }
    }
}

static bool is_one_piece(const struct tiled_view *m)
{
    return m->grid_rows * m->grid_cols == 1;
}

static bool took_directly(const struct micro_kernel *micro, const struct product *p,
                          const struct scratch *scratch)
{
    if (!micro->multiply_direct || !is_one_piece(&p->a.matrix) || !is_one_piece(&p->b.matrix) ||
        !is_one_piece(&p->c))
        return false;
    const struct view a = tiled_view_piece(&p->a.matrix, 0, 0);
    const struct view b = tiled_view_piece(&p->b.matrix, 0, 0), c = tiled_view_piece(&p->c, 0, 0);
    if (!direct_suits(p->types.in, a.rows, c.rows, c.cols))
        return false;
    multiply_directly(micro, &a, p->b.factors.of, p->a.matrix.conversion, &b, &c, p->shape,
                      &p->factors, scratch);
    return true;
}

void multiply_classically(const struct kernel *kernel, struct product product,
                          const struct scratch *scratch)
{
    const struct scaling scaling = product_scaling(&product);
    if (product.types.scales && (!product_is_scaled(&product) || scaling.fallback)) {
        product.a.table = product.b.table = (struct view){0};
        kernel = kernel->plain;
    }
    const struct micro_kernel *micro = kernel_micro(kernel, product.types);
    const bool scaled = product_is_scaled(&product);
    const struct weights weights = weights_of(
        &product.weights, scaled && !kernel_is_blas(kernel, product.types), NULL, scratch);
    product.a.factors = weights.of_a;
    product.b.factors = weights.of_b;
    if (kernel_is_blas(kernel, product.types))
        multiply_in_place(&product, scratch);
    else if (!product.types.scales)
        multiply_packed(micro, &product, exact_run(micro, product.types, 0), scratch);
    else if (scaling.fallback == FALLBACK_ROWS || (scaled && scaling.drifts))
        multiply_packed(micro, &product, UNEVEN_RUN, scratch);
    else if (scaling.fallback || (scaled && is_complex(product.types.in)))
        multiply_packed(micro, &product, SAFE_RUN, scratch);
    else if (!took_directly(micro, &product, scratch))
        multiply_packed(micro, &product,
                        product.demands.is_strict && !scaled ? UNEVEN_RUN : MOST_PACKED_ROWS,
                        scratch);
}
