/* Follows the lines that are contiguous in the view that is written. */
#include "codelets/kernels/matrix/update.h"
#include "codelets/kernels/matrix/real.h"

/* A real β scales the parts apart, so that an Inf in one makes no NaN in the other. */
static void scale_line(real *x, int64_t reals, struct scalar beta)
{
    if (beta.im == 0) {
        for (int64_t i = 0; i < reals; i++)
            x[i] = beta.re == 0 ? 0 : beta.re * x[i];
        return;
    }
    for (int64_t i = 0; i < reals; i += 2) {
        const real old = x[i];
        x[i] = beta.re * old - beta.im * x[i + 1];
        x[i + 1] = beta.re * x[i + 1] + beta.im * old;
    }
}

void TYPED(view_scale)(struct view c, enum shape shape, double complex beta, bool hermitian)
{
    if (hermitian && shape != SHAPE_FULL && is_complex(c.precision))
        for (int64_t i = 0; i < min64(c.rows, c.cols); i++)
            entry(c, i, i)[1] = 0;
    if (beta == 1)
        return;
    if (!view_is_column_major(c)) {
        c = view_transposed(c);
        shape = shape_transposed(shape);
    }
    for (int64_t col = 0; col < c.cols; col++) {
        const int64_t top = shape_top(shape, col);
        const int64_t count = shape_bottom(shape, col, c.rows) - top;
        if (count > 0)
            scale_line(entry(c, top, col), count * element_reals(c.precision), scalar_of(beta));
    }
}

/* The compiler turns the inner loop into vectors. */
static void add_line(real *restrict to, const real *restrict from, int64_t reals)
{
    enum { AT_ONCE = 8 };
    int64_t i = 0;
    for (; i + AT_ONCE <= reals; i += AT_ONCE)
        for (int lane = 0; lane < AT_ONCE; lane++)
            to[i + lane] += from[i + lane];
    for (; i < reals; i++)
        to[i] += from[i];
}

static void add_integers(real_bits *restrict to, const real_bits *restrict from, int64_t count,
                         int64_t step)
{
    for (int64_t i = 0; i < count; i++)
        to[i] += from[i * step];
}

void TYPED(view_add)(struct view c, enum shape shape, struct view x, bool conjugates)
{
    if (!view_is_column_major(c)) {
        c = view_transposed(c);
        x = view_transposed(x);
        shape = shape_transposed(shape);
    }
    const int64_t reals = element_reals(c.precision);
    for (int64_t col = 0; col < c.cols; col++) {
        const int64_t top = shape_top(shape, col), bottom = shape_bottom(shape, col, c.rows);
        if (is_integer(c.precision)) {
            add_integers((real_bits *)entry(c, top, col), (real_bits *)entry(x, top, col),
                         bottom - top, x.rs);
            continue;
        }
        if (top < bottom && c.rs == 1 && x.rs == 1 && !conjugates) {
            add_line(entry(c, top, col), entry(x, top, col), (bottom - top) * reals);
            continue;
        }
        for (int64_t row = top; row < bottom; row++) {
            const real *from = entry(x, row, col);
            *entry(c, row, col) += *from;
            if (reals > 1)
                entry(c, row, col)[1] += conjugates ? -from[1] : from[1];
        }
    }
}
