/* Products through the BLAS. Sums are formed in the workspace, as in the paper's FastStrassen. */
#include "codelets/kernels/kernel.h"
#include "codelets/kernels/planes.h"
#include "codelets/kernels/portable.h"
#include "codelets/kernels/real.h"

#include <string.h>

/* The largest block of the product. It and two slabs of sums, in all planes, fill the workspace. */
enum { REAL_EDGE = 1920, COMPLEX_EDGE = 1024 };

_Static_assert(sizeof(real) * REAL_EDGE * (REAL_EDGE + 2 * LONGEST_RUN) <= WORKSPACE_BYTES &&
                   sizeof(real) * PLANES * COMPLEX_EDGE *
                           (COMPLEX_EDGE + 2 * LONGEST_COMPLEX_RUN) <=
                       WORKSPACE_BYTES,
               "the workspace is too small");

/* Real matrices of one size, each right after the last. */
static struct view plane_of(struct view first, int plane)
{
    first.data = (real *)first.data + plane * first.rows * first.cols;
    return first;
}

/* Adds sign · x · diag(down) to the planes of `out`, which run the same way in memory as x. */
static void add_scaled(struct view out, int64_t row, int64_t col, struct view x, real sign,
                       const real *restrict down, bool by_columns)
{
    const int64_t lines = by_columns ? x.cols : x.rows;
    const int64_t length = by_columns ? x.rows : x.cols;
    const int64_t plane = out.rows * out.cols;
    for (int64_t line = 0; line < lines; line++) {
        real *restrict to = by_columns ? entry(out, row, col + line) : entry(out, row + line, col);
        const real *restrict from = by_columns ? entry(x, 0, line) : entry(x, line, 0);
        if (is_complex(x.precision)) {
            for (int64_t i = 0; i < length; i++) {
                const real factor = sign * down[by_columns ? line : i];
                const real re = to[PLANE_REAL * plane + i] += factor * from[2 * i];
                const real im = to[PLANE_IMAGINARY * plane + i] += factor * from[2 * i + 1];
                to[PLANE_BOTH * plane + i] = re + im;
            }
        } else if (by_columns) {
            for (int64_t i = 0; i < length; i++)
                to[i] += sign * down[line] * from[i];
        } else {
            for (int64_t i = 0; i < length; i++)
                to[i] += sign * down[i] * from[i];
        }
    }
}

/* Stores the planes of a region of an operand's scaled sum in `buffer`, and returns the first. */
static struct view form_sum(const struct operand *operand, struct region r, real *buffer)
{
    const bool by_columns = sum_is_by_columns(&operand->sum);
    const struct view out =
        view_of(buffer, REAL_PRECISION, r.rows, r.cols, by_columns ? r.rows : r.cols, by_columns);
    memset(buffer, 0, (size_t)(operand_planes(operand) * r.rows * r.cols) * sizeof *buffer);
    for (int t = 0; t < operand->sum.count; t++) {
        const struct term *term = &operand->sum.term[t];
        for (struct patch x = {0}; patch_next(&term->tiled_view, r, &x);)
            add_scaled(out, x.row - r.row, x.col - r.col, x.view, (real)term->sign,
                       entry(operand->scales[term->col_part], x.col, SCALE_DOWN), by_columns);
    }
    return out;
}

/* to += factor · diag(up) · z, where z's three sums are `plane` reals apart. */
static void add_complex(real *restrict to, const real *restrict sums, int64_t plane, int64_t rows,
                        const real *up, struct scalar factor, const struct product *product)
{
    const bool exchanged = parts_change_places(product);
    const real sign = product->conjugate_b ? -1 : 1;
    for (int64_t row = 0; row < rows; row++) {
        const real first = sums[SUM_FIRST * plane + row];
        const real second = sums[SUM_SECOND * plane + row];
        const real x = (first - second) * up[row];
        const real y = (sums[SUM_THIRD * plane + row] - (first + second)) * up[row];
        const real re = exchanged ? y : x;
        const real im = sign * (exchanged ? x : y);
        to[2 * row] += factor.re * re - factor.im * im;
        to[2 * row + 1] += factor.re * im + factor.im * re;
    }
}

/* Adds a patch's share of the scaled product's block at `r` to it, unscaled. */
static void store(const struct product *product, const struct term *term, struct patch patch,
                  struct region r, struct view block)
{
    const struct view c = patch.view;
    const real *row_up = entry(product->a.scales[term->row_part], patch.row, SCALE_UP);
    const real *col_up = entry(product->b.scales[term->col_part], patch.col, SCALE_UP);
    const struct scalar alpha = scalar_of(term->sign * product->alpha);

    TYPED(view_scale)(c, SHAPE_FULL, term->beta, false);
    for (int64_t col = 0; col < c.cols; col++) {
        const struct scalar factor = {alpha.re * col_up[col], alpha.im * col_up[col]};
        const real *restrict from = entry(block, patch.row - r.row, patch.col - r.col + col);
        real *restrict to = entry(c, 0, col);
        if (is_complex(c.precision))
            add_complex(to, from, r.rows * r.cols, c.rows, row_up, factor, product);
        else
            for (int64_t row = 0; row < c.rows; row++)
                to[row] += from[row] * row_up[row] * factor.re;
    }
}

