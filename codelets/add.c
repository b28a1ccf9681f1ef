/* The `add` codelet, which adds a partial result to C. */
#include "codelets/kernels/portable.h"
#include "codelets/task.h"

struct arguments {
    struct window partial, c;
    enum shape shape;
};

static void run_add(void *buffers[], void *packed)
{
    struct arguments args;
    starpu_codelet_unpack_args(packed, &args);
    const struct view c = task_view(buffers, args.c);
    view_add(c, args.shape, task_view(buffers, args.partial));
}

static struct starpu_perfmodel model = {.type = STARPU_HISTORY_BASED, .symbol = "starata_add"};
static struct starpu_codelet codelet = CPU_CODELET("starata_add", run_add, &model, 0xcc79a7);

int insert_add(struct window partial, struct window c, enum shape shape,
               const struct dispatch *dispatch)
{
    const struct arguments args = {partial, c, shape};
    const double cols = (double)c.region.cols;
    struct task task = {&codelet, &args, sizeof args,
                        .flops =
                            (double)c.region.rows * (shape == SHAPE_FULL ? cols : (cols + 1) / 2)};
    task_uses(&task, &c, 1, STARPU_RW);
    task_uses(&task, &partial, 1, STARPU_R);
    return task_insert(&task, dispatch);
}
