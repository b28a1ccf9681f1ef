/* C = Σ BᴴB over blocks B of rows: a triangle while it is summed, and then the full matrix. */
#ifndef STARATA_TOOLS_GRAM_PRODUCT_H
#define STARATA_TOOLS_GRAM_PRODUCT_H

#include "tools/formats/matrix.h"

#include <starata.h>

/* Which factor of BᵀB is conjugated. For AAᴴ, B is Aᵀ and it is the right one. */
enum conjugate { CONJUGATE_NONE, CONJUGATE_LEFT, CONJUGATE_RIGHT };

struct product {
    starata_context *ctx;
    struct matrix c; /* in C's order; the sums are in its upper triangle, and the rest is zero */
    enum conjugate conjugate;
    bool by_columns; /* the order of all blocks */
    int64_t blocks;  /* added so far */
};

/* Allocates p->c, which is to be freed with free(), beside `held` bytes. False after a message. */
bool product_allocate(struct product *p, double held, const char *path);

/* C += blockᴴ·block, for a block of C's type. Returns false after a message. */
bool product_add(struct product *p, const struct matrix *block);

/* Fills the lower triangle, after the last block. */
void product_mirror(struct product *p);

#endif
