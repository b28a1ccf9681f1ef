/* The messages of a rank plan: tiles of A and B go out to the ranks that use them, and sums of C
 * back.
 */
#ifndef STARATA_PLAN_TRAFFIC_H
#define STARATA_PLAN_TRAFFIC_H

#include "runtime/plan/rank_plan.h"

/*
 * The ranks that one tile passes through: a broadcast tree for an operand, and a reduction
 * tree for a sum. Node 0 is its data rank, and the others all use
 * it. An operand goes from each node's parent to the node, and a sum the other way.
 */
struct comm_tree {
    int64_t i, j;
    int64_t words;
    bool data_rank_uses;
    int count;
    const struct comm_node {
        int rank;
        int parent; /* an earlier node */
    } * nodes;
};

typedef void comm_tree_visitor(void *state, enum role role, const struct comm_tree *comm_tree);

/* Visits each tile of A, of B unless it is A, and of C. Returns false if memory ran out. */
bool traffic_visit(const struct rank_plan *rank_plan, comm_tree_visitor *visit, void *state);

/* A sum that is sent from or to part of a tile goes packed, through a buffer of its own. */
static inline bool comm_tree_is_packed(const struct rank_plan *rank_plan,
                                       const struct comm_tree *comm_tree)
{
    return comm_tree->words <
           grid_entries(&rank_plan->grid[ROLE_C], comm_tree->i, comm_tree->j, false);
}

/* Whether the data rank has nothing to add to this node's sum so far, and so can take it in its
 * place.
 */
static inline bool comm_tree_overwrites(const struct comm_tree *comm_tree, int node)
{
    if (comm_tree->data_rank_uses || comm_tree->nodes[node].parent != 0)
        return false;
    while (++node < comm_tree->count)
        if (comm_tree->nodes[node].parent == 0)
            return false;
    return true;
}

/* One rank's part, in words. Its memory is what it needs beside the tiles that it holds. */
struct rank_load {
    double multiplications;
    int64_t sent, received, memory;
};

/* Fills in a load for each rank, for β = 0. Returns false if memory ran out. */
bool traffic_count(const struct rank_plan *rank_plan, struct rank_load *loads);

#endif
