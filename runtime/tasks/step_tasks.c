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
    struct demands demands;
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
    if (column->table < 0)
        return (struct window){0};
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

static struct window_grid add_weights(const struct walk *w, struct span rows,
                                      struct windows *windows)
{
    struct tiles *d = &w->job->matrix[ROLE_D];
    return d->tile ? tiles_window_grid(d, rows, (struct span){0, 1}, windows)
                   : (struct window_grid){0};
}

/* The product of a tile of C, for one tile along k. */
static struct block block_of(const struct walk *w, const struct tile_of_c *tile, int64_t k)
{
    return (struct block){{step_tile(w->step, AXIS_K, k),
                           step_tile(w->step, AXIS_M, tile->index[AXIS_M]),
                           step_tile(w->step, AXIS_N, tile->index[AXIS_N])},
                          tile->shape != SHAPE_FULL};
}

/* Its numbers are those of the stored tiles at which it starts. */
static struct task_options next_task(const struct walk *w, enum priority priority,
                                     struct block block)
{
    const struct tiles *a = job_matrix(w->job, ROLE_A);
    const int64_t k = partition_find(&a->rows, block.span[AXIS_K].begin);
    const int64_t i = partition_find(&w->c->rows, block.span[AXIS_M].begin);
    const int64_t j = partition_find(&w->c->cols, block.span[AXIS_N].begin);
    /* The program's next panel waits for the first column of a thin update. */
    if (w->job->input.thin && j == 0 && priority == PRIORITY_PRODUCT)
        priority = PRIORITY_PARTIAL;
    return job_next_task(w->job, priority, task_tag(w->outer.index, k, i, j));
}

