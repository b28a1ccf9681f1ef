/* Inserts tasks, and finds their windows among StarPU's buffers. */
#include "codelets/task.h"

#include <string.h>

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
    const size_t name_size = strlen(options->name) + 1;
    struct starpu_task *built = starpu_task_build(
        task->home_only ? &task->codelet->home_only : &task->codelet->replicable,
        STARPU_DATA_MODE_ARRAY, task->buffer, task->buffers, STARPU_VALUE, options->name, name_size,
        STARPU_VALUE, task->arguments, task->arguments_size, STARPU_FLOPS, task->flops,
        STARPU_PRIORITY, options->priority, STARPU_EXECUTE_ON_WORKER, options->worker,
        STARPU_CALLBACK_WITH_ARG_NFREE, options->done, options->state, 0);
    if (!built)
        return -EINVAL;
    /* StarPU keeps only a pointer to the name, and the copy among the arguments lives as long. */
    built->name = memmem(built->cl_arg, built->cl_arg_size, options->name, name_size);
    built->color = task->color;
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

void task_arguments(void *packed, void *arguments)
{
    char name[TASK_NAME_BYTES];
    starpu_codelet_unpack_args(packed, name, arguments);
}

void task_begin(void *packed, void *arguments)
{
    const struct starpu_task *task = starpu_task_get_current();
    timing = (struct task_timing){task->cl->name, 1e-6 * starpu_timing_now(), task->flops};
    task_arguments(packed, arguments);
}

struct task_timing last_task_timing(void)
{
    return (struct task_timing){timing.codelet, 1e-6 * starpu_timing_now() - timing.seconds,
                                timing.flops};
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
    const struct view tile = view_of((void *)matrix->ptr, window.precision, (int64_t)matrix->nx,
                                     (int64_t)matrix->ny, (int64_t)matrix->ld, true);
    return view_window(window.transposed ? view_transposed(tile) : tile, r.row, r.col, r.rows,
                       r.cols);
}
