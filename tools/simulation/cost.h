/*
 * A task's time is taken to be a sum of counts, each at its own price. StarPU's history models know
 * only the shapes that they have seen, and a cluster's plan has others.
 */
#ifndef STARATA_TOOLS_SIMULATION_COST_H
#define STARATA_TOOLS_SIMULATION_COST_H

#include <starpu.h>

enum count {
    PRODUCT_FLOPS,
    CLASSICAL_FLOPS,
    /* What a task reads and writes if no cache holds anything for it. */
    PRODUCT_BYTES,
    CLASSICAL_BYTES,
    SUM_BYTES,
    COMBINE_BYTES,
    NORMS_BYTES,
    OTHER_BYTES,
    SUBMITTED_TASKS, /* the time of the calling thread, and not of a worker */
    COUNTS
};

/* Fills in the counts of one of our tasks. */
void cost_counts(const struct starpu_task *task, double counts[COUNTS]);

#endif
