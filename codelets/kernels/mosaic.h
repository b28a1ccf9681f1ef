/* A matrix made of views that lie apart in memory, such as an application's tiles. */
#ifndef STARATA_KERNELS_MOSAIC_H
#define STARATA_KERNELS_MOSAIC_H

#include "codelets/kernels/view.h"

struct mosaic {
    const struct view *pieces; /* borrowed */
    int grid_rows, grid_cols;
    bool transposed; /* whether each piece, and their grid, is to be read transposed */
    enum precision precision;
    int64_t rows, cols;
};

/*
 * Piece (i, j) is pieces[i + j·grid_rows]. Those of a grid row have equal rows, those of a grid
 * column equal columns, and all run the same way in memory. A piece of a destination that is wholly
 * outside its triangle may have no data, but has its precision and size.
 */
static inline struct mosaic mosaic_of(const struct view *pieces, int grid_rows, int grid_cols)
{
    struct mosaic m = {pieces, grid_rows, grid_cols, .precision = pieces->precision};
    for (int i = 0; i < grid_rows; i++)
        m.rows += pieces[i].rows;
    for (int64_t j = 0; j < grid_cols; j++)
        m.cols += pieces[j * grid_rows].cols;
    return m;
}

static inline struct mosaic mosaic_transposed(struct mosaic m)
{
    return (struct mosaic){m.pieces,    m.grid_cols, m.grid_rows, !m.transposed,
                           m.precision, m.cols,      m.rows};
}

static inline struct view mosaic_piece(const struct mosaic *m, int i, int j)
{
    return m->transposed ? view_transposed(m->pieces[j + i * m->grid_cols])
                         : m->pieces[i + j * m->grid_rows];
}

#endif
