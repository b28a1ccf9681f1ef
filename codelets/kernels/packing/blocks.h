/* The portable loops around the micro-kernel that multiplies packed operands into an accumulator.
 */
#ifndef STARATA_KERNELS_PACKING_BLOCKS_H
#define STARATA_KERNELS_PACKING_BLOCKS_H

#include "codelets/kernels/packing/micro.h"

/* c (+)= aᵀb, in real numbers. */
struct multiplication {
    const struct micro_kernel *micro;
    struct accumulator layout;
    int64_t n, depth, run;
    int64_t mc; /* micro-panels in a block of A */
    struct packed b;
    char *c;
    bool accumulates;
    /* NULL, or how each finished panel goes to C, from the corner of the region on. Its `panel` is
     * the first accumulator. */
    const struct store_job *store;
    bool reuses_panel; /* all take the memory of one, since none outlives its store */

    /* For prefetching. */
    const char *next_b;  /* of the next multiplication, whose c follows this one */
    const char *a_ahead; /* NULL, or the blocks of A follow each other, and are here up to this */
};

/* The block from micro-panel `top` on, which is at `a`, stays in L2, and B streams past it. */
void multiply_block(struct multiplication *x, const char *a, int64_t top);

#endif
