/* Products through the BLAS. Sums are formed in the workspace, as in the paper's FastStrassen. */
#include "codelets/kernels/blas_calls.h"
#include "codelets/kernels/kernel.h"
#include "codelets/kernels/portable.h"
#include "codelets/kernels/real.h"

#include <string.h>

/* The largest block of the product, and the rows of the sums beside it: they fill the workspace. */
enum { BLOCK_EDGE = 1920, SLAB_ROWS = LONGEST_RUN };

struct scratch {
    real a[SLAB_ROWS * BLOCK_EDGE];
    real b[SLAB_ROWS * BLOCK_EDGE];
    real block[BLOCK_EDGE * BLOCK_EDGE];
};

_Static_assert(sizeof(struct scratch) <= WORKSPACE_BYTES, "the workspace is too small");

/* A triangle up to this size is sooner had from a whole square: see syrk_by_gemm. */
enum { SMALL_EDGE = 32, SMALL_DEPTH = 128 };

static bool is_small(const struct view *a)
{
#ifdef HAVE_X86_KERNELS
    if (__builtin_cpu_supports("avx512f"))
        return a->cols <= SMALL_EDGE && a->rows <= SMALL_DEPTH;
#endif
    return a->cols <= SMALL_EDGE / 2 && a->rows <= SMALL_EDGE / 2;
}

/* OpenBLAS's syrk is slow to start, while its gemm has AVX-512 kernels for small sizes. */
static void syrk_by_gemm(const struct view *a, const struct view *c, enum shape shape, double alpha,
                         double beta)
{
    real sums[SMALL_EDGE * SMALL_EDGE];
    const struct view square = view_of(sums, REAL_PRECISION, c->rows, c->cols, c->rows, true);
    TYPED(blas_product)(a, a, &square, SHAPE_FULL, &(struct factors){.alpha = alpha});

    /* The square is symmetric, so its columns serve for rows too. */
    const int64_t n = c->rows;
    const int64_t step = view_leading(*c);
    if (!view_is_column_major(*c))
        shape = shape_transposed(shape);
    for (int64_t line = 0; line < n; line++) {
        const int64_t top = shape_top(shape, line);
        const int64_t count = shape_bottom(shape, line, n) - top;
        const real *from = sums + line * n + top;
        real *to = (real *)c->data + line * step + top;
        if (beta == 0)
            memcpy(to, from, (size_t)count * sizeof *to);
        else
            for (int64_t i = 0; i < count; i++)
                to[i] = from[i] + (real)beta * to[i];
    }
}

void TYPED(blas_product)(const struct view *a, const struct view *b, const struct view *c,
                         enum shape shape, const struct factors *factors)
{
    const double alpha = creal(factors->alpha);
    const double beta = creal(factors->beta);
    const bool by_columns = view_is_column_major(*c);
    const CBLAS_ORDER order = by_columns ? CblasColMajor : CblasRowMajor;
    const CBLAS_TRANSPOSE op_a = view_is_column_major(*a) == by_columns ? CblasTrans : CblasNoTrans;
    const CBLAS_TRANSPOSE op_b = view_is_column_major(*b) == by_columns ? CblasNoTrans : CblasTrans;
    const int lda = (int)view_leading(*a);
    const int ldb = (int)view_leading(*b);
    const int ldc = (int)view_leading(*c);

    if (shape == SHAPE_FULL) {
        (REAL_BLAS(gemm))(order, op_a, op_b, (int)c->rows, (int)c->cols, (int)a->rows, (real)alpha,
                          a->data, lda, b->data, ldb, (real)beta, c->data, ldc);
    } else if (is_small(a)) {
        syrk_by_gemm(a, c, shape, alpha, beta);
    } else {
        (REAL_BLAS(syrk))(order, shape == SHAPE_LOWER ? CblasLower : CblasUpper, op_a, (int)c->rows,
                          (int)a->rows, (real)alpha, a->data, lda, (real)beta, c->data, ldc);
    }
}

/* out += sign · x · diag(down), where both run the same way in memory. */
static void add_scaled(struct view out, struct view x, real sign, const real *restrict down)
{
    const bool by_columns = x.row_step == 1;
    const int64_t lines = by_columns ? x.cols : x.rows;
    const int64_t length = by_columns ? x.rows : x.cols;
    for (int64_t line = 0; line < lines; line++) {
        real *restrict to = by_columns ? entry(out, 0, line) : entry(out, line, 0);
        const real *restrict from = by_columns ? entry(x, 0, line) : entry(x, line, 0);
        if (by_columns) {
            for (int64_t i = 0; i < length; i++)
                to[i] += sign * down[line] * from[i];
        } else {
            for (int64_t i = 0; i < length; i++)
                to[i] += sign * down[i] * from[i];
        }
    }
}

