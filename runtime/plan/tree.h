/* The AtA-S task tree: which owner computes which blocks of C. */
#ifndef STARATA_PLAN_TREE_H
#define STARATA_PLAN_TREE_H

#include "runtime/plan/unfold.h"

/*
 * Nodes are cut between tiles, so no two leaves of a layer write the same tile. Layers are cuts of
 * k: layer 0 adds to C, and each other one makes a partial result of its own.
 */
struct node {
    struct block block;
    int depth, layer;
    int first_owner, last_owner; /* the same in a leaf */
    bool leaf;
    struct tally tally;
};

/* Each node comes before its children, and owners never decrease from leaf to leaf. */
struct tree {
    struct node *nodes;
    int64_t count, capacity;
    int owners, layers;
    bool is_static; /* its owners are not to be evened out */
    bool out_of_memory;
};

/* The paper's tree: an AᵀA block gives half of its owners to C21, and an AᵀB block has quarters. */
struct tree tree_paper(const struct grain *grain, struct block root, int owners);

/* The same shape, cut where the owners get equal work. `layers` is at most the tiles along k. */
struct tree tree_balanced(const struct grain *grain, struct block root, int owners, int layers);

void tree_free(struct tree *tree);

/* The most multiplications that one owner has. */
double tree_largest_load(const struct tree *tree);

/* For the builders. Adds a node and returns its index, or −1 if memory ran out. */
int64_t tree_open(struct tree *tree, struct block block, int depth, int layer);

/* Ends a node as a leaf of one owner. */
void tree_close_leaf(struct tree *tree, int64_t index, int owner, struct tally tally);

/* Ends a node whose children are all the nodes added since. */
void tree_close_parent(struct tree *tree, int64_t index);

#endif
