/* Matrices as random ragged tiled views in any precision, each with a plain copy of its entries. */
#ifndef STARATA_TESTS_CODELETS_SAMPLES_H
#define STARATA_TESTS_CODELETS_SAMPLES_H

#include "codelets/kernels/matrix/product.h"

enum { FLOATING_TYPES = PRECISION_COMPLEX_DOUBLE + 1 };

struct form {
    enum precision precision;
    int64_t rows, cols;
    bool by_columns;
    int most_pieces;  /* along each edge, up to TILED_VIEW_EDGE */
    enum shape shape; /* pieces wholly outside it get no data */
};

struct sample {
    struct view pieces[TILED_VIEW_EDGE * TILED_VIEW_EDGE];
    int grid_rows, grid_cols;
    int64_t rows, cols;
    double complex *entries; /* column after column */
};

typedef double complex entry_fn(int64_t row, int64_t col, uint64_t *seed);

/* A real sample takes the real parts. Padding is NaN. */
void sample_draw(struct sample *sample, struct form form, entry_fn *draw, uint64_t *seed);
void sample_free(const struct sample *sample);

struct tiled_view sample_view(const struct sample *sample);

/* Counts the pieces' entries that differ from `entries`, and the padding that is not NaN. */
int64_t sample_differences(const struct sample *sample);

/* The table of scales for samples that lie one below the other. */
struct view table_create(const struct sample *samples, int count);
void table_free(struct view table);

double complex view_get(struct view v, int64_t row, int64_t col);
void view_set(struct view v, int64_t row, int64_t col, double complex z);

#endif
