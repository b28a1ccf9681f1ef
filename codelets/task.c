/* Inserts tasks, and finds their windows among StarPU's buffers. */
#include "codelets/task.h"

#include "codelets/scratch.h"

_Static_assert(STARPU_MAIN_RAM == 0, "buffers_at_home relies on it");

int buffers_at_home[MAX_WINDOWS];

/* Until last_task_timing(), its seconds are the time at which it began. */
static _Thread_local struct task_timing timing;

void task_uses(struct task *task, const struct window *windows, int count,
               enum starpu_data_access_mode mode)
{
    for (const struct window *w = windows; w < windows + count; w++) {
        int i = 0;
        while (i < task->buffers && task->buffer[i].handle != w->handle)
            i++;
        if (i == task->buffers && w->handle)
            task->buffer[task->buffers++] = (struct starpu_data_descr){w->handle, mode};
        task->home_only = task->home_only || w->home_only;
    }
}

int task_insert(struct task *task, const struct task_options *options)
{
    struct starpu_task *built = starpu_task_build(
        task->home_only ? &task->codelet->home_only : &task->codelet->replicable,
        STARPU_DATA_MODE_ARRAY, task->buffer, task->buffers, STARPU_VALUE, &task->header,
        sizeof task->header, STARPU_VALUE, task->arguments, task->arguments_size, STARPU_FLOPS,
        task->flops, STARPU_PRIORITY, options->priority, STARPU_EXECUTE_ON_WORKER, options->worker,
        STARPU_CALLBACK_WITH_ARG_NFREE, options->done, options->state, 0);
    if (!built)
        return -EINVAL;
    built->name = built->cl->name;
    built->tag_id = options->tag;
    built->prologue_callback_pop_func = options->begin;
    built->prologue_callback_pop_arg = options->state;
    built->sched_ctx = options->sched_ctx;
    built->workerids = options->mask;
    built->workerids_len = options->mask ? MASK_WORDS : 0;

    const int error = starpu_task_submit(built);
    if (error) {
        built->destroy = 0;
        starpu_task_destroy(built);
    }
    return error;
}

struct task_header task_header(const struct starpu_task *task)
{
    struct task_header header;
    starpu_codelet_unpack_args(task->cl_arg, &header, NULL);
    return header;
}

uint32_t task_footprint(struct starpu_task *task)
{
    return task_header(task).footprint;
}

size_t task_size(struct starpu_task *task, unsigned implementation)
{
    (void)implementation;
    return (size_t)task_header(task).bytes;
}

void task_begin(void *packed, void *arguments)
{
    const struct starpu_task *task = starpu_task_get_current();
    const double start = 1e-6 * starpu_timing_now();
    struct task_header header;
    starpu_codelet_unpack_args(packed, &header, arguments);
    timing = (struct task_timing){task->cl->name, start, task->flops, header.bytes, FALLBACK_NONE};
}

void task_falls_back(enum fallback reason)
{
    timing.fallback = reason;
}

struct task_timing last_task_timing(void)
{
    struct task_timing last = timing;
    last.seconds = 1e-6 * starpu_timing_now() - timing.seconds;
    return last;
}

struct view task_view(void *buffers[], struct window window)
{
    const struct region r = window.region;
    if (!window.handle)
        return view_of(NULL, window.precision, r.rows, r.cols, window.transposed ? r.cols : r.rows,
                       !window.transposed);

    struct starpu_task *task = starpu_task_get_current();
    int i = 0;
    while (STARPU_TASK_GET_HANDLE(task, i) != window.handle)
        i++;
    const struct starpu_matrix_interface *matrix = buffers[i];
    /* A message's buffer has C's type, and may carry a narrower one. */
    const int64_t each = (int64_t)matrix->elemsize / element_size(window.precision);
    const struct view tile = view_of((void *)matrix->ptr, window.precision, each * matrix->nx,
                                     (int64_t)matrix->ny, each * matrix->ld, true);
    return view_window(window.transposed ? view_transposed(tile) : tile, r.row, r.col, r.rows,
                       r.cols);
}

struct view task_table(void *buffers[], struct window window)
{
    struct view table = task_view(buffers, window);
    table.cols = SCALE_FIELDS;
    table.cs = (table.cs - TABLE_TAIL_BYTES / element_size(table.precision)) / SCALE_FIELDS;
    return table;
}

struct tiled_view task_tiled_view(void *buffers[], const struct windows *windows,
                                  struct window_grid grid, struct view *views)
{
    if (grid.grid_rows == 0)
        return (struct tiled_view){0};
    for (int w = grid.first; w < grid.first + grid.grid_rows * grid.grid_cols; w++)
        views[w] = task_view(buffers, windows->at[w]);
    return tiled_view_converting(tiled_view_of(views + grid.first, grid.grid_rows, grid.grid_cols),
                                 grid.conversion,
                                 converter_room(scratch_of(starpu_worker_get_id())));
}

struct product task_product(void *buffers[], const struct tile_product *p, struct view *views)
{
    struct product product = {.c = task_tiled_view(buffers, &p->windows, p->matrix[ROLE_C], views),
                              .shape = p->shape,
                              .factors = p->factors,
                              .types = p->types,
                              .demands = p->demands,
                              .weights =
                                  task_tiled_view(buffers, &p->windows, p->matrix[ROLE_D], views)};
    if (p->windows.at[p->matrix[ROLE_C].first].transposed)
        product.c = tiled_view_transposed(product.c);
    for (enum role role = ROLE_A; role < ROLE_C; role++) {
        struct operand *operand = role == ROLE_A ? &product.a : &product.b;
        operand->matrix = task_tiled_view(buffers, &p->windows, p->matrix[role], views);
        if (p->table[role] != NO_TABLE)
            operand->table = task_table(buffers, p->windows.at[p->table[role]]);
        operand->tile = p->tile;
    }
    return product;
}
