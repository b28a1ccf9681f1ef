/* A call's plan: its tiles, its Strassen depth and its task tree, from the shape and the executors.
 */
#ifndef STARATA_PLAN_PLAN_H
#define STARATA_PLAN_PLAN_H

#include "runtime/plan/tiling.h"
#include "runtime/plan/tree.h"

struct plan {
    struct tiling tiling;
    struct tree tree;
};

/* Returns false if memory ran out. Either way, plan_free() ends the plan. */
bool plan_make(struct plan *plan, const struct plan_request *request);

/* Likewise for one rank's blocks of a larger product, on that product's tiling. */
bool plan_make_share(struct plan *plan, const struct plan_request *request,
                     const struct tiling *tiling, const struct block *blocks, int count);

void plan_free(struct plan *plan);

static inline struct cost plan_cost(const struct plan *plan)
{
    return plan->tree.count ? plan->tree.nodes[0].cost : (struct cost){0};
}

#endif
