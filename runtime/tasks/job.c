/* Gives a job its scratch matrices and its share of StarPU, and takes them back. */
#include "runtime/tasks/job.h"

#include "codelets/kernels/blas/blas.h"
#include "runtime/control/instance.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Less is not worth a mapping, of which each call in flight would have one. */
enum { LEAST_KEPT_BYTES = 8 << 20 };

enum status job_create(struct job **job, const struct settings *settings,
                       const struct factors *factors, bool b_is_a)
{
    *job = calloc(1, sizeof **job);
    if (!*job)
        return FAIL(NO_MEMORY, "no memory for a call's records");
    (*job)->settings = *settings;
    (*job)->factors = *factors;
    (*job)->b_is_a = b_is_a;
    return OK;
}

void job_each_matrix(struct job *job, void (*act)(struct tiles *))
{
    for (int role = 0; role < ROLES_WITH_D; role++)
        act(&job->matrix[role]);
    for (int64_t i = 0; i < job->pool_count; i++)
        act(&job->pools[i]);
    for (int i = 0; i < job->partial_count; i++)
        act(&job->partials[i]);
    act(&job->buffers);
}

/* Its slots are the tiles of a single row. */
static enum status make_pool(struct tiles *tiles, enum pool_kind kind, struct pool pool,
                             struct types types, char *memory)
{
    static const char *const names[POOLS] = {"scales", "sums", "accumulators", "accumulators"};
    const enum precision precision = kind == POOL_TABLES ? real_precision(types.in)
                                     : kind == POOL_SUMS ? types.sum
                                                         : types.accumulator;

    const int64_t rows = pool.bytes / element_size(precision);
    *tiles = (struct tiles){names[kind], precision, .rows = even_partition(rows, rows),
                            .cols = even_partition(pool.slots, 1)};
    const enum status status = tiles_make(tiles);
    if (status == OK)
        tiles_view(tiles, view_of(memory, precision, rows, pool.slots, rows, true));
    return status;
}

enum status job_make_pools(struct job *job)
{
    const struct plan *plan = &job->plan;
    int64_t count = 0, columns = 0;
    for (struct leaves leaves = {0}; leaves_next(&plan->tiling, &plan->tree, &leaves);)
        count += POOLS;
    if (count == 0)
        return OK;
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        columns += divide_up(job->input.size[axis], plan->tiling.tile[axis]);
    job->columns = calloc((size_t)columns, sizeof *job->columns);
    job->pools = calloc((size_t)count, sizeof *job->pools);
    if (!job->columns || !job->pools)
        return FAIL(NO_MEMORY, "no memory for the list of a call's sums");

    enum status status = OK;
    char *memory = job->workspace.data;
    for (struct leaves leaves = {0}; leaves_next(&plan->tiling, &plan->tree, &leaves);) {
        const struct pools pools = leaves_pools(&job->input, &plan->tiling, leaves);
        for (enum pool_kind kind = 0; kind < POOLS; kind++, job->pool_count++) {
            const struct pool pool = pools.of[kind];
            if (status != OK || pool.slots == 0)
                continue;
            status = make_pool(&job->pools[job->pool_count], kind, pool, job->input.format.types,
                               memory);
            memory += pool.slots * pool.bytes;
        }
    }
    return status;
}

static enum status make_partials(struct job *job)
{
    const struct tree *tree = &job->plan.tree;
    const struct tiles *c = &job->matrix[ROLE_C];
    job->partials = calloc((size_t)tree->splits - 1, sizeof *job->partials);
    if (!job->partials)
        return FAIL(NO_MEMORY, "no memory for partial results");
    job->partial_count = tree->splits - 1;

    enum status status = OK;
    for (int i = 0; status == OK && i < job->partial_count; i++) {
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
    return job->acquired && job->kernel && kernel_is_blas(job->kernel, job->input.format.types);
}

/* Only sums of C are read before they are written, and not even those if products apply a β of 0.
 */
static enum status allocate_copies(struct job *job)
{
    struct tiles *const all[] = {&job->matrix[ROLE_C], &job->matrix[ROLE_A], &job->matrix[ROLE_B],
                                 &job->matrix[ROLE_D], &job->buffers,        NULL};
    int64_t bytes = 0;
    for (int i = 0; all[i]; i++)
        bytes += tiles_reserved_bytes(all[i]);
    enum status status = OK;
    if (bytes < LEAST_KEPT_BYTES) {
        for (int i = 0; status == OK && all[i]; i++)
            status = tiles_allocate(all[i]);
        return status;
    }
    if (!workspace_take(&job->copies, FOR_MESSAGES, (size_t)bytes))
        return FAIL(NO_MEMORY, "no memory for %" PRId64 " MiB of tiles and messages", bytes >> 20);
    char *memory = job->copies.data;
    if (!job->copies.is_fresh && (job->scales_first || job->factors.beta != 0))
        memset(memory, 0, (size_t)tiles_reserved_bytes(all[0]));
    for (int i = 0; all[i]; i++)
        memory = tiles_place(all[i], memory);
    return OK;
}

enum status job_prepare(struct job *job)
{
    enum status status = allocate_copies(job);
    if (status == OK && job->plan.tree.splits > 1)
        status = make_partials(job);
    if (status == OK)
        status = instance_acquire(&job->settings, &job->workers);
    job->acquired = status == OK;
    if (holds_blas(job))
        blas_hold();
    for (int i = 0; job->acquired && i < min64(job->allowed_workers, job->workers.count); i++)
        job->allowed_mask[job->workers.worker[i] / 32] |= 1U << job->workers.worker[i] % 32;
    return status;
}

struct task_options job_next_task(struct job *job, enum priority priority, starpu_tag_t tag)
{
    struct task_options options = sequence_next(&job->sequence, priority, tag);
    if (job->allowed_workers)
        options.mask = job->allowed_mask;
    return options;
}

/* Only workers that run no task of the program's are sure to watch it. */
static void keep_memory(struct job *job)
{
    workspace_give_back(&job->workspace);
    workspace_give_back(&job->copies);
    (job->workers.alone ? workspace_watch : workspace_release)();
}

void job_release(struct job *job)
{
    job_each_matrix(job, tiles_free);
    free(job->partials);
    free(job->pools);
    free(job->columns);
    keep_memory(job);
    plan_free(&job->plan);
    if (job->unfinished)
        --*job->unfinished;
    if (holds_blas(job))
        blas_release();
    if (job->acquired)
        instance_release(&job->workers);
}

void job_free(struct job *job)
{
    if (job)
        job_release(job);
    free(job);
}
