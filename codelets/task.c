/* Inserts tasks, and finds their windows among StarPU's buffers. */
#include "codelets/task.h"

_Static_assert(STARPU_MAIN_RAM == 0, "buffers_at_home relies on it");

int buffers_at_home[MAX_BUFFERS];

void task_uses(struct task *task, const struct window *windows, int count,
               enum starpu_data_access_mode mode)
{
    for (int w = 0; w < count; w++) {
        int i = 0;
        while (i < task->buffers && task->buffer[i].handle != windows[w].handle)
            i++;
        if (i == task->buffers)
            task->buffer[task->buffers++] = (struct starpu_data_descr){windows[w].handle, mode};
    }
}

int task_insert(struct task *task, const struct dispatch *dispatch)
{
    return starpu_task_insert(task->codelet, STARPU_DATA_MODE_ARRAY, task->buffer, task->buffers,
                              STARPU_VALUE, task->arguments, task->arguments_size, STARPU_FLOPS,
                              task->flops, STARPU_PRIORITY, dispatch->priority,
                              STARPU_EXECUTE_ON_WORKER, dispatch->worker,
                              STARPU_CALLBACK_WITH_ARG_NFREE, dispatch->done, dispatch->state, 0);
}

struct view task_view(void *buffers[], struct window window)
{
    struct starpu_task *task = starpu_task_get_current();
    int i = 0;
    while (STARPU_TASK_GET_HANDLE(task, i) != window.handle)
        i++;

    const struct starpu_matrix_interface *matrix = buffers[i];
    const struct view tile =
        view_of((void *)matrix->ptr, window.precision, matrix->nx, matrix->ny, matrix->ld, true);
    const struct region r = window.region;
    return view_window(window.transposed ? view_transposed(tile) : tile, r.row, r.col, r.rows,
                       r.cols);
}
