/* A strided window on a matrix that someone else owns, and the arithmetic on sizes around it. */
#ifndef STARATA_KERNELS_VIEW_H
#define STARATA_KERNELS_VIEW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum precision { PRECISION_SINGLE, PRECISION_DOUBLE, PRECISION_COUNT };

/* Which entries of a square destination exist. The diagonal belongs to both triangles. */
enum shape { SHAPE_FULL, SHAPE_LOWER, SHAPE_UPPER };

/* Entry (i, j) is i·row_step + j·col_step elements past `data`. One of the steps is 1. */
struct view {
    void *data;
    enum precision precision;
    int64_t rows, cols;
    int64_t row_step, col_step;
};

static inline int64_t min64(int64_t x, int64_t y)
{
    return x < y ? x : y;
}

static inline int64_t max64(int64_t x, int64_t y)
{
    return x > y ? x : y;
}

static inline int64_t divide_up(int64_t x, int64_t unit)
{
    return x / unit + (x % unit > 0);
}

static inline int64_t round_up(int64_t x, int64_t unit)
{
    return divide_up(x, unit) * unit;
}

/* The size of the fewest equal pieces of x that keep to `most`, as a multiple of `unit`. */
static inline int64_t even_piece(int64_t x, int64_t most, int64_t unit)
{
    return round_up(divide_up(x, divide_up(x, most)), unit);
}

static inline int64_t element_size(enum precision precision)
{
    return precision == PRECISION_SINGLE ? sizeof(float) : sizeof(double);
}

static inline enum shape shape_transposed(enum shape shape)
{
    if (shape == SHAPE_FULL)
        return shape;
    return shape == SHAPE_LOWER ? SHAPE_UPPER : SHAPE_LOWER;
}

static inline struct view view_transposed(struct view v)
{
    return (struct view){v.data, v.precision, v.cols, v.rows, v.col_step, v.row_step};
}

/* The rows×cols window whose corner is (row, col), cut off at the edges of `v`. */
static inline struct view view_window(struct view v, int64_t row, int64_t col, int64_t rows,
                                      int64_t cols)
{
    v.rows = max64(0, min64(rows, v.rows - row));
    v.cols = max64(0, min64(cols, v.cols - col));
    if (v.rows > 0 && v.cols > 0)
        v.data = (char *)v.data + (row * v.row_step + col * v.col_step) * element_size(v.precision);
    return v;
}

static inline bool view_is_empty(struct view v)
{
    return v.rows == 0 || v.cols == 0;
}

static inline bool view_is_column_major(struct view v)
{
    return v.row_step == 1 && v.col_step >= v.rows;
}

/* The distance between the view's contiguous lines: the BLAS's leading dimension. */
static inline int64_t view_leading(struct view v)
{
    return view_is_column_major(v) ? v.col_step : v.row_step;
}

#endif
