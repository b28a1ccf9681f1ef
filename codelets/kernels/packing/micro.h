/* What an instruction set gives the portable loops, in one precision. packed.h has the layouts. */
#ifndef STARATA_KERNELS_PACKING_MICRO_H
#define STARATA_KERNELS_PACKING_MICRO_H

#include "codelets/kernels/packing/packed.h"
#include "codelets/kernels/packing/strassen_table.h"

/* to (+)= sign·(from − centre)·down for each column, with the rows' factors. */
struct pack_job {
    struct view from;
    struct view table;          /* from its first column on; with no data, nothing is scaled */
    struct row_factors factors; /* from its first row on */
    bool centres;
    int sign;
    struct packed to; /* at its first row; the rows are contiguous */
    int64_t lane;     /* of its first column; unless it `adds`, the other lanes become zeros */
    int64_t phase;    /* its first row's place in a lane; only if it `adds` */
    bool adds;
    const void *next; /* where the lines that are packed next start, for prefetching */
    /* NULL, or one that only centres, and comes before all that. `from` starts at its column `col`.
     */
    const struct conversion *conversion;
    int64_t col;
};

/*
 * The instructions multiply an unsigned byte of A by a signed one of B, so each side has a number
 * added, which the corrections take out again. Until then a lane is Σ xᵢ·256^i, with borrows, and
 * is added as one integer.
 */
struct bias {
    int32_t own, other; /* of this side, and of the other */
    int32_t lift;       /* leaves no entry negative, and so no borrow */
};

struct addend {
    const char *from; /* contiguous vectors */
    uint32_t signs;   /* 1 negates it. A sum_job has a bit for each KR rows in turn */
    bool prefetches;  /* in an add_job */
};

static inline uint32_t all_signs(int sign)
{
    return sign < 0 ? UINT32_MAX : 0;
}

/* to = Σ ±from. */
struct add_job {
    const struct addend *addends;
    int count;
    int64_t offset;  /* bytes into each addend */
    int64_t vectors; /* a multiple of KR */
    int64_t lead;    /* bytes from those to the ones to prefetch */
    char *to;
};

enum { MOST_QUADRANT_ADDENDS = 1 << (MAX_INNER_LEVELS - 1) };

/* Rows of a micro-panel of each of the seven sums of some quadrants, or of one quadrant itself. */
struct sum_job {
    struct addend (*addends)[MOST_QUADRANT_ADDENDS]; /* `count` for each quadrant */
    int quadrants, count;
    enum role role;
    int64_t rows; /* a multiple of KR */
    int64_t row;  /* of the micro-panels; those before it are already there */
    char *to;
    int64_t rs, stride; /* to the next row, and to the next sum */
    const char *next;   /* the next job's `to`, for prefetching */
    bool streams;       /* as in struct scratch */
    struct bias bias;
};

/* Memory to bring into L2 during a job. */
struct prefetch {
    const char *from;
    int64_t bytes;
};

/* One panel of an accumulator (+)= (micro-panels of A)ᵀ·(NR columns of a micro-panel of B). */
struct panel_job {
    const char *a, *b;
    int64_t panels, ps;
    int64_t depth; /* a multiple of KR */
    int64_t run;   /* likewise: the rows that are summed in registers before they join the panel */
    char *c;
    bool accumulates;
    struct prefetch next_a, next_b;
    const char *next_c;
};

/* Adds a panel, times ±α and the scales, to β times some rows of C's columns. */
struct store_job {
    const struct product *product;
    struct region region; /* from the first of those rows to the last, or past C's edge */
    int64_t run, period;  /* they are runs of rows, whole vectors long, that start a period apart */
    const char *panel;    /* successive runs start NR vectors apart in it */
    int64_t pitch, is;    /* to a run's next vector, and to the next accumulator */
    int sign;
    double complex beta;
    bool uncentres; /* it also adds what centring took out of the product */
    struct lead {
        int64_t rows, cols;
    } lead; /* from each entry of C to one that is stored soon, for prefetching */
};

/* c = α·aᵀb + β·c within the shape, in real numbers. Nothing past c's sizes is read in a or b. */
struct direct_job {
    struct packed a, b;
    int64_t depth;
    struct view c; /* column-major */
    enum shape shape;
    int64_t diagonal; /* the column in which a triangle's diagonal meets c's first row */
    double alpha, beta;
    bool prefetches_c;
    /* Each row of a micro-tile prefetches a step further: from `next`, or in B's next micro-panel.
     */
    const char *next;
    int64_t next_step;
};

/* The lower triangle of c = α·aᵀa + β·c, for a real and column-major a. */
struct dot_job {
    struct view a, c;
    double alpha, beta;
    int64_t kc; /* the rows that are summed in registers at once: whole vectors */
    /* For each DOT_COLS columns, that many vectors for each row of the triangle and DOT_COLS more.
     */
    void *totals;
};

enum { DOT_COLS = 4 };

/* Any kernel's `kc`, with the corrections' line. */
enum { MOST_PACKED_ROWS = 512 };

struct micro_kernel {
    int64_t vector; /* bytes */
    int64_t lanes;  /* of a vector: the columns of a micro-panel */
    int64_t nr;     /* divides the lanes */
    int64_t mr;     /* micro-panels of A that the registers hold at once */
    int64_t kc;     /* most packed rows of a classical product at once */
    int64_t rows_per_lane;
    bool pairs;
    bool has_short_sums; /* its registers add up bytes' products in 16 bits */
    const char *name;    /* only for integers */

    void (*pack)(const struct pack_job *job);
    /* Reads from the cache and writes to memory, with the bias and the corrections. */
    void (*write_sums)(const struct sum_job *job);
    /* Reads from memory, and writes to the cache. */
    void (*add_from_accumulators)(const struct add_job *job);
    /* Gives a whole micro-panel its bias and its corrections; NULL where there are none. */
    void (*correct)(char *panel, int64_t depth, struct bias bias);
    /* NULL where the BLAS multiplies. */
    void (*multiply)(const struct panel_job *job);
    void (*store)(const struct store_job *job);
    /* Only plain kernels of ours have these two. */
    void (*multiply_direct)(const struct direct_job *job);
    void (*multiply_by_dots)(const struct dot_job *job);
};

static inline struct format micro_format(const struct micro_kernel *micro, struct types types)
{
    return (struct format){types, micro->vector, !micro->multiply};
}

/* The micro-panels in a block of A, so that it takes `bytes` of L2 and the blocks are about even.
 */
static inline int64_t micro_mc(const struct micro_kernel *micro, int64_t panels, int64_t ps,
                               int64_t bytes)
{
    return even_piece(panels, max64(bytes / ps / micro->mr, 1) * micro->mr, micro->mr);
}

/*
 * Packs a region of an operand, which may reach past its edges, as the job says. The job's `from`,
 * `table`, `factors`, `lane` and `phase` are filled in here. Unless it adds, what the operand lacks
 * becomes zeros.
 */
void pack_region(const struct micro_kernel *micro, const struct operand *operand,
                 struct region region, struct pack_job job);

#endif
