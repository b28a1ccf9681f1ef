/* Computes what a request asks for, in three steps. Each returns false after a message. */
#ifndef STARATA_TOOLS_GRAM_PIPELINE_H
#define STARATA_TOOLS_GRAM_PIPELINE_H

#include "tools/formats/reader.h"
#include "tools/gram/check.h"
#include "tools/gram/means.h"
#include "tools/gram/request.h"
#include "tools/gram/scales.h"

struct pipeline {
    const struct request *request;
    struct reader reader;
    struct product product;
    int64_t rows;         /* summed so far */
    struct scales scales; /* of the columns, if they are centred */
    struct means means;   /* of those rows, likewise, and in those scales */
    struct check check;   /* if it is asked for */

    bool copies;        /* blocks are centred or converted, into `copy` */
    struct matrix copy; /* its rows are those that it has room for */
    struct means block_means;
    double *strip; /* for unpacked_row */

    bool (*add)(struct pipeline *p, const struct matrix *block); /* if set, replaces pipeline_add */
    bool (*share_scales)(struct scales *s); /* if set, raises s->wanted to those of other ranks */
};

/* Opens the input, and allocates the result. Close the pipeline in either case. */
bool pipeline_open(struct pipeline *p, starata_context *ctx, const struct request *request);

/* Adds all rows that the reader has left to the means, the check and the flushed product. */
bool pipeline_sum(struct pipeline *p);

/* Makes p->product.c the result: mirrors, checks and scales it. */
bool pipeline_finish(struct pipeline *p);

void pipeline_close(struct pipeline *p);

/* Before a block is centred, brings all sums to scales that suit it too. */
bool pipeline_fit_scales(struct pipeline *p, const struct matrix *block);

/* Adds a block of the product's type and order to the product and the check, as it is. */
bool pipeline_add(struct pipeline *p, const struct matrix *block);

/* Makes the centred product that of these other rows too, whose own it already holds. */
bool pipeline_join_means(struct pipeline *p, const struct means *other);

#endif
