/* Computes what an invocation asks for, in three steps. Each returns false after a message. */
#ifndef STARATA_TOOLS_GRAM_PIPELINE_H
#define STARATA_TOOLS_GRAM_PIPELINE_H

#include "lib/statistics/hooks.h"
#include "tools/formats/reader.h"
#include "tools/gram/check.h"
#include "tools/gram/invocation.h"
#include "tools/gram/weights.h"

struct pipeline {
    const struct invocation *invocation;
    starata_context *ctx;
    struct reader reader;
    struct weights weights;
    bool is_weighted; /* the product is, and not its centred rows */
    struct matrix c;  /* the accumulator's sums, and at last the result, in C's order */
    enum conjugate conjugate;
    bool copies;     /* the blocks are centred or converted, for the hooks in a copy */
    bool by_columns; /* their order as it multiplies them */
    int64_t rows;    /* summed so far */

    starata_accumulator *accumulator;
    struct statistics_hooks hooks; /* their owner is the pipeline */
    struct check check;            /* if it is asked for */
    int32_t *residues;             /* of a block, under a modulus, which needs no accumulator */
    double *strip;                 /* for unpacked_row */
};

/* Opens the input, and allocates the result. Close the pipeline in either case. */
bool pipeline_open(struct pipeline *p, starata_context *ctx, const struct invocation *invocation);

/* Adds all rows that the reader has left to the accumulator and the check. */
bool pipeline_sum(struct pipeline *p);

/* Makes p->c the result: mirrors, checks and scales it. */
bool pipeline_finish(struct pipeline *p);

void pipeline_close(struct pipeline *p);

/* Gives it a new accumulator for p->c, which may have no data, and the hooks of one process. */
bool pipeline_start(struct pipeline *p, bool centres);

/* Adds a block, which may have no rows, to the accumulator. `weights` may be NULL. */
bool pipeline_add(struct pipeline *p, const struct matrix *block, const double *weights);

/* Whether a status of the accumulator is a success. A hook that stopped it has said why. */
bool pipeline_succeeds(int status);

static const starata_type types_of_bytes[] = {0, STARATA_INT8, STARATA_UINT8, STARATA_BOOL};

static inline struct dense dense_of_matrix(const struct matrix *m)
{
    return (struct dense){m->rows,          m->cols,       m->single,
                          m->by_columns,    m->is_complex, m->data,
                          matrix_stride(m), NULL,          types_of_bytes[m->bytes]};
}

static inline struct matrix matrix_of_dense(const struct dense *m)
{
    enum byte_kind bytes = NO_BYTES;
    while (types_of_bytes[bytes] != m->bytes)
        bytes++;
    return (struct matrix){m->rows, m->cols,   m->single, m->by_columns, m->is_complex,
                           m->data, m->stride, NULL,      bytes};
}

#endif
