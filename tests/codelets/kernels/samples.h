/* Random ragged tiled views in any precision, each with a plain copy of its entries. */
#ifndef STARATA_TESTS_CODELETS_TILED_VIEWS_H
#define STARATA_TESTS_CODELETS_TILED_VIEWS_H

#include "codelets/kernels/product.h"

enum { MOST_PIECES = 10 };

struct form {
    enum precision precision;
    int64_t rows, cols;
    bool by_columns;
    int most_pieces;  /* along each edge */
    enum shape shape; /* pieces wholly outside it get no data */
};

struct sample {
    struct view pieces[MOST_PIECES * MOST_PIECES];
    int grid_rows, grid_cols;
    int64_t rows, cols;
    double complex *entries; /* as drawn, column after column */
};

/* Each part of an entry is ±1 or ±2, so sums stay exact even in single. Padding is NaN. */
void sample_draw(struct sample *sample, struct form form, uint64_t *seed);
void sample_free(const struct sample *sample);

/* Zero outside the sample. */
double complex sample_entry(const struct sample *sample, int64_t row, int64_t col);

/* Counts the pieces' entries that differ from `entries`, and the padding that is not NaN. */
int64_t sample_differences(const struct sample *sample);

/* Takes the sample's rows into a table of scales, piece by piece. */
void sample_add_scales(const struct sample *sample, struct view table, bool first);

#endif
