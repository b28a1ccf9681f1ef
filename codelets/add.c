/* The `add` codelet, which sums partial results and packs them for their way to another rank. */
#include "codelets/kernels/portable.h"
#include "codelets/lines.h"
#include "codelets/task.h"

struct arguments {
    struct window from, to;
    struct triangle triangle;
    enum packing packing;
};

static struct window tile_side(const struct arguments *args)
{
    return args->packing == PACKED_TO ? args->from : args->to;
}

static void run_add(void *buffers[], void *packed)
{
    struct arguments args;
    task_begin(packed, &args);
    const struct view from = task_view(buffers, args.from);
    const struct view to = task_view(buffers, args.to);

    struct region next = {0, 0, 0, 1};
    for (int64_t line = 0; line < line_count(tile_side(&args)); line++) {
        const struct region r = line_region(tile_side(&args), args.triangle, line);
        next.row += next.rows;
        next.rows = r.rows * r.cols;
        view_add(line_view(to, args.packing == PACKED_TO ? next : r), SHAPE_FULL,
                 line_view(from, args.packing == PACKED_FROM ? next : r));
    }
}

static struct starpu_perfmodel model = {.type = STARPU_HISTORY_BASED, .symbol = "starata_add"};
static struct codelet codelet = CPU_CODELET("starata_add", run_add, &model, 0xcc79a7);

int insert_add(struct window from, struct window to, struct triangle triangle, enum packing packing,
               const struct task_options *options)
{
    const struct arguments args = {from, to, triangle, packing};
    struct starpu_data_descr buffers[2];
    const double reals = triangle_reals(tile_side(&args), triangle);
    const double bytes = 3 * reals * (double)element_size(real_precision(to.precision));
    struct task task = {&codelet, &args, sizeof args, reals, {0, bytes}, .buffer = buffers};
    task_uses(&task, &to, 1, STARPU_RW);
    task_uses(&task, &from, 1, STARPU_R);
    return task_insert(&task, options);
}
