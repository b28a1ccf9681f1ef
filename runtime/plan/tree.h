/* The task tree: which owner, a worker or a rank, computes which blocks of C. */
#ifndef STARATA_PLAN_TREE_H
#define STARATA_PLAN_TREE_H

#include "runtime/plan/ruler.h"
#include "runtime/plan/unfold.h"

/*
 * Among workers, no two leaves of a layer write the same tile. Layers are cuts of k: layer 0 adds
 * to C, and each other one makes a partial result of its own. Among ranks there are no layers,
 * since each rank has its own partial result.
 */
struct node {
    struct block block;
    int depth, layer;
    int first_owner, last_owner;  /* the same in a leaf, unless workers share it */
    double first_part, last_part; /* their multiplications of a leaf */
    bool leaf;
    int64_t end; /* the index past its last descendant */
    struct tally tally;
};

/* Each node comes before its children, and owners never decrease from leaf to leaf. */
struct tree {
    struct node *nodes;
    int64_t count, capacity;
    int owners, layers;
    bool is_static; /* its owners are not to be evened out */
    bool has_shared_leaves;
    bool out_of_memory;
};

struct owners {
    int first, count;
};

/* Blocks for some owners to share. Their nodes get this depth. */
struct parts {
    const struct block *blocks;
    int count, depth;
    bool are_layers; /* block i is layer i, where otherwise all are layer 0 */
};

/* Adds AtA-S: an AᵀA block gives half of its owners to C21, and an AᵀB block has quarters. */
void tree_add_paper(struct tree *tree, const struct grain *grain, struct parts parts,
                    struct owners owners);

/* Adds AtA-D, which cuts k too, at the ruler's edges: six children for AᵀA, and eight for AᵀB. */
void tree_add_paper_ranks(struct tree *tree, const struct grain *grain, const struct ruler *k,
                          struct block root);

/*
 * Adds AtA-S's shape, cut where the owners take equal times. Ranks have `speeds`, by owner, and may
 * share a tile along k. Workers have NULL, and may share a leaf of Strassen steps.
 */
void tree_add_balanced(struct tree *tree, const struct grain *grain, struct parts parts,
                       struct owners owners, const double *speeds);

void tree_free(struct tree *tree);

/* The most multiplications that one owner has. */
double tree_largest_load(const struct tree *tree);

/* For the builders. Piece `index` of equal shares. Where owners are fewer, pieces share them. */
static inline struct owners owners_share(struct owners all, int index, int pieces)
{
    const int begin = (int)((int64_t)all.count * index / pieces);
    const int end = (int)((int64_t)all.count * (index + 1) / pieces);
    return (struct owners){all.first + begin, end > begin ? end - begin : 1};
}

/* Adds a node and returns its index, or −1 if memory ran out. */
int64_t tree_open(struct tree *tree, struct block block, int depth, int layer);

/* Ends a node as a leaf of one owner. */
void tree_close_leaf(struct tree *tree, int64_t index, int owner, struct tally tally);

/* Spreads a leaf up to another owner. Those between the first and the last have equal parts. */
void tree_share_leaf(struct tree *tree, int64_t index, int last_owner, double first_part,
                     double last_part);

/* Ends a node whose children are all the nodes added since. */
void tree_close_parent(struct tree *tree, int64_t index);

#endif
