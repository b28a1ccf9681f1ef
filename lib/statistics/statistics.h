/* An accumulator's state, and the way of one block through its scales and means to the sums. */
#ifndef STARATA_LIB_STATISTICS_STATISTICS_H
#define STARATA_LIB_STATISTICS_STATISTICS_H

#include "lib/statistics/means.h"
#include "lib/statistics/pairs.h"
#include "lib/statistics/sums.h"

struct starata_accumulator {
    starata_context *ctx;
    struct settings settings; /* of the call at hand */
    struct sums sums;         /* with pairs, only those of the last block, in double */
    enum precision type;      /* of the results, or double if those are integers */
    enum precision result;
    bool owns_sums;
    bool centres;
    bool spoiled;         /* a failure has left it with a part of a batch */
    struct scales scales; /* of the columns, if they are centred */
    struct means means;   /* of the summed rows, likewise, and in those scales */
    struct pairs pairs;   /* in place of the means, if values may be missing */

    /* Thin batches that are not yet summed, by rows. */
    struct rows waiting;
    struct room gathered, gathered_weights;

    /* For the block at hand. */
    struct means block_means;
    struct scales block_scales;
    double *gap;       /* two for each real number of a row */
    struct room roots; /* of its weights */
    struct room copy;  /* that the hooks see */
    struct room wide;  /* its integers as doubles, or else the product of its bytes */
};

/* Without hooks and without data in form->sums, it allocates them. */
int statistics_create(starata_context *ctx, const struct statistics_form *form,
                      starata_accumulator **made);
void statistics_destroy(starata_accumulator *acc);

static inline bool is_pairwise(const starata_accumulator *acc)
{
    return acc->pairs.at;
}

/* Whether weights may have any signs. */
static inline bool takes_any_weights(const starata_accumulator *acc)
{
    return acc->sums.hooks && !acc->centres;
}

/* Brings all that it holds to the scales that are wanted. */
void statistics_adopt_scales(starata_accumulator *acc);

/* Takes in acc->block_means, which are in acc->block_scales. It leaves them in its own scales, as
 * the point on which to centre the block, which is acc->gap from its means. */
int statistics_join_block(starata_accumulator *acc);

int statistics_add_block(starata_accumulator *acc, struct rows block);

/* Makes it the accumulator of other rows too, whose centred product is in its sums already. */
int statistics_join_means(starata_accumulator *acc, const struct means *other);

#endif