static struct task_options next_on_column(const struct walk *w, enum priority priority, int64_t k,
                                          const struct column *column, const struct node *leaf)
{
    struct block block = {.span[AXIS_K] = step_tile(w->step, AXIS_K, k)};
    block.span[col_axis(column->role)] = column->span;
    struct task_options options = next_task(w, priority, block);
    if (w->job->plan.tree.is_static)
        placement_follow(w->shared->placement, leaf, &options);
    return options;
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
        task.place = (struct tile_place){
            k * w->step->tile[AXIS_K], w->step->block.span[AXIS_K].size, k, w->demands.levels > 0};
        task.windows.count = 0;
        task.tile = add_tile_of(w, column, k, &task.windows);
        task.weights = add_weights(w, step_tile(w->step, AXIS_K, k), &task.windows);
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
    task.demands = w->demands;
    task.number = k;
    task.outer = w->outer;
    task.table = table_of(w, column);
    for (enum role as = ROLE_A; as < ROLE_C; as++)
        task.sums[as] = sums_of(w, column, as, k);
    task.windows.count = 0;
    task.tile = add_tile_of(w, column, k, &task.windows);
    task.weights = add_weights(w, step_tile(w->step, AXIS_K, k), &task.windows);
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
static void describe(const struct walk *w, const struct tile_of_c *tile, struct block block,
                     double complex beta, struct tile_product *p)
{
    p->shape = block.triangle ? tile->shape : SHAPE_FULL;
    p->factors = factors_of(w, beta);
    p->types = w->outer.format.types;
    p->demands = w->demands;
    p->tile =
        (block.span[AXIS_K].begin - w->step->block.span[AXIS_K].begin) / w->step->tile[AXIS_K];
    p->windows.count = 0;
    p->matrix[ROLE_D] = (struct window_grid){0};
    p->matrix[ROLE_C] =
        tiles_window_grid(w->c, block.span[AXIS_M], block.span[AXIS_N], &p->windows);
    for (enum role as = ROLE_A; as < ROLE_C; as++) {
        p->matrix[as] = (struct window_grid){0};
        p->table[as] = w->slots[POOL_TABLES] ? p->windows.count : NO_TABLE;
        if (p->table[as] != NO_TABLE)
            p->windows.at[p->windows.count++] = table_of(w, tile->as[as]);
    }
}

static void submit_piece(const struct walk *w, const struct tile_of_c *tile, struct block piece)
{
    struct classical_task task;
    task.kernel = w->job->kernel;
    task.is_fallback = levels_total(w->step->levels) > 0;
    const bool first = piece.span[AXIS_K].begin == w->step->block.span[AXIS_K].begin;
    describe(w, tile, piece, first ? w->beta : 1, &task.product);
    for (enum role as = ROLE_A; as < ROLE_C; as++) {
        const enum axis axis = (as == ROLE_A) != w->c->transposed ? AXIS_M : AXIS_N;
        task.product.matrix[as] =
            tiles_window_grid(job_matrix(w->job, tile->as[as]->role), piece.span[AXIS_K],
                              piece.span[axis], &task.product.windows);
    }
    task.product.matrix[ROLE_D] = add_weights(w, piece.span[AXIS_K], &task.product.windows);

    struct task_options options = next_task(w, PRIORITY_PRODUCT, piece);
    if (task.is_fallback)
        placement_follow(w->shared->placement, tile->leaf, &options);
    else
        placement_bind(w->shared->placement, tile->leaf, &options);
    sequence_count(&w->job->sequence, insert_classical(&task, &options));
}

/* How much of a block one task may take along an axis. */
static int64_t piece_size(struct job *job, struct block block, enum axis axis)
{
    const struct span span = block.span[axis];
    int64_t end = span_end(span);
    for (int role = 0; job->piece_tiles && role < ROLES; role++) {
        const struct tiles *tiles = job_matrix(job, role);
        for (int of_cols = 0; of_cols < 2; of_cols++) {
            const struct partition *stored = of_cols ? &tiles->cols : &tiles->rows;
            const enum axis own = of_cols ? col_axis(role) : row_axis(role);
            const bool applies = own == axis || (block.triangle && own != AXIS_K && axis != AXIS_K);
            const int64_t past =
                applies ? partition_find(stored, span.begin) + job->piece_tiles : stored->count;
            end = past < stored->count ? min64(end, partition_edge(stored, past)) : end;
        }
    }
    return end - span.begin;
}

/* The first piece of a block along an axis, and what is left of the block. */
static struct block take_piece(struct job *job, struct block *rest, enum axis axis)
{
    const struct pieces two = cut_axis(*rest, axis, piece_size(job, *rest, axis));
    *rest = two.block[1];
    return two.block[0];
}

static void submit_along_k(const struct walk *w, const struct tile_of_c *tile, struct block rest)
{
    while (rest.span[AXIS_K].size > 0)
        submit_piece(w, tile, take_piece(w->job, &rest, AXIS_K));
}

/* One task, unless StarPU's memory limit calls for pieces. */
static void submit_classical(const struct walk *w, const struct tile_of_c *tile, struct block rest)
{
    while (rest.span[AXIS_N].size > 0) {
        struct block column;
        if (rest.triangle) {
            const struct pieces three = cut_triangle(rest, piece_size(w->job, rest, AXIS_N));
            submit_along_k(w, tile, three.block[1]);
            column = three.block[0];
            rest = three.block[2];
        } else {
            column = take_piece(w->job, &rest, AXIS_N);
        }
        while (column.span[AXIS_M].size > 0)
            submit_along_k(w, tile, take_piece(w->job, &column, AXIS_M));
    }
}

static void submit_products(const struct walk *w, const struct tile_of_c *tile, int64_t k)
{
    struct product_task task = {
        .kernel = w->job->kernel,
        .outer = w->outer,
        .demands = w->demands,
        .product = {.shape = tile->shape,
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
        struct task_options options = next_task(w, PRIORITY_PRODUCT, block_of(w, tile, k));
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
    const struct block block = block_of(w, tile, 0);
    describe(w, tile, block, w->beta, &task.product);
    struct task_options options = next_task(w, PRIORITY_COMBINE, block);
    placement_follow(w->shared->placement, tile->leaf, &options);
    sequence_count(&w->job->sequence, insert_combine(&task, &options));
}

static void submit_tile(struct walk *w, const struct tile_of_c *tile)
{
    const bool strassen = levels_total(w->step->levels) > 0;
    for (enum role as = ROLE_A; w->slots[POOL_TABLES] && as < ROLE_C; as++)
        submit_norms(w, tile->as[as], tile);
    for (int64_t k = w->along_k.begin; k < span_end(w->along_k); k++) {
        if (strassen)
            submit_products(w, tile, k);
        else
            submit_classical(w, tile, block_of(w, tile, k));
    }
    if (!strassen || span_end(w->along_k) < step_tiles(w->step, AXIS_K))
        return;
    submit_combine(w, tile);
    /* The fallbacks come last, since a combine applies β to all that C has. */
    const bool is_last = w->outer.index + 1 == strassen_products(w->step->levels.outer);
    for (int64_t k = 0; is_last && w->slots[POOL_TABLES] && k < step_tiles(w->step, AXIS_K); k++)
        submit_classical(w, tile, block_of(w, tile, k));
}

/* Numbers the slots that the tile and its columns need. */
static void number_slots(struct walk *w, const struct tile_of_c *tile)
{
    const bool strassen = levels_total(w->step->levels) > 0;
    for (enum role as = ROLE_A; as < ROLE_C; as++) {
        struct column *column = tile->as[as];
        if (column->table < 0 && input_scales(&w->job->input, levels_total(w->step->levels)))
            column->table = w->slots[POOL_TABLES]++;
        if (column->sums[as] < 0 && strassen)
            column->sums[as] = w->slots[POOL_SUMS]++;
    }
    w->slots[accumulators_kind(tile)] += w->step->groups;
}

static struct column *column_at(const struct walk *w, enum axis axis, int64_t index)
{
    const bool follows = axis == AXIS_N && !(w->step->block.triangle && w->job->b_is_a);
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
            for (int64_t i = block.triangle ? j : is.begin; i < span_end(is); i++) {
                struct column *m = column_at(w, AXIS_M, i), *n = column_at(w, AXIS_N, j);
                const enum shape shape = block.triangle && i == j ? SHAPE_LOWER : SHAPE_FULL;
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
    const struct format format = job->input.format;
    struct walk w = {
        .shared = shared,
        .job = job,
        .step = step,
        .leaves = leaves,
        .c = split > 0 ? &job->partials[split - 1] : &job->matrix[ROLE_C],
        .beta = !step->first ? 1
                : split > 0  ? 0
                             : shared->beta,
        .outer = {kernel_micro(job->kernel, format.types), format, step->levels, 0, step->groups},
    };
    w.demands = (struct demands){job->settings.of[SETTING_METHOD] == METHOD_AUTO,
                                 job->by_entries,
                                 is_complex(format.types.in),
                                 levels_total(step->levels),
                                 step->levels.outer > 0 && w.beta != 0,
                                 job->matrix[ROLE_D].tile};
    list_columns(&w);
    each_tile(&w, number_slots);

    const int64_t along_k = step_tiles(step, AXIS_K);
    const int64_t at_once = step_goes_tile_by_tile(&job->input, step, leaves) ? along_k : 1;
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
