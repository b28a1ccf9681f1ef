/* Finds and joins column means without cancellation. */
#include "tools/gram/means.h"

#include "tools/gram/strips.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Enough to bring the origin near the mean, even if one of them is an outlier. */
enum { ROWS_FOR_ORIGIN = 256 };

bool means_create(struct means *means, int64_t width)
{
    double *numbers = calloc(2 * (size_t)width, sizeof *numbers);
    *means = (struct means){width, 0, numbers, numbers ? numbers + width : NULL};
    return numbers != NULL;
}

static void find_offsets(struct means *means, const struct matrix *block, const double *factors,
                         double *strip)
{
    memset(means->offset, 0, (size_t)means->width * sizeof *means->offset);
    for (int64_t row = 0; row < block->rows; row++) {
        const double *values = unpacked_row(block, row, strip);
        for (int64_t i = 0; i < means->width; i++)
            means->offset[i] += values[i] * factors[i] - means->origin[i];
    }
    for (int64_t i = 0; i < means->width; i++)
        means->offset[i] /= (double)block->rows;
}

void means_of_block(struct means *means, const struct matrix *block, const double *factors,
                    double *strip)
{
    /* Starting from one of its values makes a constant column exactly zero. */
    const struct matrix first = matrix_rows(block, 0, 1);
    const struct matrix top = matrix_rows(block, 0, smaller(block->rows, ROWS_FOR_ORIGIN));
    matrix_unpack(&first, means->origin);
    for (int64_t i = 0; i < means->width; i++)
        means->origin[i] *= factors[i];
    find_offsets(means, &top, factors, strip);
    for (int64_t i = 0; i < means->width; i++)
        means->origin[i] += means->offset[i];
    find_offsets(means, block, factors, strip);
    means->rows = block->rows;
}

void means_shift(struct means *means, const int *shifts, int64_t parts)
{
    for (int64_t i = 0; i < means->width; i++) {
        means->origin[i] = ldexp(means->origin[i], shifts[i / parts]);
        means->offset[i] = ldexp(means->offset[i], shifts[i / parts]);
    }
}

void means_join(struct means *means, const struct means *other, double *row)
{
    if (means->rows == 0)
        memcpy(means->origin, other->origin, 2 * (size_t)means->width * sizeof *row);
    const double share = (double)other->rows / (double)larger(means->rows + other->rows, 1);
    const double weight = sqrt((double)means->rows * share);
    for (int64_t i = 0; i < means->width; i++) {
        const double gap =
            (other->origin[i] - means->origin[i]) + (other->offset[i] - means->offset[i]);
        row[i] = weight * gap;
        means->offset[i] += share * gap;
    }
    means->rows += other->rows;
}
