/* Gives a job its scratch matrices and its share of StarPU, and takes them back. */
#include "runtime/tasks/job.h"

#include "codelets/kernels/blas_threads.h"
#include "runtime/control/instance.h"

#include <stdlib.h>

enum status job_create(struct job **job, const struct settings *settings,
                       const struct factors *factors, bool symmetric)
{
    *job = calloc(1, sizeof **job);
    if (!*job)
        return FAIL(NO_MEMORY, "no memory for a call's records");
    (*job)->settings = *settings;
    (*job)->factors = *factors;
    (*job)->symmetric = symmetric;
    return OK;
}

static int partial_count(const struct job *job)
{
    return job->partials ? job->plan.tree.splits - 1 : 0;
}

void job_each_matrix(struct job *job, void (*act)(struct tiles *))
{
    for (int role = 0; role < ROLES; role++)
        act(&job->matrix[role]);
    for (int role = 0; role < ROLE_C; role++)
        act(&job->scales[role]);
    for (int i = 0; i < partial_count(job); i++)
        act(&job->partials[i]);
    act(&job->buffers);
}

/* A tile of the table goes with a tile of the plan, so that a step's part finds its scales in one.
 */
static enum status make_scales(struct job *job, enum role role)
{
    const struct tiles *operand = &job->matrix[role];
    const int64_t tile = job->plan.tiling.tile[col_axis(role)];
    struct tiles *table = &job->scales[role];
    *table = (struct tiles){"scales", real_precision(operand->precision),
                            .rows = even_partition(operand->cols.size, tile),
                            .cols = even_partition(SCALE_FIELDS, SCALE_FIELDS)};
    const enum status status = tiles_make(table);
    if (status != OK)
        return status;
    tiles_reserve(table, (struct span){0, table->rows.size}, (struct span){0, SCALE_FIELDS});
    return tiles_allocate(table);
}

static enum status make_partials(struct job *job)
{
    const struct tree *tree = &job->plan.tree;
    const struct tiles *c = &job->matrix[ROLE_C];
    job->partials = calloc((size_t)tree->splits - 1, sizeof *job->partials);
    enum status status = job->partials ? OK : FAIL(NO_MEMORY, "no memory for partial results");

    for (int i = 0; status == OK && i < partial_count(job); i++) {
        struct tiles *partial = &job->partials[i];
        *partial = (struct tiles){"partial C", c->precision,    c->transposed,
                                  c->lower,    .rows = c->rows, c->cols};
        status = tiles_make(partial);
        if (status == OK) {
            const struct span *span = tree->nodes[0].block.span;
            tiles_reserve(partial, span[AXIS_M], span[AXIS_N]);
            status = tiles_allocate(partial);
        }
    }
    return status;
}

static bool holds_blas(const struct job *job)
{
    return job->acquired && kernel_is_blas(job->kernel);
}

enum status job_prepare(struct job *job)
{
    enum status status = OK;
    for (int role = 0; status == OK && role < ROLES; role++)
        status = tiles_allocate(&job->matrix[role]);
    if (status == OK && job_is_scaled(job))
        status = make_scales(job, ROLE_A);
    if (status == OK && job_is_scaled(job) && !job->symmetric)
        status = make_scales(job, ROLE_B);
    if (status == OK && job->plan.tree.splits > 1)
        status = make_partials(job);
    if (status == OK)
        status = instance_acquire(&job->settings, &job->workers);
    job->acquired = status == OK;
    if (holds_blas(job))
        blas_hold();
    return status;
}

void job_release(struct job *job)
{
    job_each_matrix(job, tiles_free);
    free(job->partials);
    plan_free(&job->plan);
    if (job->unfinished)
        --*job->unfinished;
    if (holds_blas(job))
        blas_release();
    if (job->acquired)
        instance_release();
}

void job_free(struct job *job)
{
    if (job)
        job_release(job);
    free(job);
}
