/*
 * A job's matrices in memory. An array, a tile and a rank's local array are all one thing here: a
 * part of a block-cyclic matrix.
 */
#ifndef STARATA_BENCH_STOCK_H
#define STARATA_BENCH_STOCK_H

#include "tools/bench/job.h"

/* Blocks of rows, or of columns, go to `parts` parts in turn. */
struct deal {
    int64_t block; /* 0 for one block a part, all about as large */
    int parts;     /* 0 for one part a block, and all of them here */
    int part;
};

struct layout {
    struct deal down, across;
};

/* A column-major array. */
struct piece {
    struct layout layout;
    int rows, cols, ld;
    void *data, *memory;
};

/* A matrix as it is stored, by columns. Its pieces are listed by columns too. */
struct sheet {
    int rows, cols;
    bool transposed; /* its rows are the columns of the job's matrix */
    int pieces_down, pieces_across;
    struct piece *piece;
};

enum { MAX_RESULTS = 2 };

/* `b` has no pieces unless the job is a gemm. */
struct stock {
    struct sheet a, b, c[MAX_RESULTS];
};

extern const struct layout whole_array;

/* Generates the operands. Returns an exit code; the stock is to be freed in either case. */
int stock_make(struct stock *stock, const struct job *job, struct layout operands,
               struct layout result, int results);
void stock_free(struct stock *stock);

/* B, or else A. */
const struct sheet *stock_second(const struct stock *stock);

int64_t sheet_pieces(const struct sheet *sheet);

/* The index of a tile, by its position in the job's matrix. */
int64_t sheet_tile(const struct sheet *sheet, struct position tile);

/* Fills a result with NaN, so that an entry left unwritten shows. */
void sheet_spoil(const struct job *job, const struct sheet *c);

/*
 * The error e of this rank's part of a result: over sampled entries, and the one entry of all where
 * it differs most from `other`, which is laid out alike and may be `c` itself. A NaN gives
 * infinity.
 */
double sheet_error(const struct job *job, const struct sheet *c, const struct sheet *other);

#endif
