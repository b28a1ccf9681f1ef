/* Entry-by-entry updates of a full or triangular view. */
#include "codelets/kernels/portable.h"
#include "codelets/kernels/real.h"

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

void TYPED(view_add)(struct view c, enum shape shape, struct view x)
{
    if (!view_is_column_major(c)) {
        c = view_transposed(c);
        x = view_transposed(x);
        shape = shape_transposed(shape);
    }
    for (int64_t col = 0; col < c.cols; col++) {
        for (int64_t row = shape_top(shape, col); row < shape_bottom(shape, col, c.rows); row++) {
            *entry(c, row, col) += *entry(x, row, col);
            if (is_complex(c.precision))
                entry(c, row, col)[1] += entry(x, row, col)[1];
        }
    }
}
