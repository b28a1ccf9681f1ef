/* Computes what a request asks for, in three steps. Each returns false after a message. */
#ifndef STARATA_TOOLS_GRAM_JOB_H
#define STARATA_TOOLS_GRAM_JOB_H

#include "tools/formats/reader.h"
#include "tools/gram/check.h"
#include "tools/gram/means.h"
#include "tools/gram/request.h"

struct job {
    const struct request *request;
    struct reader reader;
    struct product product;
    int64_t rows;       /* summed so far */
    struct means means; /* of those rows, if they are centred */
    struct check check; /* if it is asked for */

    bool copies;        /* blocks are centred or converted, into `copy` */
    struct matrix copy; /* its rows are those that it has room for */
    struct means block_means;
    double *strip; /* for unpacked_row */

    bool (*add)(struct job *job, const struct matrix *block); /* NULL, or what stands for job_add */
};

/* Opens the input, and allocates the result. Close the job in either case. */
bool job_open(struct job *job, starata_context *ctx, const struct request *request);

/* Adds all rows that the reader has left to the means, the check and the settled product. */
bool job_sum(struct job *job);

/* Makes job->product.c the result: mirrors, checks and scales it. */
bool job_finish(struct job *job);

void job_close(struct job *job);

/* Adds a block of the product's type and order to the product and the check, as it is. */
bool job_add(struct job *job, const struct matrix *block);

/* Makes the centred product that of these other rows too, whose own it already holds. */
bool job_join_means(struct job *job, const struct means *other);

#endif
