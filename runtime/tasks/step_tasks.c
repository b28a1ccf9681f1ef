/*
 * Walks a step's tiles of C. The norms and the sums of a tile of A are submitted when a product
 * first needs them. A slot that is taken again waits, in StarPU, for the tasks that still use it.
 */
#include "runtime/tasks/step_tasks.h"

/* A tile of C, and the columns that it multiplies. Kernels need C by columns, so if it is stored by
 * rows they compute Cᵀ += BᵀA, and `as` says which of our roles each of theirs has. */
struct tile_of_c {
    const struct node *leaf;
    int64_t index[AXES];
    struct column *as[ROLE_C];
    enum shape shape;
    int64_t number; /* among the step's tiles of that shape */
};

struct walk {
    struct step_tasks *shared;
    struct job *job;
    const struct step *step;
    struct leaves leaves;
    struct tiles *c;
    double complex beta;
    struct outer_product outer;
    struct span along_k;  /* the tiles that this pass over C takes */
    int64_t slots[POOLS]; /* that the step's columns and tiles have, for one tile along k */
};

static struct window slot(const struct walk *w, enum pool_kind kind, int64_t number)
{
    struct tiles *pool = &w->shared->pools[kind];
    return tile_window(pool, 0, (w->shared->taken[kind] + number) % pool->cols.count);
}

static struct window table_of(const struct walk *w, const struct column *column)
{
    struct window table = slot(w, POOL_TABLES, column->table);
    table.region.rows = column->span.size;
    table.home_only = false;
    return table;
}

static struct window sums_of(const struct walk *w, const struct column *column, enum role as,
                             int64_t k)
{
    if (column->sums[as] < 0)
        return (struct window){0};
    return slot(w, POOL_SUMS, k * w->slots[POOL_SUMS] + column->sums[as]);
}

static enum pool_kind accumulators_kind(const struct tile_of_c *tile)
{
    return tile->shape == SHAPE_FULL ? POOL_ACCUMULATORS : POOL_TRIANGLES;
}

static struct window accumulators_of(const struct walk *w, const struct tile_of_c *tile, int group)
{
    return slot(w, accumulators_kind(tile), tile->number * w->step->groups + group);
}

static struct window_grid add_tile_of(const struct walk *w, const struct column *column, int64_t k,
                                      struct windows *windows)
{
    return tiles_window_grid(job_matrix(w->job, column->role), step_tile(w->step, AXIS_K, k),
                             column->span, windows);
}

/* Its numbers are those of the stored tiles at which it starts. */
static struct task_options next_task(const struct walk *w, enum priority priority, int64_t k,
                                     struct span rows, struct span cols)
{
    const struct tiles *a = job_matrix(w->job, ROLE_A);
    const int64_t stored_k = partition_find(&a->rows, step_tile(w->step, AXIS_K, k).begin);
    return sequence_next(&w->job->sequence, priority,
                         task_tag(w->outer.index, stored_k, partition_find(&w->c->rows, rows.begin),
                                  partition_find(&w->c->cols, cols.begin)));
}

static struct task_options next_on_column(const struct walk *w, enum priority priority, int64_t k,
                                          const struct column *column, const struct node *leaf)
{
    const struct span none = {0, 0};
    const bool is_a = column->role == ROLE_A;
    struct task_options options =
        next_task(w, priority, k, is_a ? column->span : none, is_a ? none : column->span);
    if (w->job->plan.tree.is_static)
        placement_follow(w->shared->placement, leaf, &options);
    return options;
}

static struct task_options next_on_tile(const struct walk *w, enum priority priority, int64_t k,
                                        const struct tile_of_c *tile)
{
    return next_task(w, priority, k, step_tile(w->step, AXIS_M, tile->index[AXIS_M]),
                     step_tile(w->step, AXIS_N, tile->index[AXIS_N]));
}

/* Calls that queue up on one C would otherwise all run ahead, and each fill a workspace. */
static void await_c(const struct walk *w, const struct column *column, const struct tile_of_c *tile)
{
    const int64_t row = span_end(step_tile(w->step, AXIS_M, tile->index[AXIS_M])) - 1;
    const int64_t col = step_tile(w->step, AXIS_N, tile->index[AXIS_N]).begin;
    const struct window corner =
        tile_window(w->c, partition_find(&w->c->rows, row), partition_find(&w->c->cols, col));
    sequence_sync(&w->job->sequence, &corner, 1, table_of(w, column), false);
}

static void submit_norms(const struct walk *w, struct column *column, const struct tile_of_c *tile)
{
    if (column->has_norms)
        return;
    column->has_norms = true;
    if (w->job->detaches && w->step->first && levels_total(w->step->levels) > 0)
        await_c(w, column, tile);

    struct norms_task task; /* its windows are too many to clear */
    task.table = table_of(w, column);
    for (int64_t k = 0; k < step_tiles(w->step, AXIS_K); k++) {
        task.rows_before = k * w->step->tile[AXIS_K];
        task.windows.count = 0;
        task.tile = add_tile_of(w, column, k, &task.windows);
        const struct task_options options =
            next_on_column(w, PRIORITY_NORMS, k, column, tile->leaf);
        sequence_count(&w->job->sequence, insert_norms(&task, &options));
    }
}

