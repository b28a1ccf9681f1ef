/*
 * The ranks take turns together: each brings its next block, or none, and the library multiplies
 * them as the row blocks of one matrix. So rows that rank 0 alone has read still reach all the
 * ranks.
 */
#include "tools/gram/across.h"

#include "tools/command.h"
#include "tools/ranks.h"

#include <starata_mpi.h>

#include <string.h>

#define WORLD MPI_COMM_WORLD

/* Whether each rank reads rows of its own, and whether a turn has failed. */
static bool all_read, stopped;

static bool all_are_well(bool ok)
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
static void add_to_check(struct job *job, const struct matrix *block)
{
    struct check *check = &job->check;
    if (all_read && !check->has_vectors) {
        if (rank_index() == 0)
            check_draw(check, block, job->strip);
        MPI_Bcast(check->x, (int)check->cols * CHECK_VECTORS, MPI_DOUBLE, 0, WORLD);
        check->has_vectors = true;
    }
    if (block->rows > 0)
        check_add(check, block, job->strip);
}

/* Returns false if any rank has failed, or if none has rows left. */
static bool take_turn(struct job *job, const struct matrix *block, bool ok)
{
    stopped = stopped || !all_are_well(ok);
    if (stopped)
        return false;
    int64_t most = block->rows;
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_INT64_T, MPI_MAX, WORLD);
    if (most > 0 && job->request->check)
        add_to_check(job, block);
    stopped = !product_add_beside(&job->product, block, most);
    return most > 0 && !stopped;
}

static bool add_in_turn(struct job *job, const struct matrix *block)
{
    return take_turn(job, block, true);
}

/* Joins the turns of the ranks that still have rows. */
static bool see_out(struct job *job, bool ok)
{
    while (take_turn(job, &(struct matrix){0}, ok))
        ;
    return !stopped;
}

static bool open_own_rows(struct job *job, starata_context *ctx, const struct request *request,
                          const struct matrix *expected)
{
    struct reader *r = &job->reader;
    if (rank_index() > 0 && !job_open(job, ctx, request))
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

bool across_open(struct job *job, starata_context *ctx, const struct request *request)
{
    *job = (struct job){.request = request};
    if (!all_are_well(rank_index() > 0 || job_open(job, ctx, request)))
        return false;

    /* The pointers in it mean nothing on another rank. */
    struct {
        bool all_read;
        struct matrix a;
        struct product product;
    } first = {job->reader.seeks && !request->aat && strcmp(request->in, "-") != 0,
               job->reader.shape, job->product};
    MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, WORLD);
    all_read = first.all_read;
    const bool ok = !all_read || open_own_rows(job, ctx, request, &first.a);

    if (rank_index() > 0) {
        const struct matrix *c = &first.product.c;
        product_free(&job->product);
        job->product = (struct product){ctx,
                                        {c->rows, c->cols, c->single, .is_complex = c->is_complex},
                                        first.product.conjugate,
                                        .by_columns = first.product.by_columns};
    }
    job->product.multiply = multiply_across;
    job->add = add_in_turn;
    return all_are_well(ok);
}

/* Each rank has centred its rows on its own means. Joining them adds a row for each. */
static bool join_means(struct job *job)
{
    struct means *theirs = &job->block_means;
    bool ok = true;
    for (int rank = 1; rank < rank_count(); rank++) {
        if (rank_index() == rank) {
            MPI_Send(&job->means.rows, 1, MPI_INT64_T, 0, 0, WORLD);
            MPI_Send(job->means.origin, 2 * (int)job->means.width, MPI_DOUBLE, 0, 0, WORLD);
        } else if (rank_index() == 0) {
            MPI_Recv(&theirs->rows, 1, MPI_INT64_T, rank, 0, WORLD, MPI_STATUS_IGNORE);
            MPI_Recv(theirs->origin, 2 * (int)theirs->width, MPI_DOUBLE, rank, 0, WORLD,
                     MPI_STATUS_IGNORE);
            ok = ok && job_join_means(job, theirs);
        }
    }
    return ok;
}

static void sum_on_first(void *values, int64_t count, MPI_Datatype type)
{
    MPI_Reduce(rank_index() == 0 ? MPI_IN_PLACE : values, rank_index() == 0 ? values : NULL,
               (int)count, type, MPI_SUM, 0, WORLD);
}

bool across_sum(struct job *job)
{
    if (!see_out(job, (rank_index() > 0 && !all_read) || job_sum(job)))
        return false;
    product_settle(&job->product);
    job->product.multiply = NULL;
    job->add = NULL;
    if (!all_read)
        return true;

    sum_on_first(&job->rows, 1, MPI_INT64_T);
    if (job->request->check) {
        sum_on_first(job->check.squares, job->check.cols, MPI_DOUBLE);
        sum_on_first(job->check.sums, job->check.width * CHECK_VECTORS, MPI_LONG_DOUBLE);
    }
    return all_are_well(job->request->statistic == GRAM || join_means(job));
}
