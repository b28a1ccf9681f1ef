/* Leads each block from the reader through centring to the product, and finishes the result. */
#include "tools/gram/job.h"

#include "tools/command.h"
#include "tools/gram/budget.h"
#include "tools/gram/progress.h"
#include "tools/gram/statistics.h"
#include "tools/gram/stream.h"
#include "tools/gram/strips.h"

#include <float.h>
#include <inttypes.h>

#include <math.h>
#include <stdlib.h>

/* In roundoffs: four times the library's bound, since the check's figure is a random estimate. */
enum { CHECK_LIMIT = 2048 };

static const char *path_of(const struct job *job)
{
    return job->reader.in.path;
}

/* ---- Opening ---- */

/* The result for so many variables, with no data. */
static struct matrix result_shape(const struct job *job, int64_t n)
{
    const struct matrix *a = &job->reader.shape;
    const int precision = job->request->precision;
    return (struct matrix){
        .rows = n,
        .cols = n,
        .single = precision == PRECISION_AUTO ? a->single : precision == PRECISION_SINGLE,
        .is_complex = a->is_complex,
        .names = a->names,
    };
}

/* AAᵀ is BᵀB for B = Aᵀ, whose first row needs the whole file. */
static bool transpose_input(struct job *job)
{
    struct reader *r = &job->reader;
    const struct matrix c = result_shape(job, larger(r->shape.rows, 0));
    const int64_t too_many =
        (int64_t)sqrt((double)memory_size() / (double)matrix_entry_size(&c)) + 1;
    if (!matrix_fits(&c, 0, path_of(job), "the result") || !reader_hold(r, too_many))
        return false;
    if (r->shape.rows == 0 || r->shape.rows >= too_many) {
        complain("%s: with --aat the rows must number from 1 to %" PRId64
                 ", for the result to fit in memory",
                 path_of(job), too_many - 1);
        return false;
    }
    reader_transpose(r);
    return true;
}

/* The bytes of A that stay in memory throughout. The system can drop mapped pages at any time. */
static double held_bytes(const struct reader *r)
{
    return (r->is_held || !r->streams) && !r->held.mapping ? matrix_bytes(&r->shape) : 0;
}

static bool allocate_sums(struct job *job)
{
    const int64_t width = job->product.c.cols * matrix_parts(&job->product.c);
    job->strip = calloc((size_t)width * STRIP_ROWS, sizeof *job->strip);
    if (job->strip && means_create(&job->means, width) && means_create(&job->block_means, width) &&
        (!job->request->check || check_create(&job->check, &job->product)))
        return true;
    complain("%s: memory ran out", path_of(job));
    return false;
}

bool job_open(struct job *job, starata_context *ctx, const struct request *request)
{
    *job = (struct job){.request = request};
    struct reader *r = &job->reader;
    const struct matrix *a = &r->shape;
    if (!reader_open(r, request->in, &request->choices))
        return false;
    if (a->is_complex && request->no_conjugate && request->statistic == CORRELATION) {
        complain("%s: complex correlations need the conjugate; leave out --no-conjugate",
                 path_of(job));
        return false;
    }
    if ((!r->streams && !matrix_fits(a, 0, path_of(job), "the matrix")) ||
        (request->aat && !transpose_input(job)))
        return false;

    const struct matrix c = result_shape(job, a->cols);
    job->copies = request->statistic != GRAM || c.single != a->single;
    job->copy = c;
    job->copy.rows = 0;
    job->product = (struct product){
        .ctx = ctx,
        .c = c,
        .conjugate = !a->is_complex || request->no_conjugate ? CONJUGATE_NONE
                     : request->aat                          ? CONJUGATE_RIGHT
                                                             : CONJUGATE_LEFT,
        .by_columns = a->by_columns && !job->copies,
    };
    return product_allocate(&job->product, held_bytes(r), path_of(job)) && allocate_sums(job);
}

void job_close(struct job *job)
{
    free(job->strip);
    free(job->block_means.origin);
    free(job->copy.data);
    check_destroy(&job->check);
    free(job->means.origin);
    product_free(&job->product);
    reader_close(&job->reader);
}

/* ---- Summing ---- */