static void submit_sum(const struct walk *w, struct column *column, int64_t k,
                       const struct node *leaf)
{
    const int64_t number = w->outer.index * step_tiles(w->step, AXIS_K) + k;
    if (number < column->summed)
        return;
    column->summed = number + 1;

    struct sum_task task;
    task.outer = w->outer;
    task.table = table_of(w, column);
    for (enum role as = ROLE_A; as < ROLE_C; as++)
        task.sums[as] = sums_of(w, column, as, k);
    task.windows.count = 0;
    task.tile = add_tile_of(w, column, k, &task.windows);
    const struct task_options options = next_on_column(w, PRIORITY_SUM, k, column, leaf);
    sequence_count(&w->job->sequence, insert_sum(&task, &options));
}

static struct factors factors_of(const struct walk *w, double complex beta)
{
    const struct factors *f = &w->job->factors;
    const bool swaps = w->c->transposed;
    return (struct factors){f->alpha, beta, swaps ? f->conjugate_b : f->conjugate_a,
                            swaps ? f->conjugate_a : f->conjugate_b, f->hermitian};
}

/* All but the tiles of A and B. */
static void describe(const struct walk *w, const struct tile_of_c *tile, double complex beta,
                     struct tile_product *p)
{
    p->shape = tile->shape;
    p->factors = factors_of(w, beta);
    p->windows.count = 0;
    p->matrix[ROLE_C] =
        tiles_window_grid(w->c, step_tile(w->step, AXIS_M, tile->index[AXIS_M]),
                          step_tile(w->step, AXIS_N, tile->index[AXIS_N]), &p->windows);
    for (enum role as = ROLE_A; as < ROLE_C; as++) {
        p->matrix[as] = (struct window_grid){0};
        p->table[as] = w->slots[POOL_TABLES] ? p->windows.count : NO_TABLE;
        if (p->table[as] != NO_TABLE)
            p->windows.at[p->windows.count++] = table_of(w, tile->as[as]);
    }
}

static void submit_classical(const struct walk *w, const struct tile_of_c *tile, int64_t k)
{
    struct classical_task task;
    task.kernel = w->job->kernel;
    task.is_fallback = levels_total(w->step->levels) > 0;
    describe(w, tile, k == 0 ? w->beta : 1, &task.product);
    for (enum role as = ROLE_A; as < ROLE_C; as++)
        task.product.matrix[as] = add_tile_of(w, tile->as[as], k, &task.product.windows);

    struct task_options options = next_on_tile(w, PRIORITY_PRODUCT, k, tile);
    if (task.is_fallback)
        placement_follow(w->shared->placement, tile->leaf, &options);
    else
        placement_bind(w->shared->placement, tile->leaf, &options);
    sequence_count(&w->job->sequence, insert_classical(&task, &options));
}

static void submit_products(const struct walk *w, const struct tile_of_c *tile, int64_t k)
{
    struct product_task task = {
        .kernel = w->job->kernel,
        .outer = w->outer,
        .product = {.precision = w->c->precision,
                    .shape = tile->shape,
                    .factors = factors_of(w, 1),
                    .k = step_tile(w->step, AXIS_K, k).size,
                    .m = tile->as[ROLE_A]->span.size,
                    .n = tile->as[ROLE_B]->span.size,
                    .accumulates = k > 0},
    };
    for (enum role as = ROLE_A; as < ROLE_C; as++) {
        submit_sum(w, tile->as[as], k, tile->leaf);
        task.tables[as] = table_of(w, tile->as[as]);
        task.sums[as] = sums_of(w, tile->as[as], as, k);
    }
    for (; task.product.group < w->step->groups; task.product.group++) {
        task.accumulators = accumulators_of(w, tile, task.product.group);
        struct task_options options = next_on_tile(w, PRIORITY_PRODUCT, k, tile);
        placement_bind(w->shared->placement, tile->leaf, &options);
        sequence_count(&w->job->sequence, insert_product(&task, &options));
    }
}

static void submit_combine(const struct walk *w, const struct tile_of_c *tile)
{
    struct combine_task task;
    task.outer = w->outer;
    for (int group = 0; group < w->step->groups; group++)
        task.accumulators[group] = accumulators_of(w, tile, group);
    describe(w, tile, w->beta, &task.product);
    struct task_options options = next_on_tile(w, PRIORITY_COMBINE, 0, tile);
    placement_follow(w->shared->placement, tile->leaf, &options);
    sequence_count(&w->job->sequence, insert_combine(&task, &options));
}

