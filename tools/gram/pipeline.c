/* Leads each block from the reader to the library's accumulator, and checks the result. */
#include "tools/gram/pipeline.h"

#include "tools/command.h"
#include "tools/formats/progress.h"
#include "tools/gram/budget.h"
#include "tools/gram/modulus.h"
#include "tools/gram/pairwise.h"
#include "tools/gram/range.h"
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
    const int precision = p->invocation->precision;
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

/* What stays in memory throughout, beside the result. The system can drop mapped pages of A at any
 * time. */
static double held_bytes(const struct pipeline *p)
{
    const struct reader *r = &p->reader;
    return ((r->is_held || !r->streams) && !r->held.mapping ? matrix_bytes(&r->shape) : 0) +
           (is_pairwise(p->invocation) ? pairwise_bytes(p->c.cols) : 0) +
           (p->invocation->modulus ? modulus_bytes(p->c.cols) : 0) +
           /* Bytes are centred after their product. */
           (r->shape.bytes && p->invocation->statistic != GRAM
                ? sizeof(double) * (double)p->c.cols * (double)p->c.cols
                : 0);
}

static bool allocate_check(struct pipeline *p)
{
    p->strip = calloc((size_t)(p->c.cols * matrix_parts(&p->c)) * STRIP_ROWS, sizeof *p->strip);
    if (p->strip && (!p->invocation->check || check_create(&p->check, &p->c, p->conjugate)))
        return true;
    complain("%s: memory ran out", path_of(p));
    return false;
}

bool pipeline_open(struct pipeline *p, starata_context *ctx, const struct invocation *invocation)
{
    *p = (struct pipeline){.invocation = invocation, .ctx = ctx};
    struct reader *r = &p->reader;
    const struct matrix *a = &r->shape;
    if (!reader_open(r, invocation->in, &invocation->choices))
        return false;
    if (a->is_complex && invocation->no_conjugate && invocation->statistic == CORRELATION) {
        complain("%s: complex correlations need the conjugate; leave out --no-conjugate",
                 path_of(p));
        return false;
    }
    if (a->is_complex && (is_pairwise(invocation) || invocation->modulus)) {
        complain("%s: it is complex, and %s takes only real numbers", path_of(p),
                 invocation->modulus ? "--modulus" : "--missing pairwise");
        return false;
    }
    if ((!r->streams && !matrix_fits(a, 0, path_of(p), "the matrix")) ||
        (invocation->aat && !transpose_input(p)))
        return false;

    p->c = result_shape(p, a->cols - (invocation->choices.weights != NULL));
    p->is_weighted = has_weights(invocation) && invocation->statistic == GRAM;
    p->copies = !a->bytes && (invocation->statistic != GRAM || p->c.single != a->single);
    p->by_columns = a->by_columns && !p->copies;
    p->conjugate = !a->is_complex || invocation->no_conjugate ? CONJUGATE_NONE
                   : invocation->aat                          ? CONJUGATE_RIGHT
                                                              : CONJUGATE_LEFT;
    return weights_open(&p->weights, invocation, r, p->c.single) &&
           result_fits(ctx, invocation, r, &p->c, held_bytes(p)) &&
           matrix_allocate(&p->c, held_bytes(p), path_of(p), "the result") && allocate_check(p) &&
           (is_pairwise(invocation) ? pairwise_start(p)
            : invocation->modulus   ? modulus_start(p)
                                    : pipeline_start(p, invocation->statistic != GRAM));
}

void pipeline_close(struct pipeline *p)
{
    starata_accumulator_destroy(p->accumulator);
    free(p->residues);
    free(p->strip);
    check_destroy(&p->check);
    free(p->c.data);
    weights_close(&p->weights);
    reader_close(&p->reader);
}

/* ---- Summing ---- */

bool pipeline_succeeds(int status)
{
    return status != STOPPED_BY_HOOK && library_result(status) == EXIT_DONE;
}

bool pipeline_add(struct pipeline *p, const struct matrix *block, const double *weights)
{
    const struct dense a = dense_of_matrix(block);
    const int status = starata_accumulator_add(p->accumulator, dense_type(&a), dense_layout(&a),
                                               a.rows, a.data, a.stride, weights);
    /* Nothing else can be wrong with a reader's block. */
    if (status == STARATA_ERROR_ARGUMENT && p->c.single && !a.single &&
        p->invocation->statistic == GRAM) {
        complain("%s: a value is beyond single precision; give --precision double", path_of(p));
        return false;
    }
    return pipeline_succeeds(status);
}

