/* Gives a job its scratch matrices and its share of StarPU, and takes them back. */
#include "runtime/job.h"

#include "codelets/kernels/blas_threads.h"
#include "runtime/engine.h"

#include <stdlib.h>
#include <string.h>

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
    return job->partials ? job->route.plan.tree.layers - 1 : 0;
}

static void each_matrix(struct job *job, void (*act)(struct tiles *))
{
    for (int role = 0; role < ROLES; role++)
        act(&job->matrix[role]);
    for (int role = 0; role < ROLE_C; role++)
        act(&job->scales[role]);
    for (int i = 0; i < partial_count(job); i++)
        act(&job->partials[i]);
    act(&job->parcels);
}

/* A tile of the table goes with a tile of the plan, so that a step's part finds its scales in one.
 */
static enum status make_scales(struct job *job, enum role role)
{
    const struct tiles *operand = &job->matrix[role];
    const int64_t tile = job->route.plan.grain.tile[col_axis(role)];
    struct tiles *table = &job->scales[role];
    *table = (struct tiles){"scales", real_precision(operand->precision),
                            .rows = even_ruler(operand->cols.size, tile),
                            .cols = even_ruler(SCALE_FIELDS, SCALE_FIELDS)};
    const enum status status = tiles_make(table);
    if (status != OK)
        return status;
    tiles_reserve(table, (struct span){0, table->rows.size}, (struct span){0, SCALE_FIELDS});
    return tiles_allocate(table);
}

static enum status make_partials(struct job *job)
{
    const struct tree *tree = &job->route.plan.tree;
    const struct tiles *c = &job->matrix[ROLE_C];
    job->partials = calloc((size_t)tree->layers - 1, sizeof *job->partials);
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
    return job->acquired && kernel_is_blas(job->route.kernel);
}

enum status job_prepare(struct job *job)
{
    enum status status = OK;
    for (int role = 0; status == OK && role < ROLES; role++)
        status = tiles_allocate(&job->matrix[role]);
    if (status == OK && route_scales(&job->route))
        status = make_scales(job, ROLE_A);
    if (status == OK && route_scales(&job->route) && !job->symmetric)
        status = make_scales(job, ROLE_B);
    if (status == OK && job->route.plan.tree.layers > 1)
        status = make_partials(job);
    if (status == OK)
        status = engine_acquire(&job->settings, &job->crew);
    job->acquired = status == OK;
    if (holds_blas(job))
        blas_hold();
    return status;
}

void job_begin(struct job *job, bool blocking)
{
    flight_begin(&job->flight, &job->crew, &job->settings, blocking);
}

static enum status job_status(const struct job *job)
{
    if (job->flight.error)
        return FAIL(NO_RUNTIME, "StarPU refused a task: %s", strerror(-job->flight.error));
    return OK;
}

enum status job_finish(struct job *job)
{
    flight_wait(&job->flight);
    return job_status(job);
}

static void release(struct job *job)
{
    each_matrix(job, tiles_free);
    free(job->partials);
    plan_free(&job->route.plan);
    if (job->census)
        --*job->census;
    if (holds_blas(job))
        blas_release();
    if (job->acquired)
        engine_release();
}

void job_free(struct job *job)
{
    if (job)
        release(job);
    free(job);
}

static void disown(struct job *job)
{
    if (--job->owners > 0)
        return;
    starpu_sem_destroy(&job->ended);
    free(job);
}

static void end_left_job(void *state)
{
    struct job *job = state;
    if (job->settings.of[SETTING_VERBOSE] == VERBOSE_PROFILE)
        profile_print(&job->flight.profile, &job->crew);
    release(job);
    starpu_sem_post(&job->ended);
    disown(job);
}

enum status job_leave(struct job *job, struct job **awaited)
{
    const enum status status = job_status(job);
    job->owners = 1;
    if (status == OK && awaited) {
        job->owners++;
        *awaited = job;
    }
    starpu_sem_init(&job->ended, 0, 0);
    each_matrix(job, tiles_let_go);
    flight_leave(&job->flight, end_left_job, job);
    return status;
}

void job_await(struct job *job)
{
    starpu_sem_wait(&job->ended);
    disown(job);
}