static void submit_tile(struct walk *w, const struct tile_of_c *tile)
{
    const bool strassen = levels_total(w->step->levels) > 0;
    for (enum role as = ROLE_A; w->slots[POOL_TABLES] && as < ROLE_C; as++)
        submit_norms(w, tile->as[as], tile);
    for (int64_t k = w->along_k.begin; k < span_end(w->along_k); k++) {
        if (w->outer.index == 0)
            submit_classical(w, tile, k);
        if (strassen)
            submit_products(w, tile, k);
    }
    if (strassen && span_end(w->along_k) == step_tiles(w->step, AXIS_K))
        submit_combine(w, tile);
}

/* Numbers the slots that the tile and its columns need. */
static void number_slots(struct walk *w, const struct tile_of_c *tile)
{
    const bool strassen = levels_total(w->step->levels) > 0;
    for (enum role as = ROLE_A; as < ROLE_C; as++) {
        struct column *column = tile->as[as];
        if (column->table < 0 && (strassen || w->job->request.always_scales))
            column->table = w->slots[POOL_TABLES]++;
        if (column->sums[as] < 0 && strassen)
            column->sums[as] = w->slots[POOL_SUMS]++;
    }
    w->slots[accumulators_kind(tile)] += w->step->groups;
}

static struct column *column_at(const struct walk *w, enum axis axis, int64_t index)
{
    const bool follows = axis == AXIS_N && !w->step->block.symmetric;
    return &w->job->columns[index + (follows ? step_tiles(w->step, AXIS_M) : 0)];
}

static struct span tiles_in(const struct step *step, struct block block, enum axis axis)
{
    return (struct span){(block.span[axis].begin - step->block.span[axis].begin) / step->tile[axis],
                         divide_up(block.span[axis].size, step->tile[axis])};
}

static void each_tile(struct walk *w, void (*act)(struct walk *, const struct tile_of_c *))
{
    const bool swaps = w->c->transposed;
    int64_t counts[POOLS] = {0};
    for (const struct node *leaf = w->leaves.first; leaf < w->leaves.end; leaf++) {
        const struct block block = leaf_in_step(w->step, w->leaves, leaf);
        const struct span is = tiles_in(w->step, block, AXIS_M);
        const struct span js = tiles_in(w->step, block, AXIS_N);
        for (int64_t j = js.begin; leaf->leaf && j < span_end(js); j++) {
            for (int64_t i = block.symmetric ? j : is.begin; i < span_end(is); i++) {
                struct column *m = column_at(w, AXIS_M, i), *n = column_at(w, AXIS_N, j);
                const enum shape shape = block.symmetric && i == j ? SHAPE_LOWER : SHAPE_FULL;
                struct tile_of_c tile = {leaf,
                                         {0, i, j},
                                         {swaps ? n : m, swaps ? m : n},
                                         swaps ? shape_transposed(shape) : shape,
                                         0};
                tile.number = counts[accumulators_kind(&tile)]++;
                act(w, &tile);
            }
        }
    }
}

static void list_columns(const struct walk *w)
{
    for (int axis = AXIS_N; axis >= AXIS_M; axis--)
        for (int64_t i = 0; i < step_tiles(w->step, axis); i++)
            *column_at(w, axis, i) = (struct column){.role = axis == AXIS_M ? ROLE_A : ROLE_B,
                                                     .span = step_tile(w->step, axis, i),
                                                     .table = -1,
                                                     .sums = {-1, -1}};
}

void submit_step(void *state, const struct step *step, struct leaves leaves)
{
    struct step_tasks *shared = state;
    struct job *job = shared->job;
    const int split = leaves.first->split;
    const struct micro_kernel *micro = kernel_micro(job->kernel, job->matrix[ROLE_C].precision);
    struct walk w = {
        .shared = shared,
        .job = job,
        .step = step,
        .leaves = leaves,
        .c = split > 0 ? &job->partials[split - 1] : &job->matrix[ROLE_C],
        .beta = !step->first ? 1
                : split > 0  ? 0
                             : shared->beta,
        .outer = {micro, step->levels, 0, step->groups},
    };
    list_columns(&w);
    each_tile(&w, number_slots);

    const int64_t along_k = step_tiles(step, AXIS_K);
    const int64_t at_once = step_goes_tile_by_tile(&job->request, step, leaves) ? along_k : 1;
    for (; w.outer.index < strassen_products(step->levels.outer); w.outer.index++) {
        for (w.along_k = (struct span){0, at_once}; w.along_k.begin < along_k;
             w.along_k.begin += at_once)
            each_tile(&w, submit_tile);
        shared->taken[POOL_SUMS] += along_k * w.slots[POOL_SUMS];
        shared->taken[POOL_ACCUMULATORS] += w.slots[POOL_ACCUMULATORS];
        shared->taken[POOL_TRIANGLES] += w.slots[POOL_TRIANGLES];
    }
    shared->taken[POOL_TABLES] += w.slots[POOL_TABLES];
}
