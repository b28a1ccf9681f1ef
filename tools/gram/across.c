/*
 * The ranks go in collective steps: each brings its next block, or none, and the library multiplies
 * them as the row blocks of one matrix. So rows that only rank 0 has read still reach all ranks.
 */
#include "tools/gram/across.h"

#include "tools/command.h"
#include "tools/formats/missing.h"
#include "tools/gram/agreement.h"
#include "tools/ranks.h"

#include <starata_mpi.h>

#include <string.h>

#define WORLD MPI_COMM_WORLD

/* Whether each rank reads rows of its own, and whether a step has failed. */
static bool all_read, stopped;

static bool all_succeed(bool ok)
{
    return ranks_agree(ok ? EXIT_DONE : EXIT_FAILED) == EXIT_DONE;
}

/* As the product's own call, where C's row-major upper triangle may be a column-major lower one. */
static int submit(const struct product *p, const starata_matrix *a, float beta, starata_matrix *c)
{
    const starata_uplo uplo = p->by_columns ? STARATA_LOWER : STARATA_UPPER;
    const starata_trans plain = STARATA_TRANS, conjugate = STARATA_CONJ_TRANS;
    starata_context *ctx = p->ctx;
    if (!p->c.is_complex)
        return p->c.single ? starata_ssyrk_submit(ctx, uplo, plain, 1, a, beta, c, NULL)
                           : starata_dsyrk_submit(ctx, uplo, plain, 1, a, beta, c, NULL);
    if (p->conjugate != CONJUGATE_NONE)
        return p->c.single ? starata_cherk_submit(ctx, uplo, conjugate, 1, a, beta, c, NULL)
                           : starata_zherk_submit(ctx, uplo, conjugate, 1, a, beta, c, NULL);
    return p->c.single ? starata_csyrk_submit(ctx, uplo, plain, (float[]){1, 0}, a,
                                              (float[]){beta, 0}, c, NULL)
                       : starata_zsyrk_submit(ctx, uplo, plain, (double[]){1, 0}, a,
                                              (double[]){beta, 0}, c, NULL);
}

static int multiply_across(const struct product *p, const struct matrix *block, float beta)
{
    const starata_layout layout = p->by_columns ? STARATA_COL_MAJOR : STARATA_ROW_MAJOR;
    const starata_type type = p->c.is_complex
                                  ? (p->c.single ? STARATA_COMPLEX_FLOAT : STARATA_COMPLEX_DOUBLE)
                                  : (p->c.single ? STARATA_FLOAT : STARATA_DOUBLE);
    const int64_t n = p->c.cols;
    starata_matrix *a = NULL, *c = NULL;
    int status = starata_mpi_matrix_row_blocks(p->ctx, WORLD, type, layout, block->rows, n,
                                               block->data, matrix_stride(block), &a);
    if (status == STARATA_OK)
        status = starata_mpi_matrix_row_blocks(p->ctx, WORLD, type, layout, p->c.data ? n : 0, n,
                                               p->c.data, n, &c);
    if (status == STARATA_OK)
        status = submit(p, a, beta, c);
    starata_matrix_destroy(a);
    starata_matrix_destroy(c);
    return status;
}

/* Rank 0 has the first rows, and all ranks must check with the vectors that it draws from them. */
static void add_to_check(struct pipeline *p, const struct matrix *block)
{
    struct check *check = &p->check;
    if (all_read && !check->has_vectors) {
        if (rank_index() == 0)
            check_draw(check, block, p->strip);
        MPI_Bcast(check->x, (int)check->cols * CHECK_VECTORS, MPI_DOUBLE, 0, WORLD);
        check->has_vectors = true;
    }
    if (block->rows > 0)
        check_add(check, block, p->strip);
}

/* Each collective step starts with this, so that a rank that has failed can meet any of them. */
static bool go_on(bool ok)
{
    stopped = stopped || !all_succeed(ok);
    return !stopped;
}

static bool share_scales(struct scales *s)
{
    if (go_on(true))
        MPI_Allreduce(MPI_IN_PLACE, s->wanted, (int)s->cols, MPI_INT, MPI_MAX, WORLD);
    return !stopped;
}

/* Returns false if any rank has failed, or if none has rows left. */
static bool step(struct pipeline *p, const struct matrix *block)
{
    if (!go_on(true))
        return false;
    int64_t most = block->rows;
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_INT64_T, MPI_MAX, WORLD);
    if (most > 0 && p->request->check)
        add_to_check(p, block);
    stopped = !product_add_beside(&p->product, block, most);
    return most > 0 && !stopped;
}

