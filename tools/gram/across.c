/*
 * The ranks go in collective steps: each brings its next block, or none, and the library multiplies
 * them as the row blocks of one matrix. So rows that only rank 0 has read still reach all ranks.
 * For pairwise statistics or a modulus each rank sums its own rows, and rank 0 then merges them.
 */
#include "tools/gram/across.h"

#include "lib/private_functions.h"
#include "lib/routines.h"
#include "tools/command.h"
#include "tools/formats/missing.h"
#include "tools/gram/agreement.h"
#include "tools/gram/modulus.h"
#include "tools/ranks.h"

#include <starata_mpi.h>

#include <stdlib.h>
#include <string.h>

#define WORLD MPI_COMM_WORLD

/* Whether each rank reads rows of its own, whether a step has failed, and whether none had rows. */
static bool all_read, stopped, drained;

/* As rank 0 has them. */
static bool sums_alone;
static enum byte_kind bytes;

enum { MOST_SENT = 1 << 24 }; /* doubles in a message */

static bool all_succeed(bool ok)
{
    return ranks_agree(ok ? EXIT_DONE : EXIT_FAILED) == EXIT_DONE;
}

/* As the accumulator's own call. */
static int submit(const struct pipeline *p, starata_type type, const starata_matrix *a,
                  const starata_matrix *d, float beta, starata_matrix *c)
{
    const bool hermitian = p->c.is_complex && p->conjugate != CONJUGATE_NONE;
    const starata_trans trans = hermitian ? STARATA_CONJ_TRANS : STARATA_TRANS;
#define SYRK_OPERANDS a
#define WEIGHTED_OPERANDS a, d
#define CALL(form, name, type, scalars, result)                                                    \
    case ROUTINE_##name:                                                                           \
        return starata_##name##_submit(p->ctx, STARATA_UPPER, trans, REAL_AS_##scalars(1),         \
                                       form##_OPERANDS, REAL_AS_##scalars(beta), c, NULL);
    switch (routine_find(type, d ? ARGUMENTS_WEIGHTED : ARGUMENTS_SYRK,
                         hermitian ? RESULT_HERMITIAN : RESULT_TRIANGLE)) {
        SYRKS(CALL)
        WEIGHTED_SYRKS(CALL)
    default:
        return STARATA_ERROR_ARGUMENT;
    }
}

static int multiply_across(void *owner, const struct dense *block, const void *weights, float beta)
{
    const struct pipeline *p = owner;
    /* A block with one row, one column or no row could pass for either. */
    const starata_layout layout = p->by_columns ? STARATA_COL_MAJOR : STARATA_ROW_MAJOR;
    const int64_t stride = block->rows > 0 && block->by_columns == p->by_columns ? block->stride
                           : p->by_columns ? larger(block->rows, 1)
                                           : block->cols;
    const struct dense sums = dense_of_matrix(&p->c);
    const starata_type type = dense_type(&sums);
    const int64_t n = p->c.cols;
    starata_matrix *a = NULL, *d = NULL, *c = NULL;
    int status = starata_mpi_matrix_row_blocks(p->ctx, WORLD, dense_type(block), layout,
                                               block->rows, n, block->data, stride, &a);
    if (status == STARATA_OK)
        status = starata_mpi_matrix_row_blocks(p->ctx, WORLD, type, STARATA_ROW_MAJOR,
                                               p->c.data ? n : 0, n, p->c.data, n, &c);
    if (status == STARATA_OK && p->is_weighted)
        status = starata_mpi_matrix_row_blocks(
            p->ctx, WORLD, block->single ? STARATA_FLOAT : STARATA_DOUBLE, STARATA_ROW_MAJOR,
            block->rows, 1, (void *)weights, 1, &d);
    if (status == STARATA_OK)
        status = submit(p, type, a, d, beta, c);
    starata_matrix_destroy(a);
    starata_matrix_destroy(d);
    starata_matrix_destroy(c);
    stopped = status != STARATA_OK;
    return status;
}

