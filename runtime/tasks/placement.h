/* Binds the products of the tree's executors to their workers and NUMA domains, as far as that
 * pays. */
#ifndef STARATA_TASKS_PLACEMENT_H
#define STARATA_TASKS_PLACEMENT_H

#include "runtime/control/worker_set.h"
#include "runtime/plan/tree.h"

struct placement {
    const struct tree *tree;
    struct worker_set *workers; /* NULL leaves all to StarPU */
    int executor;
    int64_t to_worker, to_domain; /* the executor's tasks that are still to be bound */
};

/* `room` is how many tasks may be pending. */
struct placement placement_begin(const struct tree *tree, struct worker_set *workers,
                                 const struct settings *settings, int64_t room);

/* For each product in turn, leaf by leaf. */
void placement_bind(struct placement *placement, const struct node *leaf,
                    struct task_options *options);

#endif
