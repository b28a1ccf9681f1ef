/* The `norms` codelet, which finds the scales of a tile's columns. */
#include "codelets/kernels/portable.h"
#include "codelets/task.h"

struct arguments {
    struct window a, table;
    bool first;
};

static void run_norms(void *buffers[], void *packed)
{
    struct arguments args;
    starpu_codelet_unpack_args(packed, &args);
    const struct view a = task_view(buffers, args.a);
    scales_update(task_view(buffers, args.table), a, args.first);
}

static struct starpu_perfmodel model = {.type = STARPU_HISTORY_BASED, .symbol = "starata_norms"};
static struct starpu_codelet codelet = CPU_CODELET("starata_norms", run_norms, &model, 0x009e73);

int insert_norms(struct window a, struct window table, bool first, const struct dispatch *dispatch)
{
    const struct arguments args = {a, table, first};
    struct task task = {&codelet, &args, sizeof args,
                        .flops = 2 * (double)a.region.rows * (double)a.region.cols};
    task_uses(&task, &table, 1, first ? STARPU_W : STARPU_RW);
    task_uses(&task, &a, 1, STARPU_R);
    return task_insert(&task, dispatch);
}
