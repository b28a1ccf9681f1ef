/* Ties the products of the tree's owners to their workers and NUMA domains, as far as that pays. */
#ifndef STARATA_RUNTIME_PLACEMENT_H
#define STARATA_RUNTIME_PLACEMENT_H

#include "runtime/crew.h"
#include "runtime/plan/tree.h"

struct placement {
    const struct tree *tree;
    struct crew *crew; /* NULL leaves all to StarPU */
    int owner;
    int64_t to_worker, to_domain; /* the owner's tasks that are still to be tied */
};

/* `room` is how many tasks may be in flight. */
struct placement placement_begin(const struct tree *tree, struct crew *crew,
                                 const struct settings *settings, int64_t room);

/* For each product in turn, leaf by leaf. */
void placement_tie(struct placement *placement, const struct node *leaf, struct dispatch *dispatch);

#endif
