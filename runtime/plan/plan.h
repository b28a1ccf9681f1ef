/* A call's plan: its tiles, its Strassen depth and its task tree, from the shape and the owners. */
#ifndef STARATA_PLAN_PLAN_H
#define STARATA_PLAN_PLAN_H

#include "runtime/plan/tree.h"

struct plan_request {
    int64_t size[AXES]; /* each at least 1 */
    bool symmetric;
    int owners;
    bool paper_tree;
    int64_t tile;             /* 0 lets the plan choose */
    int64_t tile_limit[AXES]; /* 0, or the most that the operands' strides allow */
    int64_t cutoff;
    int max_levels;
};

struct plan {
    struct grain grain;
    struct tree tree;
};

/* Returns false if memory ran out. Either way, plan_free() ends the plan. */
bool plan_make(struct plan *plan, const struct plan_request *request);

void plan_free(struct plan *plan);

static inline struct tally plan_tally(const struct plan *plan)
{
    return plan->tree.nodes[0].tally;
}

#endif
