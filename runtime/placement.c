/*
 * An owner's first tasks go to its worker, the next ones to any worker of its domain, and the last
 * to any worker at all. That evens out what a count of multiplications cannot foresee. A leaf that
 * owners share is tied only to their domain, if they have the same.
 */
#include "runtime/placement.h"

/* Two thirds of the tasks may leave the worker, and this many more: with one third, a simulated
 * node of 16 cores waits for its last worker. An eighth may leave the domain. */
enum { FREE_OF_WORKER = 64, FREE_OF_DOMAIN = 2 };

struct placement placement_begin(const struct tree *tree, struct crew *crew,
                                 const struct settings *settings, int64_t room)
{
    /* If not all tasks fit in the flight, the later owners' workers would wait for theirs. */
    const bool placed = settings->of[SETTING_PLACEMENT] == PLACEMENT_ON &&
                        crew->count == tree->owners && tree->count > 0 &&
                        tree->nodes[0].tally.tasks <= (double)room;
    return (struct placement){tree, placed ? crew : NULL, .owner = -1};
}

static void begin_owner(struct placement *p, const struct node *first)
{
    const struct tree *tree = p->tree;
    int64_t tasks = 0;
    for (const struct node *node = first;
         node < tree->nodes + tree->count && node->first_owner == first->first_owner; node++)
        tasks +=
            node->leaf && node->last_owner == first->first_owner ? (int64_t)node->tally.tasks : 0;

    p->owner = first->first_owner;
    /* A layer is a few long chains, so each worker should at least start on its own. */
    p->to_worker = tree->is_static ? tasks : max64(tasks / 3 - FREE_OF_WORKER, tree->layers > 1);
    p->to_domain = tree->is_static ? tasks : tasks - tasks / 8 - FREE_OF_DOMAIN;
    /* A worker may be busy for long with other tasks, such as the program's own or shared ones. */
    if (!p->crew->alone || tree->has_shared_leaves)
        p->to_worker = 0;
    if (p->crew->domains == 1)
        p->to_domain = 0;
}

void placement_tie(struct placement *p, const struct node *leaf, struct dispatch *dispatch)
{
    if (!p->crew)
        return;
    const int domain = p->crew->domain[leaf->first_owner];
    if (leaf->last_owner != leaf->first_owner) {
        if (p->crew->domains > 1 && p->crew->domain[leaf->last_owner] == domain)
            dispatch->mask = p->crew->mask[domain];
        return;
    }
    if (leaf->first_owner != p->owner)
        begin_owner(p, leaf);
    if (p->to_worker > 0)
        dispatch->worker = p->crew->worker[p->owner];
    else if (p->to_domain > 0)
        dispatch->mask = p->crew->mask[domain];
    p->to_worker--;
    p->to_domain--;
}