static void multiply_block(const struct product *product, struct region r, real *memory)
{
    const struct recipe recipe = recipe_of(product);
    const int planes = operand_planes(&product->a);
    const int64_t depth = product_depth(product);
    const int64_t slab_rows = even_piece(depth, product_run(product), 1);
    const struct view block = view_of(memory, REAL_PRECISION, r.rows, r.cols, r.rows, true);
    real *a_slab = memory + planes * r.rows * r.cols;
    real *b_slab = a_slab + planes * slab_rows * r.rows;

    for (int64_t row = 0; row < depth; row += slab_rows) {
        const int64_t rows = min64(slab_rows, depth - row);
        const struct region of_a = {row, r.row, rows, r.rows};
        const struct region of_b = {row, r.col, rows, r.cols};
        const struct view a = form_sum(&product->a, of_a, a_slab);
        const struct view b = form_sum(&product->b, of_b, b_slab);
        for (const struct plane_product *p = recipe.product; p < recipe.product + recipe.count;
             p++) {
            const struct view x = plane_of(a, p->a), y = plane_of(b, p->b);
            const struct view sum = plane_of(block, p->sum);
            TYPED(blas_product)(&x, &y, &sum, SHAPE_FULL, &(struct factors){1, .beta = row > 0});
        }
    }
    for (const struct term *c = product->c.term; c < product->c.term + product->c.count; c++)
        for (struct patch patch = {0}; patch_next(&c->tiled_view, r, &patch);)
            store(product, c, patch, r, block);
}

static void multiply_sums(const struct product *product, real *memory)
{
    const int64_t edge = is_complex(product_precision(product)) ? COMPLEX_EDGE : REAL_EDGE;
    const int64_t rows = sum_rows(&product->c);
    const int64_t cols = sum_cols(&product->c);
    const int64_t row_edge = even_piece(rows, edge, 1);
    const int64_t col_edge = even_piece(cols, edge, 1);
    for (int64_t col = 0; col < cols; col += col_edge) {
        for (int64_t row = 0; row < rows; row += row_edge) {
            const struct region r = {row, col, min64(row_edge, rows - row),
                                     min64(col_edge, cols - col)};
            multiply_block(product, r, memory);
        }
    }
}

/* Multiplies into a region of C that no edge of a piece of A, B or C crosses. */
static void multiply_cell(const struct product *product, struct region r)
{
    const struct term *c = &product->c.term[0];
    const struct view to =
        view_window(tiled_view_from(&c->tiled_view, r.row, r.col), 0, 0, r.rows, r.cols);
    struct factors factors = {product->alpha, c->beta, product->conjugate_a, product->conjugate_b,
                              product->hermitian};
    for (int64_t row = 0, rows; row < product_depth(product); row += rows, factors.beta = 1) {
        struct view a = tiled_view_from(&product->a.sum.term[0].tiled_view, row, r.row);
        struct view b = tiled_view_from(&product->b.sum.term[0].tiled_view, row, r.col);
        rows = min64(a.rows, b.rows);
        a = view_window(a, 0, 0, rows, r.rows);
        b = view_window(b, 0, 0, rows, r.cols);
        TYPED(blas_product)(&a, &b, &to, r.row == r.col ? product->shape : SHAPE_FULL, &factors);
    }
}

/* Rows and columns of C from (row, col) to the next edge of any piece. */
static struct region cell_at(const struct product *product, int64_t row, int64_t col)
{
    const struct view a = tiled_view_from(&product->a.sum.term[0].tiled_view, 0, row);
    const struct view b = tiled_view_from(&product->b.sum.term[0].tiled_view, 0, col);
    const struct view c = tiled_view_from(&product->c.term[0].tiled_view, row, col);
    struct region cell = {row, col, min64(a.cols, c.rows), min64(b.cols, c.cols)};
    /* A triangle's rows and columns are cut alike, so that its diagonal runs through squares. */
    if (product->shape != SHAPE_FULL) {
        const struct view mirror = tiled_view_from(&product->c.term[0].tiled_view, col, row);
        cell.rows = min64(cell.rows, mirror.cols);
        cell.cols = min64(cell.cols, mirror.rows);
    }
    return cell;
}

/* A product of single terms needs no sums: the BLAS reads and writes the pieces where they lie. */
static void multiply_in_place(const struct product *product)
{
    struct region cell = {0};
    for (int64_t col = 0; col < sum_cols(&product->c); col += cell.cols) {
        for (int64_t row = 0; row < sum_rows(&product->c); row += cell.rows) {
            cell = cell_at(product, row, col);
            if (shape_has(product->shape, row, col))
                multiply_cell(product, cell);
        }
    }
}

void TYPED(blas_multiply)(const struct product *product, const struct workspace *workspace)
{
    const bool single =
        product->c.count == 1 && product->a.sum.count == 1 && product->b.sum.count == 1;
    /* The BLAS has no triangular product of two different planes, so a triangle takes four. */
    const bool by_planes = product_is_scaled(product) && is_complex(product_precision(product)) &&
                           product->shape == SHAPE_FULL;
    if (single && !by_planes)
        multiply_in_place(product);
    else
        multiply_sums(product, workspace->memory);
}
