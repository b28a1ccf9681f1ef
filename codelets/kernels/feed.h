/*
 * Packs the next block of an operand a piece at a time, between calls of the micro-kernel.
 *
 * Packing alone waits on memory for most of its time. Here the micro-kernel prefetches a piece's
 * sources while it computes, and the piece is packed afterwards, from cache.
 */
#ifndef STARATA_KERNELS_FEED_H
#define STARATA_KERNELS_FEED_H

#include "codelets/kernels/micro.h"

/* About as many as the micro-kernel has loop turns in its longest job. */
enum { MAX_WISHES = 4096 };

/* Addresses for the micro-kernel to prefetch, WISH_BYTES at each. */
struct wishes {
    int64_t count;
    const char *at[MAX_WISHES];
};

/* A run is a contiguous stretch of the source. A piece is the runs that are packed together. */
struct feed {
    const struct micro_kernel *micro;
    const struct operand *operand;
    struct region block;
    real *out;
    int64_t piece_runs;
    int64_t runs, wished, packed;
};

/* Lists a region of every term, as far as there is room. */
void TYPED(wish_for)(struct wishes *wishes, const struct sum *sum, struct region region);

/* A feed with nothing done yet. The block may be empty. */
struct feed TYPED(feed_start)(const struct micro_kernel *micro, const struct operand *operand,
                              struct region block, real *out);

/* Packs what was wished for before, then wishes for the runs up to the share done / total. */
void TYPED(feed_advance)(struct feed *feed, struct wishes *wishes, int64_t done, int64_t total);

/* Packs all that is left, and returns the first strip. */
const real *TYPED(feed_finish)(struct feed *feed);

#endif
