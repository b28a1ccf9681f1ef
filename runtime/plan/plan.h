/* A call's plan: its tiles, its Strassen depth and its task tree, from the shape and the owners. */
#ifndef STARATA_PLAN_PLAN_H
#define STARATA_PLAN_PLAN_H

#include "runtime/plan/grain.h"
#include "runtime/plan/tree.h"

struct plan {
    struct grain grain;
    struct tree tree;
};

/* Returns false if memory ran out. Either way, plan_free() ends the plan. */
bool plan_make(struct plan *plan, const struct plan_request *request);

/* Likewise for one rank's blocks of a larger product, on that product's grain. */
bool plan_make_share(struct plan *plan, const struct plan_request *request,
                     const struct grain *grain, const struct block *blocks, int count);

void plan_free(struct plan *plan);

static inline struct tally plan_tally(const struct plan *plan)
{
    return plan->tree.count ? plan->tree.nodes[0].tally : (struct tally){0};
}

#endif
