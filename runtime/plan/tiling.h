/* What a plan is asked for, and the choice of its tiles and splits. */
#ifndef STARATA_PLAN_TILING_H
#define STARATA_PLAN_TILING_H

#include "runtime/plan/block.h"

struct plan_request {
    int64_t size[AXES]; /* each at least 1 */
    bool symmetric;
    int executors;
    bool paper_tree;
    int64_t tile;             /* 0 lets the plan choose */
    int64_t tile_limit[AXES]; /* 0, or the most that the operands' storage allows */
    int64_t cutoff;
    int max_levels;
    /* For operands that are stored in tiles of their own: the edges of C's, and k cut anywhere. */
    int64_t tile_unit[AXES];
    bool free_k;
};

static inline struct block request_block(const struct plan_request *r)
{
    return (struct block){{{0, r->size[AXIS_K]}, {0, r->size[AXIS_M]}, {0, r->size[AXIS_N]}},
                          r->symmetric};
}

/* The edge of stored tiles that suits any plan along an axis of this size. */
int64_t tiling_stored_tile(int64_t size);

/* Returns the number of splits that the tiling was chosen for. */
int tiling_choose(struct tiling *tiling, const struct plan_request *request);

/* The splits that feed the executors on a tiling that is already fixed. */
int tiling_splits(const struct tiling *tiling, const struct plan_request *request);

#endif
