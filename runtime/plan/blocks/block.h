/* Blocks of a product C += AᵀB, and the grid of tiles that they are cut along. */
#ifndef STARATA_PLAN_BLOCKS_BLOCK_H
#define STARATA_PLAN_BLOCKS_BLOCK_H

#include "codelets/kernels/matrix/types.h"
#include "codelets/kernels/packing/strassen_table.h"

/* A is k×m, B is k×n and C is m×n. */
enum axis { AXIS_K, AXIS_M, AXIS_N, AXES };

static inline enum axis row_axis(enum role role)
{
    return role == ROLE_C ? AXIS_M : AXIS_K;
}

static inline enum axis col_axis(enum role role)
{
    return role == ROLE_A ? AXIS_M : AXIS_N;
}

static inline const char *role_name(enum role role)
{
    static const char *const names[ROLES_WITH_D] = {"A", "B", "C", "D"};
    return names[role];
}

/* In elements. Along m and n, a span lies inside one tile, or else starts where a tile does. */
struct span {
    int64_t begin, size;
};

/* C[m, n] += A[k, m]ᵀ·B[k, n]. In a triangle n is m, and only the lower triangle of C exists. */
struct block {
    struct span span[AXES];
    bool triangle;
};

/* How finely a product is cut. */
struct tiling {
    int64_t tile[AXES];   /* a task's, and the tree cuts between them */
    int64_t stored[AXES]; /* of an array's handles; along m and n, a tile is a few whole ones */
    bool free_k; /* each leaf evens out its own tiles along k, of at most tile[AXIS_K] rows */
    struct levels levels;
    int groups;         /* as in a step */
    int64_t sum_rows;   /* the most that a part has */
    struct types types; /* they set the unit of those rows, and how many a step can add up */
    bool unaligned;     /* leaves start anywhere, so each takes its own steps and shares no sums */

    /* The paper's leaves unfold, and each AᵀB block takes what it can of the levels. */
    bool unfolds;
    int64_t cutoff;         /* the least edge that they may leave */
    int64_t unfolded[AXES]; /* its tasks' tiles, if it takes any */
};

enum { MAX_PIECES = 4 };

/* What a cut leaves, in the order of work. */
struct pieces {
    int count;
    struct block block[MAX_PIECES];
};

static inline int64_t span_end(struct span span)
{
    return span.begin + span.size;
}

static inline int64_t block_tiles(const struct tiling *tiling, struct block block, enum axis axis)
{
    return max64(divide_up(block.span[axis].size, tiling->tile[axis]), 1);
}

static inline bool same_shape(struct block x, struct block y)
{
    for (int axis = 0; axis < AXES; axis++)
        if (x.span[axis].size != y.span[axis].size)
            return false;
    return x.triangle == y.triangle;
}

/* Cuts an axis after `size` elements. A triangle can be cut so along k only. */
static inline struct pieces cut_axis(struct block block, enum axis axis, int64_t size)
{
    const struct span whole = block.span[axis];
    struct pieces two = {2, {block, block}};
    two.block[0].span[axis] = (struct span){whole.begin, size};
    two.block[1].span[axis] = (struct span){whole.begin + size, whole.size - size};
    return two;
}

/* The AtA recursion: cuts a triangle as A = [L R], where L has `size` columns. */
static inline struct pieces cut_triangle(struct block block, int64_t size)
{
    const struct span k = block.span[AXIS_K];
    const struct span left = {block.span[AXIS_M].begin, size};
    const struct span right = {span_end(left), block.span[AXIS_M].size - size};
    return (struct pieces){3,
                           {
                               {{k, right, left}, false}, /* C21 += RᵀL */
                               {{k, left, left}, true},   /* C11 += LᵀL */
                               {{k, right, right}, true}, /* C22 += RᵀR */
                           }};
}

/* Where to cut several tiles so that the first piece has 2^j of them, and halves evenly. */
static inline int64_t power_of_two_cut(const struct tiling *tiling, struct block block,
                                       enum axis axis)
{
    const int64_t tiles = block_tiles(tiling, block, axis);
    int64_t left = 1;
    while (left < tiles - left)
        left *= 2;
    return left * tiling->tile[axis];
}

#endif
