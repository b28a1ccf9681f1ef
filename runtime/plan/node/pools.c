/* Groups leaves, and sizes the pools for their steps. */
#include "runtime/plan/node/pools.h"

#include "codelets/kernels/strassen/step.h"

/* With more workers for each sum of a set, a step keeps a third set. */
enum { WORKERS_PER_SUM = 2 };

static bool leaves_go_alone(const struct tiling *tiling)
{
    return tiling->unfolds || tiling->unaligned;
}

static bool belong_together(const struct tiling *tiling, const struct node *x, const struct node *y)
{
    if (leaves_go_alone(tiling))
        return x->first_executor == y->first_executor;
    const struct span k = x->block.span[AXIS_K], other = y->block.span[AXIS_K];
    return k.begin == other.begin && k.size == other.size;
}

bool leaves_next(const struct tiling *tiling, const struct tree *tree, struct leaves *leaves)
{
    if (tree->count == 0)
        return false;
    const struct node *end = tree->nodes + tree->count;
    const struct node *first = leaves->end ? leaves->end : tree->nodes;
    while (first < end && !first->leaf)
        first++;
    *leaves = (struct leaves){first, first};
    for (const struct node *node = first;
         node < end && (!node->leaf || belong_together(tiling, first, node)); node++)
        leaves->end = node->leaf ? node + 1 : leaves->end;
    return first < end;
}

static struct span span_around(struct span x, struct span y)
{
    const int64_t begin = min64(x.begin, y.begin);
    return (struct span){begin, max64(span_end(x), span_end(y)) - begin};
}

/* It is a triangle if any leaf is, so that one table and one pass over A can serve both sides. */
static struct block block_around(struct leaves leaves)
{
    struct block block = leaves.first->block;
    for (const struct node *leaf = leaves.first; leaf < leaves.end; leaf++) {
        for (int axis = AXIS_M; leaf->leaf && axis <= AXIS_N; axis++)
            block.span[axis] = span_around(block.span[axis], leaf->block.span[axis]);
        block.triangle |= leaf->leaf && leaf->block.triangle;
    }
    if (block.triangle)
        block.span[AXIS_M] = block.span[AXIS_N] =
            span_around(block.span[AXIS_M], block.span[AXIS_N]);
    return block;
}

struct visit {
    shared_step_visitor *visit;
    void *state;
    struct leaves leaves;
};

static void pass_on(void *state, const struct step *step)
{
    const struct visit *v = state;
    v->visit(v->state, step, v->leaves);
}

static void walk(__typeof__(steps_visit) *steps, const struct tiling *tiling, struct visit v)
{
    const struct leaves all = v.leaves;
    if (!leaves_go_alone(tiling))
        steps(tiling, block_around(all), pass_on, &v);
    for (const struct node *leaf = all.first; leaves_go_alone(tiling) && leaf < all.end; leaf++) {
        v.leaves = (struct leaves){leaf, leaf + 1};
        if (leaf->leaf)
            steps(tiling, leaf->block, pass_on, &v);
    }
}

void leaves_visit(const struct tiling *tiling, struct leaves leaves, shared_step_visitor *visit,
                  void *state)
{
    walk(steps_visit, tiling, (struct visit){visit, state, leaves});
}

static double pools_bytes(struct pools pools)
{
    double bytes = 0;
    for (int kind = 0; kind < POOLS; kind++)
        bytes += (double)pools.of[kind].slots * (double)pools.of[kind].bytes;
    return bytes;
}

/* A step's tiles of C, and at least as many tiles along each of C's axes as those touch. */
struct tile_counts {
    int64_t full, triangles, along[AXES];
};

/* The tiles along an axis that any leaf has. Each pass takes the next that is not yet counted. */
static int64_t tiles_touched(const struct step *step, struct leaves leaves, enum axis axis)
{
    int64_t tiles = 0;
    for (struct span run = {0, 0};; tiles += divide_up(run.size, step->tile[axis])) {
        const struct span rest = {span_end(run), INT64_MAX - span_end(run)};
        run.size = 0;
        for (const struct node *leaf = leaves.first; leaf < leaves.end; leaf++) {
            const struct span own = span_overlap(leaf_in_step(step, leaves, leaf).span[axis], rest);
            if (leaf->leaf && own.size > 0 && (run.size == 0 || own.begin < run.begin))
                run = own;
        }
        if (run.size == 0)
            return tiles;
    }
}

