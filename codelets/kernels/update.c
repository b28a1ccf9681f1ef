/* Entry-by-entry updates of a full or triangular view. */
#include "codelets/kernels/portable.h"
#include "codelets/kernels/real.h"

void TYPED(view_scale)(struct view c, enum shape shape, double beta)
{
    if (beta == 1)
        return;
    if (!view_is_column_major(c)) {
        c = view_transposed(c);
        shape = shape_transposed(shape);
    }
    for (int64_t col = 0; col < c.cols; col++) {
        real *column = entry(c, 0, col);
        for (int64_t row = shape_top(shape, col); row < shape_bottom(shape, col, c.rows); row++)
            column[row] = beta == 0 ? 0 : (real)beta * column[row];
    }
}

void TYPED(view_add)(struct view c, enum shape shape, struct view x)
{
    if (!view_is_column_major(c)) {
        c = view_transposed(c);
        x = view_transposed(x);
        shape = shape_transposed(shape);
    }
    for (int64_t col = 0; col < c.cols; col++)
        for (int64_t row = shape_top(shape, col); row < shape_bottom(shape, col, c.rows); row++)
            *entry(c, row, col) += *entry(x, row, col);
}
