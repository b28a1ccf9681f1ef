/* The choice of a plan's tiles, its splits and its most levels. */
#ifndef STARATA_PLAN_NODE_TILING_H
#define STARATA_PLAN_NODE_TILING_H

#include "runtime/plan/model/input.h"

/* A tile of doubles stays under 2 GiB, past which StarPU's 32-bit sizes wrap. */
enum { LARGEST_TILE = 16000, LARGEST_COMPLEX_TILE = 11000 };

/* An input's `tile`, where the settings ask for this edge. 2 GiB is also the longest message. */
static inline int64_t tiling_allowed_tile(int64_t edge, enum precision precision)
{
    return min64(edge, precision == PRECISION_COMPLEX_DOUBLE ? LARGEST_COMPLEX_TILE : LARGEST_TILE);
}

/* The edge of stored tiles that suits any plan along an axis of this size. */
int64_t tiling_stored_tile(int64_t size);

/* Likewise for the rows of tiles that have this width. */
int64_t tiling_stored_rows(int64_t size, int64_t width);

/* Returns the number of splits that the tiling was chosen for. Its levels suit the budget. */
int tiling_choose(struct tiling *tiling, const struct plan_input *input);

/* The splits that feed the executors on a tiling that is already fixed. */
int tiling_splits(const struct tiling *tiling, const struct plan_input *input);

/* The groups of its steps, where so many executors share so many tiles of C. */
int tiling_groups(const struct tiling *tiling, double tiles, int64_t executors);

/* ---- The candidates with no Strassen level ---- */

/* A tile of C is at most the kernels' accumulator, so a task packs its operands once. */
enum { WIDEST_TILE = 2048 };

/* Returns the number of splits that the tiling is for. */
int classical_tiling(struct tiling *tiling, const struct plan_input *input);

/* The splits that feed the executors on these tiles. */
int64_t classical_splits(const struct plan_input *input, const int64_t tile[AXES]);

/* The trees cut 2^j tiles a side most evenly. */
static inline int64_t power_of_two_tiles(int64_t size, int64_t widest)
{
    int64_t tiles = 1;
    while (divide_up(size, tiles) > widest)
        tiles *= 2;
    return tiles;
}

/* ---- The candidates with levels ---- */

/* Fractions of the widest tile and of the deepest sums, to save memory. */
struct fractions {
    double of_edge, of_rows;
};

/* For so many levels in all, which it leaves unset. Returns the number of splits that it is for. */
int strassen_tiling(struct tiling *tiling, const struct plan_input *input, int levels,
                    struct fractions fractions);

/* The splits that feed the executors on these tiles. */
int64_t strassen_splits(const struct plan_input *input, const int64_t tile[AXES], int levels);

/* For the paper's tree. It is cut on classical tiles, and each AᵀB block joins a few of them. */
void unfolded_tiling(struct tiling *tiling, const struct plan_input *input);

#endif