static struct tile_counts count_tiles(const struct step *step, struct leaves leaves)
{
    struct tile_counts counts = {0};
    for (const struct node *leaf = leaves.first; leaf < leaves.end; leaf++) {
        if (!leaf->leaf)
            continue;
        const struct block block = leaf_in_step(step, leaves, leaf);
        const int64_t m = divide_up(block.span[AXIS_M].size, step->tile[AXIS_M]);
        const int64_t n = divide_up(block.span[AXIS_N].size, step->tile[AXIS_N]);
        counts.full += block.triangle ? m * (m - 1) / 2 : m * n;
        counts.triangles += block.triangle ? m : 0;
        counts.along[AXIS_M] = min64(counts.along[AXIS_M] + m, step_tiles(step, AXIS_M));
        counts.along[AXIS_N] = min64(counts.along[AXIS_N] + n, step_tiles(step, AXIS_N));
    }
    /* That bound will do for tables. Sums are large, and a rank's leaves may lie far apart. */
    for (int axis = AXIS_M; levels_total(step->levels) > 0 && axis <= AXIS_N; axis++)
        counts.along[axis] = tiles_touched(step, leaves, axis);
    return counts;
}

static struct pools step_pools(const struct plan_input *input, const struct step *step,
                               struct leaves leaves, bool tile_by_tile)
{
    const struct levels levels = step->levels;
    const struct tile_counts tiles = count_tiles(step, leaves);
    const int64_t executors = leaves.end[-1].last_executor - leaves.first->first_executor + 1;
    const int64_t k = step_tile(step, AXIS_K, 0).size, m = step_tile(step, AXIS_M, 0).size;
    const int64_t n = step_tile(step, AXIS_N, 0).size;
    const int64_t sides = tiles.along[AXIS_M] + tiles.along[AXIS_N];
    /* With a second set, some workers fill one while others still read the other. */
    const int64_t sets = executors > 1 ? 2 : 1;
    struct pools pools = {0};
    if (input_scales(input, levels_total(levels))) {
        const int64_t real = element_size(real_precision(input->format.types.in));
        pools.of[POOL_TABLES] = (struct pool){
            sets * (step->block.triangle && input->b_is_a ? min64(sides, step_tiles(step, AXIS_M))
                                                          : sides),
            SCALE_FIELDS * (round_up(max64(m, n) * real, CACHE_LINE) | CACHE_LINE) +
                TABLE_TAIL_BYTES};
    }
    if (levels_total(levels) == 0)
        return pools;

    const int64_t along_k = step_tiles(step, AXIS_K);
    const int64_t rounds = along_k * strassen_products(levels.outer);
    const int64_t at_once = tile_by_tile ? divide_up(executors, step->groups) * sets : INT64_MAX;
    /* One worker forms a tile's sums, so many would run out of products before a set is refilled.
     */
    const int64_t third = executors > WORKERS_PER_SUM * sides ? sides : 0;
    /* A few need only a part of the second set, since slots come free while they fill it. */
    const int64_t ahead = sides + (sets - 1) * min64(sides, round_up(executors, 2)) + third;
    pools.of[POOL_SUMS] =
        (struct pool){max64(min64(ahead, sides * rounds), sides * tile_by_tile * along_k),
                      sums_bytes(input->format, levels, k, max64(m, n))};
    if (tiles.full > 0)
        pools.of[POOL_ACCUMULATORS] =
            (struct pool){min64(tiles.full, at_once) * step->groups,
                          max64(accumulators_bytes(input->format, levels, SHAPE_FULL, m, n),
                                accumulators_bytes(input->format, levels, SHAPE_FULL, n, m)) /
                              step->groups};
    if (tiles.triangles > 0)
        pools.of[POOL_TRIANGLES] = (struct pool){
            min64(tiles.triangles, at_once) * step->groups,
            accumulators_bytes(input->format, levels, SHAPE_LOWER, m, m) / step->groups};
    return pools;
}

bool step_goes_tile_by_tile(const struct plan_input *input, const struct step *step,
                            struct leaves leaves)
{
    return pools_bytes(step_pools(input, step, leaves, true)) <=
           pools_bytes(step_pools(input, step, leaves, false));
}

struct sizing {
    const struct plan_input *input;
    struct pools pools;
};

static void make_room(void *state, const struct step *step, struct leaves leaves)
{
    struct sizing *s = state;
    const struct pools own =
        step_pools(s->input, step, leaves, step_goes_tile_by_tile(s->input, step, leaves));
    for (int kind = 0; kind < POOLS; kind++) {
        struct pool *pool = &s->pools.of[kind];
        *pool = (struct pool){max64(pool->slots, own.of[kind].slots),
                              max64(pool->bytes, own.of[kind].bytes)};
    }
}

struct pools leaves_pools(const struct plan_input *input, const struct tiling *tiling,
                          struct leaves leaves)
{
    struct sizing sizing = {.input = input};
    walk(steps_visit_shapes, tiling, (struct visit){make_room, &sizing, leaves});
    return sizing.pools;
}

double workspace_bytes(const struct plan_input *input, const struct tiling *tiling,
                       const struct tree *tree)
{
    double bytes = 0;
    for (struct leaves leaves = {0}; leaves_next(tiling, tree, &leaves);)
        bytes += pools_bytes(leaves_pools(input, tiling, leaves));
    return bytes;
}
