/* Reads what a task will do from its codelet and its arguments. */
#include "tools/simulation/cost.h"

#include "codelets/task.h"

#include <string.h>

static bool is(const struct starpu_task *task, const char *codelet)
{
    return strcmp(task->cl->name, codelet) == 0;
}

void cost_counts(const struct starpu_task *task, double counts[COUNTS])
{
    memset(counts, 0, COUNTS * sizeof *counts);
    counts[NORMED_ENTRIES] = is(task, "starata_norms") ? task->flops / 2 : 0;
    counts[ADDED_ENTRIES] = is(task, "starata_add") ? task->flops : 0;
    counts[SCALED_ENTRIES] = is(task, "starata_scale") ? task->flops : 0;
    const bool full = is(task, "starata_product");
    if (!full && !is(task, "starata_syrk"))
        return;

    struct tile_product p;
    task_arguments(task->cl_arg, &p);
    const int64_t columns = p.m * p.product.a.sum.count + (full ? p.n * p.product.b.sum.count : 0);
    counts[full ? PRODUCT_MULTIPLICATIONS : SYRK_MULTIPLICATIONS] = task->flops / 2;
    counts[PACKED_ENTRIES] = (double)(p.k * columns);
    counts[STORED_ENTRIES] = (double)(p.m * p.n * p.product.c.count) / (full ? 1 : 2);
}
