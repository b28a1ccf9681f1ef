/*
 * An executor's first tasks go to its worker, the next ones to any worker of its domain, and the
 * last to any worker at all. That evens out what a count of multiplications cannot foresee. A leaf
 * that executors share is bound only to their domain, if they have the same.
 */
#include "runtime/tasks/placement.h"

/* Two thirds of the tasks may leave the worker, and this many more: with one third, a simulated
 * node of 16 cores waits for its last worker. An eighth may leave the domain. */
enum { FREE_OF_WORKER = 64, FREE_OF_DOMAIN = 2 };

struct placement placement_begin(const struct tree *tree, struct worker_set *workers,
                                 const struct settings *settings, int64_t room)
{
    /* If not all tasks may be pending at once, the later executors' workers would wait for theirs.
     */
    const bool placed = settings->of[SETTING_PLACEMENT] == PLACEMENT_ON &&
                        workers->count == tree->executors && tree->count > 0 &&
                        tree->nodes[0].cost.tasks <= (double)room;
    return (struct placement){tree, placed ? workers : NULL, .executor = -1};
}

static void begin_executor(struct placement *p, const struct node *first)
{
    const struct tree *tree = p->tree;
    int64_t tasks = 0;
    for (const struct node *node = first;
         node < tree->nodes + tree->count && node->first_executor == first->first_executor; node++)
        tasks += node->leaf && node->last_executor == first->first_executor
                     ? (int64_t)node->cost.tasks
                     : 0;

    p->executor = first->first_executor;
    /* A split is a few long chains, so each worker should at least start on its own. */
    p->to_worker = tree->is_static ? tasks : max64(tasks / 3 - FREE_OF_WORKER, tree->splits > 1);
    p->to_domain = tree->is_static ? tasks : tasks - tasks / 8 - FREE_OF_DOMAIN;
    /* A worker may be busy for long with other tasks, such as the program's own or shared ones. */
    if (!p->workers->alone || tree->has_shared_leaves)
        p->to_worker = 0;
    if (p->workers->domains == 1)
        p->to_domain = 0;
}

void placement_bind(struct placement *p, const struct node *leaf, struct task_options *options)
{
    if (!p->workers)
        return;
    const int domain = p->workers->domain[leaf->first_executor];
    if (leaf->last_executor != leaf->first_executor) {
        if (p->workers->domains > 1 && p->workers->domain[leaf->last_executor] == domain)
            options->mask = p->workers->mask[domain];
        return;
    }
    if (leaf->first_executor != p->executor)
        begin_executor(p, leaf);
    if (p->to_worker > 0)
        options->worker = p->workers->worker[p->executor];
    else if (p->to_domain > 0)
        options->mask = p->workers->mask[domain];
    p->to_worker--;
    p->to_domain--;
}
