/* A task that runs nowhere, and only orders the work on some tiles. */
#include "codelets/task.h"

/* Neither form names a memory node, so StarPU moves no data for it. */
#define NOWHERE                                                                                    \
    {                                                                                              \
        .name = "starata_sync", .where = STARPU_NOWHERE, .nbuffers = STARPU_VARIABLE_NBUFFERS      \
    }

static struct codelet codelet = {NOWHERE, NOWHERE};

int insert_sync(const struct window *awaited, int count, struct window held, bool keeps,
                const struct task_options *options)
{
    struct starpu_data_descr buffers[MAX_AWAITED + 1];
    struct task task = {&codelet, "", 1, 0, .buffer = buffers};
    task_uses(&task, &held, 1, keeps ? STARPU_RW : STARPU_W);
    task_uses(&task, awaited, count, STARPU_R);
    return task_insert(&task, options);
}
