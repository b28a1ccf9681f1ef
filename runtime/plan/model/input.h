/* What a plan is asked for. */
#ifndef STARATA_PLAN_MODEL_INPUT_H
#define STARATA_PLAN_MODEL_INPUT_H

#include "codelets/kernels/packing/packed.h"
#include "runtime/plan/blocks/partition.h"

struct plan_input {
    int64_t size[AXES]; /* each at least 1 */
    bool triangle;      /* only C's lower one exists */
    bool b_is_a;
    int executors;
    int ranks; /* 0, or how many ranks those executors are on */
    bool paper_tree;
    int64_t tile;             /* the edge of an array's handles; 0 lets the plan choose */
    int64_t tile_limit[AXES]; /* 0, or the most that the operands' storage allows a task */
    /* For operands that are stored in tiles of their own: the edges of C's, and k cut anywhere. */
    int64_t tile_unit[AXES];
    bool free_k;
    /* NULL, or the stored tiles of C in a thin update, which finishes them in column order. */
    const struct grid *thin;

    int max_levels;
    int64_t cutoff; /* levels are taken while they leave this edge; 0 takes them while they gain */
    int64_t word_cost; /* the multiplications that a worker does while it moves a word of memory */

    /* The plan between ranks depends on none of these but the types, so ranks may differ. */
    int64_t memory; /* the most bytes of workspace, unless even no level needs more */
    int64_t budget; /* the tiles are for the larger of both, so `memory` can shrink under them */
    struct format format;
    bool always_scales; /* its products add different columns even with no Strassen step */
};

static inline struct block input_block(const struct plan_input *input)
{
    return (struct block){
        {{0, input->size[AXIS_K]}, {0, input->size[AXIS_M]}, {0, input->size[AXIS_N]}},
        input->triangle};
}

/* The columns that it reads. Where B is A, one pass serves both sides of a triangle. */
static inline double input_columns(const struct plan_input *input)
{
    return (double)input->size[AXIS_N] +
           (input->triangle && input->b_is_a ? 0 : (double)input->size[AXIS_M]);
}

/* Integers cost as much as floats with so many times fewer rows. */
static inline int64_t input_rows_per_lane(const struct plan_input *input)
{
    return rows_per_lane(input->format.types);
}

/* The entries of C that it computes, roughly. */
static inline double input_entries(const struct plan_input *input)
{
    return (double)input->size[AXIS_M] * (double)input->size[AXIS_N] / (input->triangle ? 2 : 1);
}

/* Whether a step with so many levels needs the columns' scales. */
static inline bool input_scales(const struct plan_input *input, int levels)
{
    return input->format.types.scales && (levels > 0 || input->always_scales);
}

/* The longest tile that a task can take along an axis, as a tiled view of the stored ones. */
static inline int64_t input_reach(const struct plan_input *input, enum axis axis)
{
    const int64_t limit = input->tile_limit[axis] ? input->tile_limit[axis] : INT64_MAX;
    return input->tile && !input->tile_unit[AXIS_M]
               ? min64(limit, input->tile * (TILED_VIEW_EDGE - 1))
               : limit;
}

/* The tiles of C, where one on the diagonal counts as half. */
double input_tiles_of_c(const struct plan_input *input, const int64_t tile[AXES]);

/* Whether executors that each take whole tiles of C have so many that the last wait is short. */
static inline bool tiles_are_ample(double tiles, int64_t executors)
{
    enum { AMPLE_TILES_PER_EXECUTOR = 12 };
    return executors == 1 || tiles >= (double)(AMPLE_TILES_PER_EXECUTOR * executors);
}

/* The most splits of at least so many rows each. */
int64_t input_most_splits(const struct plan_input *input, int64_t rows);

/*
 * Keeps tiles within reach, and makes those of C whole stored tiles: the input's, or else of
 * `unit`. For that they may grow up to `widest`.
 */
void input_fit_storage(const struct plan_input *input, int64_t tile[AXES], int64_t widest,
                       int64_t unit);

/* The bytes of workspace for each of so many ranks, with so many workers each, on ample hosts. */
double input_default_memory(const struct plan_input *input, double workers, int ranks);

#endif