/* Rank 0 has the first rows, and all ranks must check with the vectors that it draws from them. */
static void add_to_check(struct pipeline *p, const struct matrix *block, const double *weights)
{
    struct check *check = &p->check;
    if (all_read && !check->has_vectors) {
        if (rank_index() == 0)
            check_draw(check, block, weights, p->strip);
        MPI_Bcast(check->x, (int)check->cols * CHECK_VECTORS, MPI_DOUBLE, 0, WORLD);
        check->has_vectors = true;
    }
    if (block->rows > 0)
        check_add(check, block, weights, p->strip);
}

/* Each collective step starts with this, so that a rank that has failed can meet any of them. */
static bool go_on(bool ok)
{
    stopped = stopped || !all_succeed(ok);
    return !stopped;
}

static bool share_scales(void *owner, int *exponents)
{
    const struct pipeline *p = owner;
    if (go_on(true))
        MPI_Allreduce(MPI_IN_PLACE, exponents, (int)p->c.cols, MPI_INT, MPI_MAX, WORLD);
    return !stopped;
}

/* Returns the most rows that a rank brings, or -1 if any has failed. */
static int64_t step(void *owner, const struct dense *block)
{
    struct pipeline *p = owner;
    if (!go_on(true))
        return -1;
    int64_t most = block->rows;
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_INT64_T, MPI_MAX, WORLD);
    const struct matrix rows = matrix_of_dense(block);
    if (most > 0 && p->invocation->check)
        add_to_check(p, &rows, block->weights);
    drained = most == 0;
    return most;
}

/* Joins the steps of the ranks that still have rows. */
static bool drain(struct pipeline *p, bool ok)
{
    const struct matrix none = {0, p->c.cols, p->c.single && !bytes, .is_complex = p->c.is_complex,
                                .bytes = bytes};
    while (ok && !drained)
        ok = pipeline_add(p, &none, NULL);
    return ok || go_on(false);
}

static bool open_own_rows(struct pipeline *p, starata_context *ctx,
                          const struct invocation *invocation, const struct matrix *expected)
{
    struct reader *r = &p->reader;
    if (!has_same_flags(invocation) || (rank_index() > 0 && !pipeline_open(p, ctx, invocation)))
        return false;
    const struct matrix *a = &r->shape;
    if (!r->seeks || a->rows != expected->rows || a->cols != expected->cols ||
        a->single != expected->single || a->is_complex != expected->is_complex ||
        a->by_columns != expected->by_columns || a->bytes != expected->bytes) {
        complain("%s: this is not the file that rank 0 has", invocation->in);
        return false;
    }
    const int64_t rows = (a->rows + rank_count() - 1) / rank_count();
    reader_restrict(r, smaller(rows * rank_index(), a->rows),
                    smaller(rows * (rank_index() + 1), a->rows));
    return true;
}

bool across_open(struct pipeline *p, starata_context *ctx, const struct invocation *invocation)
{
    *p = (struct pipeline){.invocation = invocation, .ctx = ctx};
    if (!all_succeed(has_same_file(invocation->in)) ||
        !all_succeed(has_same_file(invocation->weights_file ? invocation->weights_file : "-")) ||
        !all_succeed(rank_index() > 0 || pipeline_open(p, ctx, invocation)))
        return false;

    /* The pointers in it mean nothing on another rank. */
    struct {
        bool all_read;
        struct matrix a, c;
        enum conjugate conjugate;
        bool by_columns, is_weighted, sums_alone;
    } first = {p->reader.seeks && !invocation->aat && strcmp(invocation->in, "-") != 0,
               p->reader.shape,
               p->c,
               p->conjugate,
               p->by_columns,
               p->is_weighted,
               is_pairwise(invocation) || invocation->modulus};
    MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, WORLD);
    all_read = first.all_read;
    sums_alone = first.sums_alone;
    bytes = first.a.bytes;
    const bool all_centre = all_read && invocation->statistic != GRAM;
    bool ok = !all_read || open_own_rows(p, ctx, invocation, &first.a);

    if (ok && rank_index() > 0 && !sums_alone) {
        free(p->c.data);
        p->c = (struct matrix){first.c.rows, first.c.cols, first.c.single,
                               .is_complex = first.c.is_complex};
        p->conjugate = first.conjugate;
        p->by_columns = first.by_columns;
        p->is_weighted = first.is_weighted;
        ok = pipeline_start(p, all_centre);
    }
    return all_succeed(ok);
}

