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
#include "codelets/kernels/packing/blocks.h"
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

/* Multiplies a packed block of A, which has these columns, by all of B's rows from `k` on. */
static void multiply_packed_block(const struct pass *pass, struct multiplication *x, int64_t k,
                                  int64_t col, struct packed a)
{
    const struct product *product = pass->product;
    const struct real_products all =
        real_products_of(product->types.in, &product->factors, product_is_scaled(product));
    const bool first = k == pass->top, last = k + pass->kc >= pass->bottom;
    const struct store_job store = {
        .product = product,
        .region = pass->block,
        .panel = pass->accumulator,
        .pitch = pass->micro->nr * pass->micro->vector,
        .is = accumulator_bytes(&x->layout),
        .sign = 1,
        .beta = pass->top == 0 ? product->factors.beta : 1,
    };
    x->reuses_panel = first && last && all.count == 1;
    for (int i = 0; i < all.count; i++) {
        const struct real_product p = all.product[i];
        x->b = packed_from(pass->b, p.b, 0, 0);
        x->next_b = packed_from(pass->b, all.product[(i + 1) % all.count].b, 0, 0).data;
        x->c = pass->accumulator + p.accumulator * store.is;
        x->accumulates = !first || p.adds;
        x->store = last && i + 1 == all.count ? &store : NULL;
        multiply_block(x, packed_from(a, p.a, 0, 0).data, col / pass->lanes);
    }
    x->store = NULL;
}

static void run_pass(const struct pass *pass)
{
    const struct product *product = pass->product;
    const struct region block = pass->block;
    const bool shares = pass->diagonal && pass->b_is_a;
    struct multiplication x = {
        .micro = pass->micro,
        .layout =
            accumulator_of(micro_format(pass->micro, product->types),
                           pass->diagonal ? product->shape : SHAPE_FULL, block.rows, block.cols),
        .n = block.cols,
        .mc = pass->mc / pass->lanes,
    };
    for (int64_t k = pass->top; k < pass->bottom; k += pass->kc) {
        const int64_t rows = min64(pass->kc, pass->bottom - k);
        /* The corrections then find a block still in L2. */
        for (int64_t col = 0; col < block.cols; col += pass->mc)
            pack(pass, ROLE_B,
                 (struct region){k, block.col + col, rows, min64(pass->mc, block.cols - col)},
                 packed_from(pass->b, 0, col / pass->lanes, 0));
        x.depth = packed_depth(product->types, rows);
        x.run = even_piece(x.depth, pass->longest_run, KR);

        for (int64_t col = 0; col < block.rows; col += pass->mc) {
            const struct region of_a = {k, block.row + col, rows,
                                        min64(pass->mc, block.rows - col)};
            if (!shares)
                pack(pass, ROLE_A, of_a, pass->a);
            multiply_packed_block(pass, &x, k, col,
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
        .kc = even_piece(summed, micro->kc * micro->rows_per_lane, KR * micro->rows_per_lane)};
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
                      &p->factors, ONE_STRIP, scratch);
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
