/* The StarPU codelets, as one typed insert function each. They return 0 or StarPU's error. */
#ifndef STARATA_CODELETS_CODELETS_H
#define STARATA_CODELETS_CODELETS_H

#include "codelets/kernels/cyclic/redistribute.h"
#include "codelets/kernels/scaling/scales.h"
#include "codelets/kernels/simd/kernel.h"
#include "codelets/kernels/strassen/step.h"

#include <starpu.h>

/* A region of a tile. StarPU's matrices are column-major, so a row-major tile is transposed. */
struct window {
    starpu_data_handle_t handle; /* NULL for a tile outside C's triangle */
    enum precision precision;
    bool transposed;
    bool home_only; /* its task works on no copy in the worker's NUMA domain */
    struct region region;
};

/* Which entries of a window exist: all, or those (i, j) with i + offset ≥ j. */
struct triangle {
    bool lower;
    int64_t offset;
};

enum { ANY_WORKER = -1, MASK_WORDS = (STARPU_NMAXWORKERS + 31) / 32 };

struct task_options {
    int worker;
    uint32_t *mask; /* NULL, or a bit for each worker that may run the task, kept until it has */
    int priority;
    unsigned sched_ctx;
    void (*begin)(void *state); /* NULL, or it runs on the worker, before the task */
    void (*done)(void *state);  /* runs on the worker, after the task */
    void *state;
    starpu_tag_t tag; /* only for traces */
};

/* Three hexadecimal digits each for an outer product, and for the tiles along k, m and n. */
static inline starpu_tag_t task_tag(int64_t product, int64_t k, int64_t i, int64_t j)
{
    return (starpu_tag_t)((product & 0xfff) << 36 | (k & 0xfff) << 24 | (i & 0xfff) << 12 |
                          (j & 0xfff));
}

/* The four digits before those. */
static inline starpu_tag_t tag_in_call(int64_t call, starpu_tag_t tag)
{
    return (starpu_tag_t)call << 48 | tag;
}

/* What the last task on this thread did. It is meant for `done`. */
struct task_timing {
    const char *codelet;
    double seconds, flops, bytes;
    enum fallback fallback;
};

struct task_timing last_task_timing(void);

/* Three tiled views, the weights and two tables. */
enum { MAX_WINDOWS = (ROLES * TILED_VIEW_EDGE + 1) * TILED_VIEW_EDGE + ROLE_C, NO_TABLE = -1 };

/* It ends a task's arguments, and only those in use are copied. */
struct windows {
    int count;
    struct window at[MAX_WINDOWS];
};

/* A rows×cols tiled view, as windows from `first` on, in the order of its pieces. All zeros
 * is none. */
struct window_grid {
    int first, grid_rows, grid_cols;
    int64_t rows, cols;
    const struct conversion *conversion; /* NULL, or it outlasts the task */
};

/* A struct product whose views are still to come, on the worker. A row-major C stands for its
 * transpose, and the rest is already arranged for that. */
struct tile_product {
    enum shape shape;
    struct factors factors;
    struct types types;
    struct demands demands;
    int64_t tile; /* along k */
    struct window_grid matrix[ROLES_WITH_D];
    int table[ROLE_C]; /* among the windows, or NO_TABLE */
    struct windows windows;
};

/* Takes a tile's rows into its columns' table of scales. */
struct norms_task {
    struct window table;
    struct tile_place place;
    struct window_grid tile, weights;
    struct windows windows;
};

int insert_norms(const struct norms_task *task, const struct task_options *options);

/* The stages of kernels/step.h. They do nothing where the product falls back. */
struct sum_task {
    struct outer_product outer;
    struct demands demands;
    int64_t number;                    /* of the tile along k */
    struct window table, sums[ROLE_C]; /* a side that is not needed has no handle */
    struct window_grid tile, weights;
    struct windows windows;
};

struct product_task {
    const struct kernel *kernel;
    struct outer_product outer;
    struct demands demands;
    struct sums_product product; /* less what the windows give */
    struct window tables[ROLE_C], sums[ROLE_C], accumulators;
};

struct combine_task {
    struct outer_product outer;
    struct window accumulators[MAX_GROUPS];
    struct tile_product product; /* with no A or B */
};

int insert_sum(const struct sum_task *task, const struct task_options *options);
int insert_product(const struct product_task *task, const struct task_options *options);
int insert_combine(const struct combine_task *task, const struct task_options *options);

/* A product of tiles with no Strassen step. A step's fallback comes after its combine, and takes
 * only the rows that are aside, unless the product falls back. */
struct classical_task {
    const struct kernel *kernel;
    bool is_fallback;
    struct tile_product product;
};

int insert_classical(const struct classical_task *task, const struct task_options *options);

/* c = β·c. If it `discards` the handle's value, there need be none, and β must be 0. */
int insert_scale(struct window c, struct triangle triangle, const struct factors *factors,
                 bool discards, const struct task_options *options);

/* to += from. */
int insert_add(struct window from, struct window to, struct triangle triangle,
               const struct task_options *options);

/* The buffer is one column with the tiles' entries, each tile's in memory's order. */
struct pack_task {
    enum { PACK, UNPACK, UNPACK_ADDING } way;
    struct window buffer;
    int count;
    struct packed_window {
        struct window window;
        struct triangle triangle;
    } tiles[MOST_PACKED_TILES];
};

int insert_pack(const struct pack_task *task, const struct task_options *options);

/*
 * One of the functions of kernels/redistribute.h. With no tile it scales the panel. Otherwise it
 * packs the tiles if there is no lock, adds them if there are no words, and else unpacks the words.
 */
struct redistribute_task {
    struct cyclic_triangle c;
    struct local_panel panel;
    struct window lock; /* stands for the panel among the task's handles */
    struct window words;
    double complex beta;
    int64_t entries; /* that the process has of the tiles */
    int count;
    struct placed_window {
        struct window window;
        int64_t row, col;
    } tiles[MOST_PACKED_TILES];
};

int insert_redistribute(const struct redistribute_task *task, const struct task_options *options);

struct pass_task {
    const char *name;
    void (*run)(void *state, const struct scratch *scratch);
    void *state;
    double bytes;
};

int insert_pass(const struct pass_task *task, const struct task_options *options);

enum { MAX_AWAITED = 64 };

/* Does nothing, but all later work on `held` waits for the earlier work on `awaited`. Unless it
 * `keeps` its value, the next thing that happens to `held` must be that it is overwritten. */
int insert_sync(const struct window *awaited, int count, struct window held, bool keeps,
                const struct task_options *options);

#endif