static bool consume(void *context, const struct block *block)
{
    struct pipeline *p = context;
    struct matrix rows = block->m;
    if ((has_weights(p->invocation) &&
         !weights_take(&p->weights, &p->reader, p->reader.begin + p->rows, &rows)) ||
        !(p->invocation->modulus ? modulus_add(p, &rows)
                                 : pipeline_add(p, &rows, p->weights.values)))
        return false;
    p->rows += block->m.rows;
    progress_report(block->progress, p->rows);
    return true;
}

bool pipeline_sum(struct pipeline *p)
{
    const struct matrix *c = &p->c;
    const double budget = share_budget(p->ctx, p->invocation, matrix_bytes(c), held_bytes(p));
    const int64_t rows =
        rows_in_block(&p->reader, budget, p->copies ? matrix_bytes(c) / (double)c->rows : 0);
    progress_start("");
    const bool ok = rows > 0 && stream_blocks(&p->reader, rows, consume, p);
    progress_stop();
    return ok && (p->reader.is_restricted || weights_fit(&p->weights, p->rows));
}

/* ---- Checking and finishing ---- */

static bool passes_check(const struct pipeline *p)
{
    const struct matrix *c = &p->c;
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

static void shift_check(void *owner, const int *shifts)
{
    struct pipeline *p = owner;
    check_shift(&p->check, shifts);
}

static int64_t add_to_check(void *owner, const struct dense *block)
{
    struct pipeline *p = owner;
    const struct matrix rows = matrix_of_dense(block);
    check_add(&p->check, &rows, block->weights, p->strip);
    return block->rows;
}

/* p->c is the product of the blocks that the check has seen. */
static bool inspect(void *owner)
{
    const struct pipeline *p = owner;
    report_nans(p);
    if (p->invocation->statistic == GRAM)
        report_range(p);
    if (p->invocation->check && !passes_check(p))
        return false;
    if (p->invocation->statistic == CORRELATION)
        report_constants(p);
    return true;
}

bool pipeline_start(struct pipeline *p, bool centres)
{
    const bool checks = p->invocation->check;
    p->hooks = (struct statistics_hooks){
        .owner = p,
        .shifted = checks ? shift_check : NULL,
        .take = checks ? add_to_check : NULL,
        .inspect = inspect,
    };
    struct statistics_form form = {dense_of_matrix(&p->c), centres, p->conjugate != CONJUGATE_NONE,
                                   &p->hooks, false};
    starata_accumulator_destroy(p->accumulator);
    p->accumulator = NULL;
    return pipeline_succeeds(starata_accumulator_table.create(p->ctx, &form, &p->accumulator));
}

bool pipeline_finish(struct pipeline *p)
{
    const enum statistic statistic = p->invocation->statistic;
    if (p->invocation->modulus)
        return true;
    if (statistic == COUNTS)
        return pairwise_count(p);
    if (statistic >= COVARIANCE && p->rows < 2) {
        complain("%s: a covariance or correlation needs at least 2 %s", path_of(p),
                 p->invocation->aat ? "columns" : "rows");
        return false;
    }
    const double count = has_weights(p->invocation) ? p->weights.sum : (double)p->rows;
    if (statistic == COVARIANCE && !(count > 1 && isfinite(count))) {
        complain("%s: the weights add up to %g; a covariance takes them for counts, and needs more "
                 "than 1",
                 path_of(p), count);
        return false;
    }
    /* BᵀB̄ is the transpose of BᴴB. */
    const starata_layout layout =
        p->conjugate == CONJUGATE_RIGHT ? STARATA_COL_MAJOR : STARATA_ROW_MAJOR;
    starata_accumulator *acc = p->accumulator;
    void *c = p->c.data;
    const int64_t ldc = matrix_stride(&p->c);
    if (statistic == GRAM)
        return pipeline_succeeds(starata_accumulator_gram(acc, layout, c, ldc));
    const double divisor = statistic == COVARIANCE ? count - 1 : 1;
    if (!pipeline_succeeds(statistic == CORRELATION
                               ? starata_accumulator_correlation(acc, layout, c, ldc)
                               : starata_accumulator_covariance(acc, divisor, layout, c, ldc)))
        return false;
    if (is_pairwise(p->invocation))
        pairwise_report(p);
    if (statistic != CORRELATION)
        report_range(p);
    return true;
}
