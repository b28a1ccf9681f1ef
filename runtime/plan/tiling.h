/* The choice of a plan's tiles, its splits and its most levels. */
#ifndef STARATA_PLAN_TILING_H
#define STARATA_PLAN_TILING_H

#include "runtime/plan/request.h"

/* A tile of doubles stays under 2 GiB, past which StarPU's 32-bit sizes wrap. */
enum { LARGEST_TILE = 16000 };

/* The edge of stored tiles that suits any plan along an axis of this size. */
int64_t tiling_stored_tile(int64_t size);

/* Returns the number of splits that the tiling was chosen for. Memory has no say in it. */
int tiling_choose(struct tiling *tiling, const struct plan_request *request);

/* The splits that feed the executors on a tiling that is already fixed. */
int tiling_splits(const struct tiling *tiling, const struct plan_request *request);

/* Whether so many tiles of C are enough for executors that each take whole ones. */
bool tiling_is_ample(double tiles, int64_t executors);

#endif
