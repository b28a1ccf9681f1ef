/* Reads what a task will do from its codelet and its header. */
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
    const bool product = is(task, "starata_product");
    const bool classical = is(task, "starata_gemm") || is(task, "starata_syrk");
    if (product || classical)
        counts[product ? PRODUCT_FLOPS : CLASSICAL_FLOPS] = task->flops;
    const enum count bytes = product                       ? PRODUCT_BYTES
                             : classical                   ? CLASSICAL_BYTES
                             : is(task, "starata_sum")     ? SUM_BYTES
                             : is(task, "starata_combine") ? COMBINE_BYTES
                             : is(task, "starata_norms")   ? NORMS_BYTES
                                                           : OTHER_BYTES;
    counts[bytes] = task_header(task).bytes;
}