/* Each rank has centred its rows on its own means. Joining them adds a row for each. */
static bool join_means(struct pipeline *p)
{
    const struct statistics_table *table = &starata_accumulator_table;
    const int count = 2 * (int)(p->c.cols * matrix_parts(&p->c)) + 1;
    bool ok = true;
    for (int rank = 1; rank < rank_count(); rank++) {
        if (rank_index() == rank) {
            table->get_means(p->accumulator, p->strip);
            MPI_Send(p->strip, count, MPI_DOUBLE, 0, 0, WORLD);
        } else if (rank_index() == 0) {
            MPI_Recv(p->strip, count, MPI_DOUBLE, rank, 0, WORLD, MPI_STATUS_IGNORE);
            ok = ok && pipeline_succeeds(table->join_means(p->accumulator, p->strip));
        }
    }
    return ok;
}

static bool merge_pairs(struct pipeline *p)
{
    const int64_t count = starata_private_accumulator_count(p->accumulator);
    double *state = calloc((size_t)count, sizeof *state);
    if (!state)
        complain("memory ran out");
    bool ok = state && (rank_index() == 0 ||
                        pipeline_succeeds(starata_private_accumulator_save(p->accumulator, state)));
    const bool all_have = all_succeed(ok);
    for (int rank = 1; all_have && rank < rank_count(); rank++) {
        for (int64_t at = 0; at < count; at += MOST_SENT) {
            const int part = (int)smaller(count - at, MOST_SENT);
            if (rank_index() == rank)
                MPI_Send(state + at, part, MPI_DOUBLE, 0, 0, WORLD);
            else if (rank_index() == 0)
                MPI_Recv(state + at, part, MPI_DOUBLE, rank, 0, WORLD, MPI_STATUS_IGNORE);
        }
        if (ok && rank_index() == 0)
            ok = pipeline_succeeds(starata_private_accumulator_load(p->accumulator, state, count));
    }
    free(state);
    return ok && all_have;
}

static void sum_on_root(void *values, int64_t count, MPI_Datatype type)
{
    MPI_Reduce(rank_index() == 0 ? MPI_IN_PLACE : values, rank_index() == 0 ? values : NULL,
               (int)count, type, MPI_SUM, 0, WORLD);
}

static void merge_residues(struct pipeline *p)
{
    const int64_t count = p->c.cols * p->c.cols;
    for (int64_t at = 0; at < count; at += MOST_SENT)
        sum_on_root((double *)p->c.data + at, smaller(count - at, MOST_SENT), MPI_DOUBLE);
    if (rank_index() == 0)
        modulus_reduce(p);
}

bool across_sum(struct pipeline *p)
{
    const struct statistics_hooks alone = p->hooks;
    p->hooks.share_scales = all_read ? share_scales : NULL;
    p->hooks.take = step;
    p->hooks.multiply = multiply_across;
    const bool summed = (rank_index() > 0 && !all_read) || pipeline_sum(p);
    if (!(sums_alone ? all_succeed(summed) : drain(p, summed)))
        return false;
    p->hooks = alone;
    if (!all_read)
        return true;

    sum_on_root(&p->rows, 1, MPI_INT64_T);
    sum_on_root(&p->weights.sum, 1, MPI_DOUBLE);
    sum_on_root(&p->reader.tally.rows, 1, MPI_INT64_T);
    sum_on_root(&p->reader.tally.gapped, 1, MPI_INT64_T);
    if (p->invocation->check) {
        sum_on_root(p->check.squares, p->check.cols, MPI_DOUBLE);
        sum_on_root(p->check.sums, p->check.width * CHECK_VECTORS, MPI_DOUBLE);
    }
    if (p->invocation->modulus)
        merge_residues(p);
    const bool joined =
        p->invocation->statistic == GRAM || (sums_alone ? merge_pairs : join_means)(p);
    return all_succeed(joined && (rank_index() > 0 || report_missing(&p->reader)));
}
