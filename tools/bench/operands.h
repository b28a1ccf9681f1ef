/*
 * A workload's matrices in memory. An array, a tile and a rank's local array are all one thing
 * here: a part of a block-cyclic matrix.
 */
#ifndef STARATA_BENCH_OPERANDS_H
#define STARATA_BENCH_OPERANDS_H

#include "tools/bench/workload.h"

/* Block-cyclic: blocks of rows, or of columns, go to `parts` parts in turn. */
struct distribution {
    int64_t block; /* 0 for one block a part, all about as large */
    int parts;     /* 0 for one part a block, and all of them here */
    int part;
};

struct layout {
    struct distribution down, across;
};

/* A column-major array. */
struct array {
    struct layout layout;
    int rows, cols, ld;
    void *data, *memory;
};

/* A matrix as it is stored, by columns. Its arrays are listed by columns too. */
struct operand {
    int rows, cols;
    bool transposed; /* its rows are the columns of the workload's matrix */
    int arrays_down, arrays_across;
    struct array *array;
};

enum { MAX_RESULTS = 2 };

/* `b` has no arrays unless the workload is a gemm. */
struct operands {
    struct operand a, b, c[MAX_RESULTS];
};

extern const struct layout whole_array;

/* Generates A and B. Returns an exit code; free `operands` in either case. */
int operands_make(struct operands *operands, const struct workload *work, struct layout input,
                  struct layout result, int results);
void operands_free(struct operands *operands);

/* B, or else A. */
const struct operand *operands_second(const struct operands *operands);

int64_t operand_arrays(const struct operand *operand);

/* The index of a tile, by its position in the workload's matrix. */
int64_t operand_tile(const struct operand *operand, struct position tile);

/* With NaN, so that an entry left unwritten shows, or with zeros for an update. */
void operand_clear(const struct workload *work, const struct operand *c);

/*
 * The error e of this rank's part of a result: over sampled entries, and the one that differs most
 * from `other`, which is laid out alike and may be `c` itself. A NaN gives infinity.
 */
double operand_error(const struct workload *work, const struct operand *c,
                     const struct operand *other);

#endif
