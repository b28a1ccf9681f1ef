/* The tiles and the splits of a plan that takes no Strassen level. */
#ifndef STARATA_PLAN_CLASSICAL_TILING_H
#define STARATA_PLAN_CLASSICAL_TILING_H

#include "runtime/plan/request.h"

/* A tile of C is at most the kernels' accumulator, so a task packs its operands once. */
enum { WIDEST_TILE = 2048 };

/* Returns the number of splits that the tiling is for. */
int classical_tiling(struct tiling *tiling, const struct plan_request *request);

/* The splits that feed the executors on these tiles. */
int64_t classical_splits(const struct plan_request *request, const int64_t tile[AXES]);

/* Whether so many tiles of C are enough for executors that each take whole ones. */
bool tiles_are_ample(double tiles, int64_t executors);

/* The trees cut 2^j tiles a side most evenly. */
static inline int64_t power_of_two_tiles(int64_t size, int64_t widest)
{
    int64_t tiles = 1;
    while (divide_up(size, tiles) > widest)
        tiles *= 2;
    return tiles;
}

#endif
