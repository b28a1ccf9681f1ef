/* Walks over a block of any type and order as rows of doubles, with complex parts side by side. */
#ifndef STARATA_TOOLS_GRAM_STRIPS_H
#define STARATA_TOOLS_GRAM_STRIPS_H

#include "tools/formats/matrix.h"

/* A cache line of floats, so that a block by columns has each of its lines fetched once. */
enum { STRIP_ROWS = 16 };

/* `strip` has room for STRIP_ROWS rows. The result lasts until the next call, for the next row. */
static inline const double *unpacked_row(const struct matrix *block, int64_t row, double *strip)
{
    if (!block->single && !block->bytes && !block->by_columns)
        return (const double *)block->data + matrix_index(block, row, 0);
    if (row % STRIP_ROWS == 0) {
        const struct matrix rows = matrix_rows(block, row, smaller(STRIP_ROWS, block->rows - row));
        matrix_unpack(&rows, strip);
    }
    return strip + row % STRIP_ROWS * block->cols * matrix_parts(block);
}

#endif