/* Returns false if a value is too large for a float. */
static bool store_row(struct matrix *copy, int64_t row, const double *values,
                      const struct means *means)
{
    const int64_t first = matrix_index(copy, row, 0);
    bool overflows = false;
    for (int64_t i = 0; i < copy->cols * matrix_parts(copy); i++) {
        const double value = means ? centred(means, i, values[i]) : values[i];
        overflows |= copy->single && fabs(value) > FLT_MAX && isfinite(value);
        matrix_set(copy, first + i, value);
    }
    return !overflows;
}

static bool refuse_overflow(const struct job *job)
{
    complain("%s: a value is beyond single precision; give --precision double", path_of(job));
    return false;
}

/* Centres in double precision before it rounds to single, so that large means do no harm. */
static bool copy_block(struct job *job, const struct matrix *block, struct matrix *copy)
{
    const struct means *means = job->request->statistic == GRAM ? NULL : &job->block_means;
    /* The first block is the largest. */
    job->copy.rows = larger(job->copy.rows, block->rows + 1);
    if (!job->copy.data && !matrix_allocate(&job->copy, 0, path_of(job), "a block"))
        return false;
    *copy = matrix_rows(&job->copy, 0, block->rows + (means && job->means.rows > 0));

    if (means)
        means_of_block(&job->block_means, block, job->strip);
    bool ok = true;
    for (int64_t row = 0; row < block->rows; row++)
        ok &= store_row(copy, row, unpacked_row(block, row, job->strip), means);
    if (means)
        means_join(&job->means, means, job->strip);
    if (copy->rows > block->rows)
        ok &= store_row(copy, block->rows, job->strip, NULL);
    return ok || refuse_overflow(job);
}

bool job_add(struct job *job, const struct matrix *block)
{
    if (job->request->check)
        check_add(&job->check, block, job->strip);
    return product_add(&job->product, block);
}

bool job_join_means(struct job *job, const struct means *other)
{
    if (other->rows == 0)
        return true;
    struct matrix row = matrix_rows(&job->copy, 0, 1);
    means_join(&job->means, other, job->strip);
    return (store_row(&row, 0, job->strip, NULL) || refuse_overflow(job)) && job_add(job, &row);
}

static bool consume(void *context, const struct block *block)
{
    struct job *job = context;
    struct matrix ready = block->m;
    if ((job->copies && !copy_block(job, &block->m, &ready)) ||
        !(job->add ? job->add : job_add)(job, &ready))
        return false;
    job->rows += block->m.rows;
    progress_report(block->progress, job->rows);
    return true;
}

bool job_sum(struct job *job)
{
    const struct matrix *c = &job->product.c;
    const double left = (double)memory_size() - matrix_bytes(c) - held_bytes(&job->reader);
    const int64_t rows = rows_in_block(&job->reader, fmin(job->request->memory, left),
                                       job->copies ? matrix_bytes(c) / (double)c->rows : 0);
    progress_start();
    const bool ok = rows > 0 && stream_blocks(&job->reader, rows, consume, job);
    progress_stop();
    product_settle(&job->product);
    return ok;
}

/* ---- Finishing ---- */

static bool passes_check(const struct job *job)
{
    const struct matrix *c = &job->product.c;
    const double error = check_error(&job->check, c);
    const double roundoffs = error / ((c->single ? FLT_EPSILON : DBL_EPSILON) / 2);
    const bool ok = roundoffs <= CHECK_LIMIT;
    if (isnan(error))
        complain("check failed: the result holds nan or inf, so it cannot be verified");
    else
        complain("check %s: the relative error is %.2g, or %.3g roundoffs of %d allowed",
                 ok ? "passed" : "failed", error, roundoffs, CHECK_LIMIT);
    return ok;
}

bool job_finish(struct job *job)
{
    const enum statistic statistic = job->request->statistic;
    if (statistic >= COVARIANCE && job->rows < 2) {
        complain("%s: a covariance or correlation needs at least 2 %s", path_of(job),
                 job->request->aat ? "columns" : "rows");
        return false;
    }
    product_mirror(&job->product);
    if (job->request->check && !passes_check(job))
        return false;
    if (statistic == COVARIANCE)
        scale_to_covariance(&job->product.c, job->rows);
    return statistic != CORRELATION || scale_to_correlation(&job->product.c, path_of(job));
}
