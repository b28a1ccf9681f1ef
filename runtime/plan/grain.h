/* What a plan is asked for, and the choice of its tiles and layers. */
#ifndef STARATA_PLAN_GRAIN_H
#define STARATA_PLAN_GRAIN_H

#include "runtime/plan/block.h"

struct plan_request {
    int64_t size[AXES]; /* each at least 1 */
    bool symmetric;
    int owners;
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
int64_t grain_stored_tile(int64_t size);

/* Returns the number of layers that the grain was chosen for. */
int grain_choose(struct grain *grain, const struct plan_request *request);

/* The layers that feed the owners on a grain that is already fixed. */
int grain_layers(const struct grain *grain, const struct plan_request *request);

#endif
