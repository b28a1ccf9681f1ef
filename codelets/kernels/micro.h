/*
 * What an instruction set gives the portable loops of fused.c.
 *
 * Both operands are packed alike, as strips. A strip holds `lanes` adjacent columns, one vector for
 * each row. The vector before its first row holds the paired kernel's corrections.
 * The accumulator is a series of panels, `panel_cols` columns wide. A panel holds, for each strip
 * of A in turn, one vector for each of its columns.
 * A complex product has such strips for each plane, and an accumulator for each of their sums.
 */
#ifndef STARATA_KERNELS_MICRO_H
#define STARATA_KERNELS_MICRO_H

#include "codelets/kernels/planes.h"
#include "codelets/kernels/real.h"

enum {
    CACHE_LINE = 64,
    MAX_DEPTH = 512,
    /* Vectors from a strip to the next, with room for corrections and padding. A constant saves the
     * micro-kernel its address registers, and an odd one keeps strips in different cache sets. */
    STRIP_STRIDE = MAX_DEPTH + 17,
    /* The last argument of __builtin_prefetch. */
    TO_L1 = 3,
    TO_L2 = 2,
};

/* The same place in each plane, or in each sum of planes. A real product has just the first. */
struct planes {
    real *first;
    int64_t stride;
};

/* One panel of the accumulator (+)= strips of Aᵀ · some columns of one strip of B. */
struct panel_job {
    const real *a;
    int64_t strips;
    const real *b;
    int64_t depth; /* a multiple of `unroll` */
    int64_t run;   /* likewise: the rows that are summed before they join the panel */
    real *panel;
    bool accumulate;
    const real *next_b; /* the strip to prefetch meanwhile */
};

struct micro_kernel {
    int lanes;
    int panel_cols;  /* divides lanes */
    int tile_strips; /* strips of A that the registers hold at once */
    int unroll;      /* rows in a loop turn */
    int depth;       /* most rows in a strip */

    /* Packs a region of a scaled sum, zero-padded to whole squares of lanes×lanes. */
    void (*pack)(const struct operand *operand, struct region region, struct planes out);
    /* Fills in a packed strip's corrections; NULL where the kernel needs none. */
    void (*correct)(real *strip, int64_t depth);
    void (*multiply)(const struct panel_job *job);
    /* Adds a panel, unscaled, to that region of every destination. */
    void (*store)(const struct product *product, struct region region, struct planes panel);
};

void TYPED(fused_multiply)(const struct micro_kernel *micro, const struct product *product,
                           const struct workspace *workspace);

#endif
