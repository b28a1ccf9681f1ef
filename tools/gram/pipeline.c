/* Leads each block from the reader through centring to the product, and finishes the result. */
#include "tools/gram/pipeline.h"

#include "tools/command.h"
#include "tools/formats/progress.h"
#include "tools/gram/budget.h"
#include "tools/gram/range.h"
#include "tools/gram/statistics.h"
#include "tools/gram/stream.h"
#include "tools/gram/strips.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* In roundoffs: four times the library's bound, since the check's figure is a random estimate. */
enum { CHECK_LIMIT = 2048 };

static const char *path_of(const struct pipeline *p)
{
    return p->reader.in.path;
}

/* ---- Opening ---- */

/* The result for so many variables, with no data. */
static struct matrix result_shape(const struct pipeline *p, int64_t n)
{
    const struct matrix *a = &p->reader.shape;
    const int precision = p->request->precision;
    return (struct matrix){
        .rows = n,
        .cols = n,
        .single = precision == PRECISION_AUTO ? a->single : precision == PRECISION_SINGLE,
        .is_complex = a->is_complex,
        .names = a->names,
    };
}

/* AAᵀ is BᵀB for B = Aᵀ, whose first row needs the whole file. */
static bool transpose_input(struct pipeline *p)
{
    struct reader *r = &p->reader;
    const struct matrix c = result_shape(p, larger(r->shape.rows, 0));
    const int64_t too_many =
        (int64_t)sqrt((double)memory_size() / (double)matrix_entry_size(&c)) + 1;
    if (!matrix_fits(&c, 0, path_of(p), "the result") || !reader_hold(r, too_many))
        return false;
    if (r->shape.rows == 0 || r->shape.rows >= too_many) {
        complain("%s: with --aat the rows must number from 1 to %" PRId64
                 ", for the result to fit in memory",
                 path_of(p), too_many - 1);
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

static bool allocate_sums(struct pipeline *p)
{
    const int64_t width = p->product.c.cols * matrix_parts(&p->product.c);
    p->strip = calloc((size_t)width * STRIP_ROWS, sizeof *p->strip);
    if (p->strip && means_create(&p->means, width) && means_create(&p->block_means, width) &&
        scales_create(&p->scales, &p->product.c) &&
        (!p->request->check || check_create(&p->check, &p->product)))
        return true;
    complain("%s: memory ran out", path_of(p));
    return false;
}

bool pipeline_open(struct pipeline *p, starata_context *ctx, const struct request *request)
{
    *p = (struct pipeline){.request = request};
    struct reader *r = &p->reader;
    const struct matrix *a = &r->shape;
    if (!reader_open(r, request->in, &request->choices))
        return false;
    if (a->is_complex && request->no_conjugate && request->statistic == CORRELATION) {
        complain("%s: complex correlations need the conjugate; leave out --no-conjugate",
                 path_of(p));
        return false;
    }
    if ((!r->streams && !matrix_fits(a, 0, path_of(p), "the matrix")) ||
        (request->aat && !transpose_input(p)))
        return false;

    const struct matrix c = result_shape(p, a->cols);
    p->copies = request->statistic != GRAM || c.single != a->single;
    p->copy = c;
    p->copy.rows = 0;
    p->product = (struct product){
        .ctx = ctx,
        .c = c,
        .conjugate = !a->is_complex || request->no_conjugate ? CONJUGATE_NONE
                     : request->aat                          ? CONJUGATE_RIGHT
                                                             : CONJUGATE_LEFT,
        .by_columns = a->by_columns && !p->copies,
    };
    return result_fits(ctx, request, r, &c, held_bytes(r)) &&
           product_allocate(&p->product, held_bytes(r), path_of(p)) && allocate_sums(p);
}

void pipeline_close(struct pipeline *p)
{
    free(p->strip);
    free(p->block_means.origin);
    free(p->copy.data);
    check_destroy(&p->check);
    scales_destroy(&p->scales);
    free(p->means.origin);
    product_free(&p->product);
    reader_close(&p->reader);
}

/* ---- Summing ---- */

/* Returns false if a value is too large for a float. */
static bool store_row(struct matrix *copy, int64_t row, const double *values,
                      const struct means *means, const double *factors)
{
    const int64_t first = matrix_index(copy, row, 0);
    bool overflows = false;
    for (int64_t i = 0; i < copy->cols * matrix_parts(copy); i++) {
        const double value = means ? centred(means, i, values[i] * factors[i]) : values[i];
        overflows |= copy->single && fabs(value) > FLT_MAX && isfinite(value);
        matrix_set(copy, first + i, value);
    }
    return !overflows;
}

bool pipeline_fit_scales(struct pipeline *p, const struct matrix *block)
{
    struct scales *s = &p->scales;
    scales_measure(s, block, p->strip);
    if (p->share_scales && !p->share_scales(s))
        return false;
    if (!scales_adopt(s))
        return true;
    product_flush(&p->product);
    if (p->product.c.data)
        shift_product(&p->product.c, s->shifts);
    means_shift(&p->means, s->shifts, s->parts);
    if (p->request->check)
        check_shift(&p->check, s->shifts);
    return true;
}

static bool reserve_copy(struct pipeline *p, int64_t rows)
{
    if (p->copy.data && rows <= p->copy.rows)
        return true;
    free(p->copy.data);
    p->copy.rows = rows;
    return matrix_allocate(&p->copy, 0, path_of(p), "a block");
}

/* Centres in double precision before it rounds to single, so that large means do no harm. */
static bool copy_block(struct pipeline *p, const struct matrix *block, struct matrix *copy)
{
    const struct means *means = p->request->statistic == GRAM ? NULL : &p->block_means;
    const double *factors = p->scales.factors;
    if (!reserve_copy(p, block->rows + 1) || (means && !pipeline_fit_scales(p, block)))
        return false;
    *copy = matrix_rows(&p->copy, 0, block->rows + (means && p->means.rows > 0));

    if (means)
        means_of_block(&p->block_means, block, factors, p->strip);
    bool ok = true;
    for (int64_t row = 0; row < block->rows; row++)
        ok &= store_row(copy, row, unpacked_row(block, row, p->strip), means, factors);
    if (means)
        means_join(&p->means, means, p->strip);
    if (copy->rows > block->rows)
        store_row(copy, block->rows, p->strip, NULL, NULL);
    if (!ok)
        complain("%s: a value is beyond single precision; give --precision double", path_of(p));
    return ok;
}

bool pipeline_add(struct pipeline *p, const struct matrix *block)
{
    if (p->request->check)
        check_add(&p->check, block, p->strip);
    return product_add(&p->product, block);
}

bool pipeline_join_means(struct pipeline *p, const struct means *other)
{
    if (other->rows == 0)
        return true;
    if (!reserve_copy(p, 1))
        return false;
    struct matrix row = matrix_rows(&p->copy, 0, 1);
    means_join(&p->means, other, p->strip);
    store_row(&row, 0, p->strip, NULL, NULL);
    return pipeline_add(p, &row);
}

static bool consume(void *context, const struct block *block)
{
    struct pipeline *p = context;
    struct matrix ready = block->m;
    if ((p->copies && !copy_block(p, &block->m, &ready)) ||
        !(p->add ? p->add : pipeline_add)(p, &ready))
        return false;
    p->rows += block->m.rows;
    progress_report(block->progress, p->rows);
    return true;
}

bool pipeline_sum(struct pipeline *p)
{
    const struct matrix *c = &p->product.c;
    const double budget =
        share_budget(p->product.ctx, p->request, matrix_bytes(c), held_bytes(&p->reader));
    const int64_t rows =
        rows_in_block(&p->reader, budget, p->copies ? matrix_bytes(c) / (double)c->rows : 0);
    progress_start("");
    const bool ok = rows > 0 && stream_blocks(&p->reader, rows, consume, p);
    progress_stop();
    product_flush(&p->product);
    return ok;
}

/* ---- Finishing ---- */

static bool passes_check(const struct pipeline *p)
{
    const struct matrix *c = &p->product.c;
    const double error = check_error(&p->check, c);
    const double roundoffs = error / ((c->single ? FLT_EPSILON : DBL_EPSILON) / 2);
    const bool ok = roundoffs <= CHECK_LIMIT;
    if (isnan(error))
        complain("check failed: the result holds nan or inf, so it cannot be verified");
    else
        complain("check %s: the relative error is %.2g, or %.3g roundoffs of %d allowed",
                 ok ? "passed" : "failed", error, roundoffs, CHECK_LIMIT);
    return ok;
}

bool pipeline_finish(struct pipeline *p)
{
    const enum statistic statistic = p->request->statistic;
    if (statistic >= COVARIANCE && p->rows < 2) {
        complain("%s: a covariance or correlation needs at least 2 %s", path_of(p),
                 p->request->aat ? "columns" : "rows");
        return false;
    }
    struct matrix *c = &p->product.c;
    product_mirror(&p->product);
    report_nans(p);
    const bool scaled = statistic != GRAM;
    if (!scaled)
        report_range(p);
    if (p->request->check && !passes_check(p))
        return false;
    if (statistic == CORRELATION)
        return scale_to_correlation(c, path_of(p));
    if (statistic == COVARIANCE)
        scale_to_covariance(c, p->rows);
    if (scaled) {
        shift_product(c, p->scales.exponents);
        report_range(p);
    }
    return true;
}
