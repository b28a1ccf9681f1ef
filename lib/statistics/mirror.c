/* A share of the pass is a band of the lower triangle's columns, which it copies square by square.
 */
#include "lib/statistics/mirror.h"

#include "codelets/kernels/matrix/update.h"
#include "runtime/driver/pass.h"

#include <string.h>

enum {
    /* In entries. A square of this edge stays in the first-level cache. */
    EDGE = 32,
    /* A band goes square by square along its columns, so its pages stay in the TLB. */
    BAND_COLS = 4 * EDGE,
};

struct mirroring {
    void (*on_square)(const struct mirroring *m, int64_t row, int64_t col);
    struct view lower, c;
    enum conjugated conjugated;
    double complex beta;
};

/*
 * Goes through a small square of its own, since the lines of C may lie a power of two apart and
 * evict each other. Each caller gives a constant size, which makes the copies single moves.
 */
static inline __attribute__((always_inline)) void transpose_square(struct view from, struct view to,
                                                                   enum shape shape, size_t size)
{
    char square[EDGE][EDGE * sizeof(double[2])];
    for (int64_t j = 0; j < from.cols; j++)
        // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): only a plan's views lack data
        memcpy(square[j], (char *)from.data + (size_t)(j * from.cs) * size,
               (size_t)from.rows * size);
    for (int64_t j = 0; j < to.cols; j++) {
        char *column = (char *)to.data + (size_t)(j * to.cs) * size;
        for (int64_t i = shape_top(shape, j); i < shape_bottom(shape, j, to.rows); i++)
            memcpy(column + (size_t)i * size, square[i] + (size_t)j * size, size);
    }
}

/* Within the shape of `to`. Both are by columns, or both by rows. */
static void transpose(struct view from, struct view to, enum shape shape, bool by_columns)
{
    if (!by_columns)
        transpose(view_transposed(from), view_transposed(to), shape_transposed(shape), true);
    else if (element_size(to.precision) == sizeof(float))
        transpose_square(from, to, shape, sizeof(float));
    else if (element_size(to.precision) == sizeof(double))
        transpose_square(from, to, shape, sizeof(double));
    else
        transpose_square(from, to, shape, sizeof(double[2]));
}

/* 0 − x never gives −0. */
static void conjugate(struct view x, enum shape shape)
{
    for (int64_t j = 0; j < x.cols; j++) {
        for (int64_t i = shape_top(shape, j); i < shape_bottom(shape, j, x.rows); i++) {
            const int64_t imaginary = 2 * (i * x.rs + j * x.cs) + 1;
            if (x.precision == PRECISION_COMPLEX_SINGLE)
                ((float *)x.data)[imaginary] = 0 - ((float *)x.data)[imaginary];
            else
                ((double *)x.data)[imaginary] = 0 - ((double *)x.data)[imaginary];
        }
    }
}

static void copy_square(const struct mirroring *m, int64_t row, int64_t col)
{
    const struct view below = view_window(m->c, row, col, EDGE, EDGE);
    const struct view above = view_window(m->c, col, row, EDGE, EDGE);
    transpose(below, above, row == col ? SHAPE_UPPER : SHAPE_FULL, view_is_column_major(m->c));
    if (m->conjugated == CONJUGATED_LOWER)
        conjugate(below, row == col ? SHAPE_LOWER : SHAPE_FULL);
    if (m->conjugated == CONJUGATED_UPPER)
        conjugate(above, row == col ? SHAPE_UPPER : SHAPE_FULL);
}

static void update(const struct mirroring *m, int64_t row, int64_t col, struct view x)
{
    const struct view to = view_window(m->c, row, col, EDGE, EDGE);
    view_scale(to, SHAPE_FULL, m->beta, false);
    view_add(to, SHAPE_FULL, x);
}

static void add_square(const struct mirroring *m, int64_t row, int64_t col)
{
    const struct view below = view_window(m->lower, row, col, EDGE, EDGE);
    if (row == col) {
        copy_square(&(struct mirroring){.c = m->lower, m->conjugated}, row, col);
    } else {
        double complex room[EDGE * EDGE];
        const bool by_columns = view_is_column_major(m->lower);
        const struct view above =
            view_of(room, below.precision, below.cols, below.rows, EDGE, by_columns);
        transpose(below, above, SHAPE_FULL, by_columns);
        if (m->conjugated == CONJUGATED_UPPER)
            conjugate(above, SHAPE_FULL);
        update(m, col, row, above);
    }
    update(m, row, col, below);
}

static void mirror_band(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct mirroring *m = state;
    const int64_t band = index * BAND_COLS;
    for (int64_t row = band; row < m->c.rows; row += EDGE)
        for (int64_t col = band; col <= row && col < band + BAND_COLS; col += EDGE)
            m->on_square(m, row, col);
}

static void run(const struct settings *settings, struct mirroring m)
{
    const double bytes = (double)m.c.rows * (double)m.c.cols * (double)element_size(m.c.precision);
    pass_run(&(struct pass){"mirror", mirror_band, &m, divide_up(m.c.rows, BAND_COLS), bytes, NULL},
             settings);
}

void mirror_lower(const struct settings *settings, struct view c, enum conjugated conjugated)
{
    run(settings, (struct mirroring){copy_square, .c = c, conjugated});
}

void mirror_add(const struct settings *settings, struct view lower, bool hermitian,
                double complex beta, struct view c)
{
    run(settings, (struct mirroring){add_square, lower, c,
                                     hermitian ? CONJUGATED_UPPER : CONJUGATED_NONE, beta});
}
