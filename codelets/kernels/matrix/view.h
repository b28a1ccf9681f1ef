/* A strided window on a matrix that someone else owns. */
#ifndef STARATA_KERNELS_MATRIX_VIEW_H
#define STARATA_KERNELS_MATRIX_VIEW_H

#include "codelets/kernels/matrix/sizes.h"
#include "codelets/kernels/matrix/types.h"

#include <stddef.h>

/* Which entries of a square destination exist. The diagonal belongs to both triangles. */
enum shape { SHAPE_FULL, SHAPE_LOWER, SHAPE_UPPER };

/* Entry (i, j) is i·rs + j·cs elements past `data`. One of the steps is 1. */
struct view {
    void *data;
    enum precision precision;
    int64_t rows, cols;
    int64_t rs, cs;
};

struct region {
    int64_t row, col, rows, cols;
};

static inline enum shape shape_transposed(enum shape shape)
{
    if (shape == SHAPE_FULL)
        return shape;
    return shape == SHAPE_LOWER ? SHAPE_UPPER : SHAPE_LOWER;
}

static inline bool shape_has(enum shape shape, int64_t row, int64_t col)
{
    return shape == SHAPE_FULL || (shape == SHAPE_LOWER ? row >= col : row <= col);
}

/* The rows that the shape has in a column are [top, bottom). */
static inline int64_t shape_top(enum shape shape, int64_t col)
{
    return shape == SHAPE_LOWER ? col : 0;
}

static inline int64_t shape_bottom(enum shape shape, int64_t col, int64_t rows)
{
    return shape == SHAPE_UPPER ? min64(col + 1, rows) : rows;
}

/* A triangle is square. */
static inline double shape_entries(enum shape shape, int64_t rows, int64_t cols)
{
    return (double)rows * (shape == SHAPE_FULL ? (double)cols : (double)(cols + 1) / 2);
}

/* An array whose contiguous lines, columns or rows, start `ld` elements apart. */
static inline struct view view_of(void *data, enum precision precision, int64_t rows, int64_t cols,
                                  int64_t ld, bool by_columns)
{
    return (struct view){data, precision, rows, cols, by_columns ? 1 : ld, by_columns ? ld : 1};
}

static inline struct view view_transposed(struct view v)
{
    return (struct view){v.data, v.precision, v.cols, v.rows, v.cs, v.rs};
}

static inline void *view_at(struct view v, int64_t row, int64_t col)
{
    return (char *)v.data + (row * v.rs + col * v.cs) * element_size(v.precision);
}

/* The rows×cols window whose corner is (row, col), cut off at the edges of `v`. */
static inline struct view view_window(struct view v, int64_t row, int64_t col, int64_t rows,
                                      int64_t cols)
{
    v.rows = max64(0, min64(rows, v.rows - row));
    v.cols = max64(0, min64(cols, v.cols - col));
    if (v.data && v.rows > 0 && v.cols > 0)
        v.data = view_at(v, row, col);
    return v;
}

static inline bool view_is_empty(struct view v)
{
    return v.rows == 0 || v.cols == 0;
}

static inline bool views_are_same(struct view x, struct view y)
{
    return x.data == y.data && x.rows == y.rows && x.cols == y.cols && x.rs == y.rs && x.cs == y.cs;
}

static inline bool view_is_column_major(struct view v)
{
    return v.rs == 1 && v.cs >= v.rows;
}

/* The distance between the view's contiguous lines: the BLAS's leading dimension. */
static inline int64_t view_ld(struct view v)
{
    return view_is_column_major(v) ? v.cs : v.rs;
}

#endif
