/*
 * An executor's first tasks go to its worker, the next ones to any worker of its domain, and the
 * last to any worker at all. That evens out what a count of multiplications cannot foresee. A leaf
 * that executors share goes with the first of them.
 */
#include "runtime/tasks/placement.h"

/* Two thirds of the tasks may leave the worker, and this many more: with one third, a simulated
 * node of 16 cores waits for its last worker. An eighth may leave the domain. */
enum { FREE_OF_WORKER = 64, FREE_OF_DOMAIN = 2 };

void placement_begin(struct placement *p, const struct tree *tree, struct worker_set *workers,
                     const struct settings *settings, int64_t room)
{
    /* If not all tasks may be pending at once, the later executors' workers would wait for theirs.
     */
    const bool placed = settings->of[SETTING_PLACEMENT] == PLACEMENT_ON &&
                        workers->count == tree->executors && tree->count > 0 &&
                        tree->nodes[0].cost.tasks <= (double)room;
    *p = (struct placement){.tree = tree, .workers = placed ? workers : NULL};
    if (!placed)
        return;

    int64_t tasks[STARPU_NMAXWORKERS] = {0};
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++)
        tasks[node->first_executor] += node->leaf ? (int64_t)node->cost.tasks : 0;
    /* A worker may be busy for long with other tasks, such as the program's own or others' sums. */
    const bool has_own_work = workers->alone && (tree->is_static || !tree->nodes[0].cost.levels);
    for (int executor = 0; executor < tree->executors; executor++) {
        const int64_t all = tasks[executor];
        /* A split is a few long chains, so each worker should at least start on its own. */
        const int64_t first = max64(all / 3 - FREE_OF_WORKER, tree->splits > 1);
        if (has_own_work)
            p->to_worker[executor] = tree->is_static ? INT64_MAX : first;
        if (workers->domains > 1)
            p->to_domain[executor] = tree->is_static ? INT64_MAX : all - all / 8 - FREE_OF_DOMAIN;
    }
}

void placement_follow(const struct placement *p, const struct node *leaf,
                      struct task_options *options)
{
    if (!p->workers)
        return;
    const int executor = leaf->first_executor, domain = p->workers->domain[executor];
    if (p->to_worker[executor] > 0)
        options->worker = p->workers->worker[executor];
    else if (p->to_domain[executor] > 0 && p->workers->domain[leaf->last_executor] == domain)
        options->mask = p->workers->mask[domain];
}

void placement_bind(struct placement *p, const struct node *leaf, struct task_options *options)
{
    placement_follow(p, leaf, options);
    if (p->workers) {
        p->to_worker[leaf->first_executor]--;
        p->to_domain[leaf->first_executor]--;
    }
}
