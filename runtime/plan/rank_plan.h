/* The plan between ranks: their task tree, and the tiles in which A and C travel. */
#ifndef STARATA_PLAN_RANK_PLAN_H
#define STARATA_PLAN_RANK_PLAN_H

#include "runtime/plan/k_split.h"
#include "runtime/plan/plan.h"

/* It depends on nothing but its inputs, so all ranks that agree on those make the same. */
struct rank_plan {
    struct plan plan;
    int *rank_of; /* each executor of the tree */
    struct grid grid[ROLES];
    int64_t *edges; /* of A's tile rows, where the plan chose them */
};

/*
 * Both return false if memory ran out, and rank_plan_free() ends the rank plan either way. The
 * cluster's speeds are by rank. This one is for operands that are stored as `grids` say, which must
 * outlive it.
 */
bool rank_plan_make(struct rank_plan *rank_plan, const struct plan_request *request,
                    const struct cluster *cluster, const struct grid grids[ROLES]);

/* For operands that are arrays on one rank. It chooses their tiles. */
bool rank_plan_make_rooted(struct rank_plan *rank_plan, const struct plan_request *request,
                           const struct cluster *cluster, int root);

void rank_plan_free(struct rank_plan *rank_plan);

/* Makes the plan of a rank's own workers, on its leaves. Returns false if memory ran out. */
bool rank_plan_share(const struct rank_plan *rank_plan, int rank,
                     const struct plan_request *request, struct plan *plan);

/* Returns how many leaves a rank has, and lists their blocks if `blocks` is not NULL. */
int rank_plan_blocks(const struct rank_plan *rank_plan, int rank, struct block *blocks);

#endif