/* Stores a region of an operand's scaled sum in `buffer`. */
static struct view form_sum(const struct operand *operand, struct region r, real *buffer)
{
    const bool by_columns = mosaic_piece(&operand->sum.term[0].mosaic, 0, 0).row_step == 1;
    const struct view out =
        view_of(buffer, REAL_PRECISION, r.rows, r.cols, by_columns ? r.rows : r.cols, by_columns);
    TYPED(view_scale)(out, SHAPE_FULL, 0, false);
    for (int t = 0; t < operand->sum.count; t++) {
        const struct term *term = &operand->sum.term[t];
        const struct view x =
            view_window(mosaic_piece(&term->mosaic, 0, 0), r.row, r.col, r.rows, r.cols);
        if (!view_is_empty(x))
            add_scaled(out, x, (real)term->sign,
                       entry(operand->scales[term->col_part], r.col, SCALE_DOWN));
    }
    return out;
}

/* Adds a block of the scaled product, unscaled, at its place in one destination. */
static void store(const struct product *product, const struct term *term, struct region r,
                  struct view block)
{
    const struct view c =
        view_window(mosaic_piece(&term->mosaic, 0, 0), r.row, r.col, r.rows, r.cols);
    if (view_is_empty(c))
        return;
    const real *row_up = entry(product->a.scales[term->row_part], r.row, SCALE_UP);
    const real *col_up = entry(product->b.scales[term->col_part], r.col, SCALE_UP);

    TYPED(view_scale)(c, SHAPE_FULL, term->beta, false);
    for (int64_t col = 0; col < c.cols; col++) {
        const real factor = (real)(term->sign * product->alpha) * col_up[col];
        const real *restrict from = entry(block, 0, col);
        real *restrict to = entry(c, 0, col);
        for (int64_t row = 0; row < c.rows; row++)
            to[row] += from[row] * row_up[row] * factor;
    }
}

static void multiply_block(const struct product *product, struct region r, struct scratch *scratch)
{
    const struct view block = view_of(scratch->block, REAL_PRECISION, r.rows, r.cols, r.rows, true);
    const int64_t depth = product_depth(product);
    const int64_t slab_rows = even_piece(depth, product_run(product), 1);

    for (int64_t row = 0; row < depth; row += slab_rows) {
        const int64_t rows = min64(slab_rows, depth - row);
        const struct region of_a = {row, r.row, rows, r.rows};
        const struct region of_b = {row, r.col, rows, r.cols};
        const struct view a = form_sum(&product->a, of_a, scratch->a);
        const struct view b = form_sum(&product->b, of_b, scratch->b);
        TYPED(blas_product)(&a, &b, &block, SHAPE_FULL, &(struct factors){1, .beta = row > 0});
    }
    for (int t = 0; t < product->c.count; t++)
        store(product, &product->c.term[t], r, block);
}

void TYPED(blas_multiply)(const struct product *product, const struct workspace *workspace)
{
    if (product->c.count == 1 && product->a.sum.count == 1 && product->b.sum.count == 1) {
        const struct view a = mosaic_piece(&product->a.sum.term[0].mosaic, 0, 0);
        const struct view b = mosaic_piece(&product->b.sum.term[0].mosaic, 0, 0);
        const struct term *c = &product->c.term[0];
        const struct view to = mosaic_piece(&c->mosaic, 0, 0);
        TYPED(blas_product)
        (&a, &b, &to, product->shape, &(struct factors){product->alpha, .beta = c->beta});
        return;
    }

    const int64_t rows = sum_rows(&product->c);
    const int64_t cols = sum_cols(&product->c);
    const int64_t row_edge = even_piece(rows, BLOCK_EDGE, 1);
    const int64_t col_edge = even_piece(cols, BLOCK_EDGE, 1);
    for (int64_t col = 0; col < cols; col += col_edge) {
        for (int64_t row = 0; row < rows; row += row_edge) {
            const struct region r = {row, col, min64(row_edge, rows - row),
                                     min64(col_edge, cols - col)};
            multiply_block(product, r, workspace->memory);
        }
    }
}
