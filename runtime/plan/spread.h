/* The plan between ranks: their task tree, and the tiles in which A and C travel. */
#ifndef STARATA_PLAN_SPREAD_H
#define STARATA_PLAN_SPREAD_H

#include "runtime/plan/layers.h"
#include "runtime/plan/plan.h"

/* It depends on nothing but its inputs, so all ranks that agree on those make the same. */
struct spread {
    struct plan plan;
    int *rank_of; /* each owner of the tree */
    struct grid grid[ROLES];
    int64_t *edges; /* of A's tile rows, where the plan chose them */
};

/*
 * Both return false if memory ran out, and spread_free() ends the spread either way. The cluster's
 * speeds are by rank. This one is for operands that are stored as `grids` say, which must outlive
 * it.
 */
bool spread_make(struct spread *spread, const struct plan_request *request,
                 const struct cluster *cluster, const struct grid grids[ROLES]);

/* For operands that are arrays on one rank. It chooses their tiles. */
bool spread_make_held(struct spread *spread, const struct plan_request *request,
                      const struct cluster *cluster, int root);

void spread_free(struct spread *spread);

/* Returns how many leaves a rank has, and lists their blocks if `blocks` is not NULL. */
int spread_blocks(const struct spread *spread, int rank, struct block *blocks);

#endif
