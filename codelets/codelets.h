/* The StarPU codelets, as one typed insert function each. They return 0 or StarPU's error. */
#ifndef STARATA_CODELETS_CODELETS_H
#define STARATA_CODELETS_CODELETS_H

#include "codelets/kernels/kernel.h"

#include <starpu.h>

/* A region of a tile. StarPU's matrices are column-major, so a row-major tile is transposed. */
struct window {
    starpu_data_handle_t handle; /* NULL for a tile outside C's triangle */
    enum precision precision;
    bool transposed;
    bool home_only; /* its task works in main memory, and not on copies in the worker's NUMA domain
                     */
    struct region region;
};

/* Which entries of a window exist: all, or those (i, j) with i + offset ≥ j. */
struct triangle {
    bool lower;
    int64_t offset;
};

/* FxT keeps so many bytes of a task's name. */
enum { ANY_WORKER = -1, TASK_NAME_BYTES = 48, MASK_WORDS = (STARPU_NMAXWORKERS + 31) / 32 };

struct task_options {
    int worker;
    uint32_t *mask; /* NULL, or a bit for each worker that may run the task, kept until it has */
    int priority;
    unsigned sched_ctx;
    void (*done)(void *state); /* runs on the worker, after the task */
    void *state;
    char name[TASK_NAME_BYTES];
};

/* What the last task on this thread did. It is meant for `done`. */
struct task_timing {
    const char *codelet;
    double seconds, flops;
};

struct task_timing last_task_timing(void);

/* A term, as a grid of windows from `first` on, in the order of a tiled view's pieces. */
struct window_grid {
    int first, grid_rows, grid_cols;
};

/* Three sums and two lists of scales. */
enum { MAX_WINDOWS = (3 * TILED_VIEW_EDGE * TILED_VIEW_EDGE + 2) * PRODUCT_MAX_TERMS };

/* A product whose views are still to come, on the worker, from the windows beside them. */
struct tile_product {
    const struct kernel *kernel;
    struct product product;
    int64_t k, m, n; /* of the first terms */
    struct window_grid a[PRODUCT_MAX_TERMS], b[PRODUCT_MAX_TERMS], c[PRODUCT_MAX_TERMS];
    struct window_grid a_scales[PRODUCT_MAX_TERMS], b_scales[PRODUCT_MAX_TERMS];
    int count;
    struct window windows[MAX_WINDOWS];
};

/* For each destination, Cᵗ = β·Cᵗ ± α·(Σ ±Aⁱ)ᵀ(Σ ±Bʲ). A triangular product is a syrk task. */
int insert_product(const struct tile_product *product, const struct task_options *options);

/* Takes the rows of `a` into its columns' table of scales, which starts as zeros. */
int insert_norms(struct window a, struct window table, const struct task_options *options);

/* c = β·c. With β = 0, a tile that has no value yet gets one. */
int insert_scale(struct window c, struct triangle triangle, const struct factors *factors,
                 const struct task_options *options);

/* One side of an addition may be packed: one column with the other's entries, in memory's order. */
enum packing { PACKED_NEITHER, PACKED_FROM, PACKED_TO };

/* to += from. */
int insert_add(struct window from, struct window to, struct triangle triangle, enum packing packing,
               const struct task_options *options);

enum { MAX_AWAITED = 64 };

/* Does nothing, but all later work on `held` waits for the earlier work on `awaited`. Unless it
 * `keeps` its value, the next thing that happens to `held` must be that it is overwritten. */
int insert_sync(const struct window *awaited, int count, struct window held, bool keeps,
                const struct task_options *options);

#endif
