/* The `norms` codelet, which finds the scales of a tile's columns. */
#include "codelets/kernels/portable.h"
#include "codelets/task.h"

struct arguments {
    struct window a, table;
};

static void run_norms(void *buffers[], void *packed)
{
    struct arguments args;
    task_begin(packed, &args);
    scales_update(task_view(buffers, args.table), task_view(buffers, args.a), false);
}

static struct starpu_perfmodel model = {.type = STARPU_HISTORY_BASED, .symbol = "starata_norms"};
static struct codelet codelet = CPU_CODELET("starata_norms", run_norms, &model, 0x009e73);

int insert_norms(struct window a, struct window table, const struct task_options *options)
{
    const struct arguments args = {a, table};
    const int64_t reals = a.region.rows * a.region.cols * element_reals(a.precision);
    struct starpu_data_descr buffers[2];
    struct task task = {&codelet, &args, sizeof args, 2 * (double)reals, .buffer = buffers};
    task_uses(&task, &table, 1, STARPU_RW);
    task_uses(&task, &a, 1, STARPU_R);
    return task_insert(&task, options);
}
