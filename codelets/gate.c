/* The `gate` codelet, which only orders the work on two tiles. */
#include "codelets/task.h"

static void run_gate(void *buffers[], void *packed)
{
    char nothing = 0;
    (void)buffers;
    task_begin(packed, &nothing);
}

/* Its time depends on no size. */
static uint32_t footprint(struct starpu_task *task)
{
    (void)task;
    return 0;
}

static struct starpu_perfmodel model = {
    .type = STARPU_HISTORY_BASED, .symbol = "starata_gate", .footprint = footprint};
static struct codelet codelet = CPU_CODELET("starata_gate", run_gate, &model, 0x999999);

int insert_gate(struct window awaited, struct window held, bool keeps,
                const struct dispatch *dispatch)
{
    const char nothing = 0;
    struct starpu_data_descr buffers[2];
    struct task task = {&codelet, &nothing, sizeof nothing, 0, .buffer = buffers};
    task_uses(&task, &held, 1, keeps ? STARPU_RW : STARPU_W);
    task_uses(&task, &awaited, 1, STARPU_R);
    return task_insert(&task, dispatch);
}
