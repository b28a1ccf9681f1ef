/* The `pass` codelet, which runs shares of a pass over memory that is not StarPU's. */
#include "codelets/scratch.h"
#include "codelets/task.h"

static void run_pass(void *buffers[], void *packed)
{
    (void)buffers;
    struct pass_task t;
    task_begin(packed, &t);
    t.run(t.state, scratch_of(starpu_worker_get_id()));
}

static struct starpu_perfmodel model = HISTORY_MODEL("starata_pass");
static struct codelet codelet = CPU_CODELET("starata_pass", run_pass, &model, 0x0072b2);

int insert_pass(const struct pass_task *t, const struct task_options *options)
{
    const int64_t traits[] = {(int64_t)t->bytes};
    struct starpu_data_descr none;
    struct task task = {
        .codelet = &codelet,
        .arguments = t,
        .arguments_size = sizeof *t,
        .header = {FOOTPRINT(t->name, traits), t->bytes},
        .buffer = &none,
    };
    return task_insert(&task, options);
}
