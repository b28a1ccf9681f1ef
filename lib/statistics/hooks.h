/*
 * What `starata gram` adds to an accumulator, to check it and to run it across ranks. The table is
 * exported for that command alone, and is no interface.
 */
#ifndef STARATA_LIB_STATISTICS_HOOKS_H
#define STARATA_LIB_STATISTICS_HOOKS_H

#include "lib/starata.h"

#include <stdbool.h>

/* Bytes are multiplied so much faster that a block needs so many times the rows. */
enum { BYTES_FACTOR = 8 };

/* A matrix in memory, or a view of some of its rows. */
struct dense {
    int64_t rows, cols;
    bool single;     /* floats, and not doubles */
    bool by_columns; /* Fortran's order, and not C's */
    bool is_complex; /* an entry has two parts, real and imaginary */
    void *data;
    int64_t stride;        /* entries from one row or column to the next */
    const double *weights; /* one for each row, or NULL */
    starata_type bytes;    /* if that is the entries' type, and otherwise 0 */
};

/* A call's status after a hook has stopped it. The library then has no message. */
enum { STOPPED_BY_HOOK = 1 };

/* Each hook may be NULL. With hooks, each batch is one block, even if it is thin or empty.
 * If it is not centred, its weights may have any signs. */
struct statistics_hooks {
    void *owner;
    /* May raise the exponents of the n scales that a block wants. False stops the call. */
    bool (*share_scales)(void *owner, int *exponents);
    /* Each column of the blocks so far now counts as multiplied by 2^shift. */
    void (*shifted)(void *owner, const int *shifts);
    /* Sees a block as it is multiplied, which is a copy by rows if it is centred or converted.
     * Returns the rows to make calls for, or -1 to stop. */
    int64_t (*take)(void *owner, const struct dense *block);
    /* Stands for the library's syrk or herk, into the upper triangle of the sums. `d` has the
     * block's weights in its precision, or is NULL. It needs `take`. Bytes must come with no
     * weights and no centring. */
    int (*multiply)(void *owner, const struct dense *block, const void *d, float beta);
    /* Is called when the result is the full product of the blocks, before it is scaled. */
    bool (*inspect)(void *owner);
};

struct statistics_form {
    /* Square, by rows, of zeros, and with no padding. It has no data on a rank that holds no
     * result. It may take the last result itself. */
    struct dense sums;
    bool centres;
    bool hermitian;
    const struct statistics_hooks *hooks; /* NULL, or read at each use */
    bool pairwise;                        /* which takes no hooks */
};

struct statistics_table {
    int (*create)(starata_context *ctx, const struct statistics_form *form,
                  starata_accumulator **acc);
    /* The means are two numbers for each real number of a row, and one more. */
    void (*get_means)(const starata_accumulator *acc, double *means);
    /* Makes it the accumulator of other rows too, whose centred product is in its sums already. */
    int (*join_means)(starata_accumulator *acc, const double *means);
};

STARATA_API extern const struct statistics_table starata_accumulator_table;

static inline starata_type dense_type(const struct dense *m)
{
    if (m->bytes)
        return m->bytes;
    if (m->is_complex)
        return m->single ? STARATA_COMPLEX_FLOAT : STARATA_COMPLEX_DOUBLE;
    return m->single ? STARATA_FLOAT : STARATA_DOUBLE;
}

static inline starata_layout dense_layout(const struct dense *m)
{
    return m->by_columns ? STARATA_COL_MAJOR : STARATA_ROW_MAJOR;
}

#endif