/* Joins the steps of the ranks that still have rows. */
static bool drain(struct pipeline *p, bool ok)
{
    const struct matrix none = {0};
    if (!ok)
        return go_on(false);
    while ((!p->share_scales || pipeline_fit_scales(p, &none)) && step(p, &none))
        ;
    return !stopped;
}

static bool open_own_rows(struct pipeline *p, starata_context *ctx, const struct request *request,
                          const struct matrix *expected)
{
    struct reader *r = &p->reader;
    if (!has_same_flags(request) || (rank_index() > 0 && !pipeline_open(p, ctx, request)))
        return false;
    const struct matrix *a = &r->shape;
    if (!r->seeks || a->rows != expected->rows || a->cols != expected->cols ||
        a->single != expected->single || a->is_complex != expected->is_complex ||
        a->by_columns != expected->by_columns) {
        complain("%s: this is not the file that rank 0 has", request->in);
        return false;
    }
    const int64_t rows = (a->rows + rank_count() - 1) / rank_count();
    reader_restrict(r, smaller(rows * rank_index(), a->rows),
                    smaller(rows * (rank_index() + 1), a->rows));
    return true;
}

bool across_open(struct pipeline *p, starata_context *ctx, const struct request *request)
{
    *p = (struct pipeline){.request = request};
    if (!all_succeed(has_same_file(request->in)) ||
        !all_succeed(rank_index() > 0 || pipeline_open(p, ctx, request)))
        return false;

    /* The pointers in it mean nothing on another rank. */
    struct {
        bool all_read;
        struct matrix a;
        struct product product;
    } first = {p->reader.seeks && !request->aat && strcmp(request->in, "-") != 0, p->reader.shape,
               p->product};
    MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, WORLD);
    all_read = first.all_read;
    const bool ok = !all_read || open_own_rows(p, ctx, request, &first.a);

    if (rank_index() > 0) {
        const struct matrix *c = &first.product.c;
        product_free(&p->product);
        p->product = (struct product){ctx,
                                      {c->rows, c->cols, c->single, .is_complex = c->is_complex},
                                      first.product.conjugate,
                                      .by_columns = first.product.by_columns};
    }
    p->product.multiply = multiply_across;
    p->add = step;
    p->share_scales = all_read && request->statistic != GRAM ? share_scales : NULL;
    return all_succeed(ok);
}

/* Each rank has centred its rows on its own means. Joining them adds a row for each. */
static bool join_means(struct pipeline *p)
{
    struct means *theirs = &p->block_means;
    bool ok = true;
    for (int rank = 1; rank < rank_count(); rank++) {
        if (rank_index() == rank) {
            MPI_Send(&p->means.rows, 1, MPI_INT64_T, 0, 0, WORLD);
            MPI_Send(p->means.origin, 2 * (int)p->means.width, MPI_DOUBLE, 0, 0, WORLD);
        } else if (rank_index() == 0) {
            MPI_Recv(&theirs->rows, 1, MPI_INT64_T, rank, 0, WORLD, MPI_STATUS_IGNORE);
            MPI_Recv(theirs->origin, 2 * (int)theirs->width, MPI_DOUBLE, rank, 0, WORLD,
                     MPI_STATUS_IGNORE);
            ok = ok && pipeline_join_means(p, theirs);
        }
    }
    return ok;
}

static void sum_on_root(void *values, int64_t count, MPI_Datatype type)
{
    MPI_Reduce(rank_index() == 0 ? MPI_IN_PLACE : values, rank_index() == 0 ? values : NULL,
               (int)count, type, MPI_SUM, 0, WORLD);
}

bool across_sum(struct pipeline *p)
{
    if (!drain(p, (rank_index() > 0 && !all_read) || pipeline_sum(p)))
        return false;
    product_flush(&p->product);
    p->product.multiply = NULL;
    p->add = NULL;
    if (!all_read)
        return true;

    sum_on_root(&p->rows, 1, MPI_INT64_T);
    sum_on_root(&p->reader.tally.rows, 1, MPI_INT64_T);
    sum_on_root(&p->reader.tally.gapped, 1, MPI_INT64_T);
    if (p->request->check) {
        sum_on_root(p->check.squares, p->check.cols, MPI_DOUBLE);
        sum_on_root(p->check.sums, p->check.width * CHECK_VECTORS, MPI_LONG_DOUBLE);
    }
    const bool joined = p->request->statistic == GRAM || join_means(p);
    return all_succeed(joined && (rank_index() > 0 || report_missing(&p->reader)));
}
