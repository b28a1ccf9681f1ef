/* Unfolds a block, by the AtA recursion, into steps that tasks can perform. */
#ifndef STARATA_PLAN_UNFOLD_H
#define STARATA_PLAN_UNFOLD_H

#include "runtime/plan/block.h"

/*
 * 7^levels products over a block whose axes are each cut into 2^levels parts. No part is empty or
 * crosses a tile's edge. A symmetric step has 0 levels: it is a syrk.
 */
struct step {
    struct block block;
    int levels;
    bool first; /* no earlier step of the unfolded block writes this part of C */
};

/* What a block's steps add up to. */
struct cost {
    double multiplications; /* with each part padded to the largest */
    double tasks, strassen_tasks;
    int levels;
};

typedef void step_visitor(void *state, const struct step *step);

/* Visits the steps in the order in which they must add to C. */
void unfold(const struct tiling *tiling, struct block block, step_visitor *visit, void *state);

struct span step_part(const struct tiling *tiling, const struct step *step, enum axis axis,
                      int part);

struct cost step_cost(const struct tiling *tiling, const struct step *step);

/* Takes time in the logarithm of the size, where unfolding takes it in the number of steps. */
struct cost block_cost(const struct tiling *tiling, struct block block);

/* The same, on the block's leaf_tiling(). */
struct cost leaf_cost(const struct tiling *tiling, struct block leaf);

struct cost cost_sum(struct cost x, struct cost y);

#endif
