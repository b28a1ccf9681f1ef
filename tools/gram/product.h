/* C = Σ BᴴB over blocks B of rows: a triangle while it is summed, and then the full matrix. */
#ifndef STARATA_TOOLS_GRAM_PRODUCT_H
#define STARATA_TOOLS_GRAM_PRODUCT_H

#include "tools/formats/matrix.h"

#include <starata.h>

/* Which factor of BᵀB is conjugated. For AAᴴ, B is Aᵀ and it is the right one. */
enum conjugate { CONJUGATE_NONE, CONJUGATE_LEFT, CONJUGATE_RIGHT };

struct product {
    starata_context *ctx;
    struct matrix c; /* in C's order; once flushed, the upper triangle has the sums, over zeros */
    enum conjugate conjugate;
    bool by_columns; /* the order of all blocks */
    bool started;    /* a block has been added */

    /* Older sums are set aside, in the lower triangle and in `diagonal`, which is one column. */
    bool has_older;
    struct matrix diagonal;
    int64_t recent_rows, recent_calls;

    /* NULL, or what stands for the library's call. A rank that holds no C has no data in `c`. */
    int (*multiply)(const struct product *p, const struct matrix *block, float beta);
};

/* Allocates p->c beside `held` bytes. Returns false after a message. Free it in either case. */
bool product_allocate(struct product *p, double held, const char *path);
void product_free(struct product *p);

/* C += blockᴴ·block, for a block of C's type. Returns false after a message. */
bool product_add(struct product *p, const struct matrix *block);

/* Likewise, in as many calls as a block of `rows` would take, which another rank may have. */
bool product_add_beside(struct product *p, const struct matrix *block, int64_t rows);

/* Brings all sums into the upper triangle, where products of other rows can be added to them. */
void product_flush(struct product *p);

/* Flushes, and fills the lower triangle, after the last block. */
void product_mirror(struct product *p);

#endif
