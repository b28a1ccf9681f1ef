/* Grows the ranks' tree: first the splits along k, then each split's blocks of C. */
#include "runtime/plan/ranks/rank_plan.h"

#include "runtime/plan/model/depth.h"
#include "runtime/plan/trees/tree.h"
#include "runtime/plan/trees/triangle_blocks.h"

#include <stdlib.h>

/* The stored tiles that we choose for each tile of the plan along k. More would be more messages,
 * and fewer would send a rank more rows beside those that it needs. */
enum { STORED_PER_TILE = 4 };

/* Groups of so many tiles are even enough, though some have one more. */
enum { AMPLE_TILES_PER_GROUP = 16 };

struct draft {
    struct rank_plan *rank_plan;
    const struct plan_input *input;
    struct cluster cluster; /* with its speeds by executor */
    double *speeds;
    struct k_split splits;
};

/* Executors are in the order of the first rows that they hold, so that a split's ranks have its
 * rows. With no grid they start at `first_rank`. */
static bool order_executors(int *rank_of, int ranks, int first_rank, const struct grid *a)
{
    bool *has_place = calloc((size_t)ranks, sizeof *has_place);
    const int64_t tiles = a ? a->rows.count * a->cols.count : 0;
    for (int64_t t = 0, placed = 0; has_place && placed < ranks; t++) {
        const int rank = t < tiles ? grid_data_rank(a, t / a->cols.count, t % a->cols.count)
                                   : (int)((first_rank + t - tiles) % ranks);
        if (!has_place[rank])
            rank_of[placed++] = rank;
        has_place[rank] = true;
    }
    const bool ordered = has_place;
    free(has_place);
    return ordered;
}

static bool draft_begin(struct draft *d, struct rank_plan *rank_plan,
                        const struct plan_input *input, const struct cluster *cluster,
                        int first_rank, const struct grid *a)
{
    const size_t ranks = (size_t)cluster->ranks;
    *rank_plan = (struct rank_plan){.plan.tree = {.executors = cluster->ranks, .splits = 1},
                                    .rank_of = calloc(ranks, sizeof(int)),
                                    .b_is_a = input->b_is_a,
                                    .scheme = SCHEME_LAYERS};
    *d = (struct draft){rank_plan, input, *cluster, .speeds = calloc(ranks, sizeof(double))};
    d->splits.cuts = calloc(ranks + 1, sizeof(int64_t));
    d->splits.firsts = calloc(ranks + 1, sizeof(int));
    if (!rank_plan->rank_of || !d->speeds || !d->splits.cuts || !d->splits.firsts ||
        !order_executors(rank_plan->rank_of, cluster->ranks, first_rank, a))
        return false;
    for (int executor = 0; executor < cluster->ranks; executor++)
        d->speeds[executor] = cluster->speeds[rank_plan->rank_of[executor]];
    d->cluster.speeds = d->speeds;
    return true;
}

static void draft_end(struct draft *d)
{
    free(d->speeds);
    free(d->splits.cuts);
    free(d->splits.firsts);
}

/* The paper's tree halves k on each complete level, and each such level takes 6 to 8 times the
 * ranks. */
static int count_splits(const struct draft *d)
{
    if (!d->input->paper_tree)
        return k_split_count(d->input, &d->cluster);
    int splits = 1;
    for (int64_t ranks = 6; ranks <= d->cluster.ranks; ranks *= 8)
        splits *= 2;
    return (int)min64(splits, d->input->size[AXIS_K]);
}

/* The widest tiles, of whole stored ones, that make even groups for triangle blocks. */
static int64_t edge_for_groups(int64_t most, const struct partition *stored, int64_t owners)
{
    int64_t each = max64(most / stored->step, 1);
    const int64_t tiles = divide_up(stored->size, stored->step);
    while (each > 1 && tiles % (each * owners) != 0 &&
           tiles < AMPLE_TILES_PER_GROUP * each * owners)
        each--;
    return each * stored->step;
}

/* One tiling serves the ranks and their workers, so the work that is counted is the work done. */
static void choose_tiling(struct draft *d)
{
    const int64_t splits = max64(d->splits.count, 1);
    struct plan_input split = *d->input;
    split.size[AXIS_K] = divide_up(split.size[AXIS_K], splits);
    split.executors = (int)min64(divide_up(d->cluster.workers, splits), INT32_MAX);
    split.ranks = (int)divide_up(d->cluster.ranks, splits);
    split.free_k = true;

    /* Ranks may differ in their budgets and kernels, so the tiles are for the usual ones. */
    const double workers = (double)d->cluster.workers / d->cluster.ranks;
    split.budget = split.memory =
        (int64_t)input_default_memory(d->input, workers, d->cluster.ranks);
    split.format = (struct format){split.format.types, CACHE_LINE, false};
    split.always_scales = false;
    struct rank_plan *rank_plan = d->rank_plan;
    struct tiling *tiling = &rank_plan->plan.tiling;
    const struct grid *c = &rank_plan->grid[ROLE_C];
    if (rank_plan->scheme == SCHEME_C_STATIONARY) {
        split.tile_limit[AXIS_M] = min64(input_reach(&split, AXIS_M), c->rows.step);
        split.tile_limit[AXIS_N] = min64(input_reach(&split, AXIS_N), c->cols.step);
    }
    tiling_choose(tiling, &split);
    /* Narrower tiles may be better off with fewer levels. */
    while (rank_plan->scheme == SCHEME_TRIANGLE_BLOCKS) {
        const int64_t edge = edge_for_groups(tiling->tile[AXIS_N], &c->cols, d->splits.firsts[1]);
        if (edge >= tiling->tile[AXIS_N])
            break;
        split.tile_limit[AXIS_M] = split.tile_limit[AXIS_N] = edge;
        tiling_choose(tiling, &split);
    }
    tiling->unaligned = rank_plan->scheme == SCHEME_C_STATIONARY && !grid_is_aligned(c, tiling);
    rank_plan->overhead = depth_work(&split, tiling->levels, tiling->tile, 1) /
                          block_cost(tiling, input_block(&split)).multiplications;
}

static void add_splits(struct draft *d, int first, int end, int depth)
{
    struct plan *plan = &d->rank_plan->plan;
    const struct k_split *splits = &d->splits;
    struct block block = input_block(d->input);
    block.span[AXIS_K] =
        (struct span){splits->cuts[first], splits->cuts[end] - splits->cuts[first]};

    if (end - first == 1) {
        const enum scheme scheme = d->rank_plan->scheme;
        const int executor = splits->firsts[first];
        const struct executors executors = {
            executor, scheme == SCHEME_A_STATIONARY ? 1 : splits->firsts[end] - executor};
        if (scheme == SCHEME_TRIANGLE_BLOCKS)
            tree_add_triangle_blocks(&plan->tree, &plan->tiling, block, depth, executors);
        else
            tree_add_balanced(&plan->tree, &plan->tiling, (struct parts){&block, 1, depth, false},
                              executors, d->speeds);
        return;
    }
    const int64_t index = tree_open(&plan->tree, block, depth, 0);
    add_splits(d, first, (first + end) / 2, depth + 1);
    add_splits(d, (first + end) / 2, end, depth + 1);
    tree_close_parent(&plan->tree, index);
}

/* The paper numbers its ranks level by level, and a first child keeps its parent's. */
static void number_by_level(struct rank_plan *rank_plan)
{
    const struct tree *tree = &rank_plan->plan.tree;
    const int first_rank = rank_plan->rank_of[0];
    int next = 1;
    for (int executor = 1; executor < tree->executors; executor++)
        rank_plan->rank_of[executor] = -1;
    bool deeper = true;
    for (int depth = 1; deeper; depth++) {
        deeper = false;
        for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
            deeper = deeper || node->depth > depth;
            if (node->depth == depth && rank_plan->rank_of[node->first_executor] < 0)
                rank_plan->rank_of[node->first_executor] = (first_rank + next++) % tree->executors;
        }
    }
    for (int executor = 1; executor < tree->executors; executor++)
        if (rank_plan->rank_of[executor] < 0)
            rank_plan->rank_of[executor] = (first_rank + next++) % tree->executors;
}

static bool grow(struct draft *d)
{
    struct rank_plan *rank_plan = d->rank_plan;
    if (d->input->paper_tree) {
        tree_add_paper_ranks(&rank_plan->plan.tree, &rank_plan->plan.tiling,
                             &rank_plan->grid[ROLE_A].rows, input_block(d->input));
        number_by_level(rank_plan);
    } else if (rank_plan->scheme == SCHEME_C_STATIONARY) {
        tree_add_owned(&rank_plan->plan.tree, &rank_plan->plan.tiling, input_block(d->input),
                       &rank_plan->grid[ROLE_C]);
    } else {
        add_splits(d, 0, d->splits.count, 0);
    }
    return !rank_plan->plan.tree.out_of_memory;
}

/* Returns whether the scheme applies. */
static bool split_k(struct draft *d)
{
    const struct grid *grids = d->rank_plan->grid;
    const enum scheme scheme = d->rank_plan->scheme;
    if (scheme == SCHEME_C_STATIONARY)
        return grid_has_ranks(&grids[ROLE_C]);
    if (scheme == SCHEME_A_STATIONARY)
        return k_split_in_place(&d->splits, d->cluster.ranks, &grids[ROLE_A], &grids[ROLE_B],
                                d->rank_plan->rank_of);
    if (scheme == SCHEME_LAYERS) {
        k_split_by_speed(&d->splits, count_splits(d), &d->cluster, grids[ROLE_A].rows);
        return true;
    }
    const struct partition *stored = &grids[ROLE_C].cols;
    const int owners =
        k_split_triangle_owners(d->input, &d->cluster, divide_up(stored->size, stored->step));
    if (owners == 0)
        return false;
    struct cluster busy = d->cluster;
    busy.ranks -= busy.ranks % owners;
    k_split_by_speed(&d->splits, busy.ranks / owners, &busy, grids[ROLE_A].rows);
    return true;
}

bool rank_plan_make(struct rank_plan *rank_plan, const struct plan_input *input,
                    const struct cluster *cluster, const struct grid grids[ROLES],
                    enum scheme scheme)
{
    struct draft d;
    const bool by_rank = scheme == SCHEME_C_STATIONARY;
    const struct grid *a = &grids[ROLE_A];
    bool made = draft_begin(&d, rank_plan, input, cluster, by_rank ? 0 : grid_data_rank(a, 0, 0),
                            by_rank || input->paper_tree ? NULL : a);
    rank_plan->scheme = scheme;
    for (int role = 0; role < ROLES; role++)
        rank_plan->grid[role] = grids[role];
    if (made && split_k(&d)) {
        choose_tiling(&d);
        made = grow(&d);
    }
    draft_end(&d);
    return made;
}

/* Tile rows of about `rows` each that end where the splits do. */
static bool rule_splits(struct rank_plan *rank_plan, const struct k_split *splits, int64_t rows,
                        struct partition *partition)
{
    const int64_t most = splits->cuts[splits->count] / rows + 2 * (int64_t)splits->count;
    rank_plan->edges = calloc((size_t)most + 1, sizeof *rank_plan->edges);
    if (!rank_plan->edges)
        return false;
    int64_t count = 0;
    for (int i = 0; i < splits->count; i++) {
        int64_t rest = splits->cuts[i + 1] - splits->cuts[i];
        for (int64_t tiles = divide_up(rest, rows); tiles > 0; tiles--, count++) {
            rank_plan->edges[count + 1] = rank_plan->edges[count] + rest / tiles;
            rest -= rest / tiles;
        }
    }
    *partition = partition_of(rank_plan->edges, count);
    return true;
}

static bool choose_storage(struct draft *d, int root)
{
    const struct plan_input *input = d->input;
    const int64_t *tile = d->rank_plan->plan.tiling.stored;
    struct partition k = even_partition(input->size[AXIS_K], tile[AXIS_K]);
    int64_t rows = input->tile ? tile[AXIS_K] : divide_up(tile[AXIS_K], STORED_PER_TILE);
    if (input->paper_tree && !input->tile) {
        /* A power of two of equal tiles, so that each half is one. */
        int64_t tiles = 2 * max64(d->splits.count, 1);
        while (divide_up(k.size, tiles) > rows)
            tiles *= 2;
        k = even_partition(k.size, divide_up(k.size, tiles));
    } else if (!input->paper_tree && !rule_splits(d->rank_plan, &d->splits, rows, &k)) {
        return false;
    }

    const struct partition m = even_partition(input->size[AXIS_M], tile[AXIS_M]);
    const struct partition n = even_partition(input->size[AXIS_N], tile[AXIS_N]);
    d->rank_plan->grid[ROLE_A] = (struct grid){k, m, NULL, root};
    d->rank_plan->grid[ROLE_B] = (struct grid){k, n, NULL, root};
    d->rank_plan->grid[ROLE_C] = (struct grid){m, n, NULL, root};
    return true;
}

bool rank_plan_make_rooted(struct rank_plan *rank_plan, const struct plan_input *input,
                           const struct cluster *cluster, int root)
{
    struct draft d;
    bool made = draft_begin(&d, rank_plan, input, cluster, root, NULL);
    if (made) {
        k_split_by_speed(&d.splits, count_splits(&d), &d.cluster,
                         even_partition(input->size[AXIS_K], 1));
        choose_tiling(&d);
        made = choose_storage(&d, root);
    }
    if (made) {
        struct tiling *tiling = &rank_plan->plan.tiling;
        const int64_t reach = partition_reach(&rank_plan->grid[ROLE_A].rows, TILED_VIEW_EDGE - 1);
        tiling->tile[AXIS_K] = min64(tiling->tile[AXIS_K], reach);
        tiling->unfolded[AXIS_K] = min64(tiling->unfolded[AXIS_K], reach);
        made = grow(&d);
    }
    draft_end(&d);
    return made;
}

void rank_plan_free(struct rank_plan *rank_plan)
{
    plan_free(&rank_plan->plan);
    free(rank_plan->rank_of);
    free(rank_plan->edges);
    *rank_plan = (struct rank_plan){0};
}

int rank_plan_blocks(const struct rank_plan *rank_plan, int rank, struct block *blocks)
{
    const struct tree *tree = &rank_plan->plan.tree;
    int count = 0;
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (!node->leaf || rank_plan->rank_of[node->first_executor] != rank)
            continue;
        if (blocks)
            blocks[count] = node->block;
        count++;
    }
    return count;
}

static bool is_whole_tiles(const struct grid *c, struct block block)
{
    const struct span rows = block.span[AXIS_M], cols = block.span[AXIS_N];
    return partition_has_edge(&c->rows, rows.begin) &&
           partition_has_edge(&c->rows, span_end(rows)) &&
           partition_has_edge(&c->cols, cols.begin) && partition_has_edge(&c->cols, span_end(cols));
}

static bool share_entries(struct block x, struct block y)
{
    return span_overlap(x.span[AXIS_M], y.span[AXIS_M]).size > 0 &&
           span_overlap(x.span[AXIS_N], y.span[AXIS_N]).size > 0;
}

bool rank_plan_covers_tiles(const struct rank_plan *rank_plan, int rank)
{
    if (rank_plan->scheme == SCHEME_C_STATIONARY)
        return true;
    const struct tree *tree = &rank_plan->plan.tree;
    const struct node *first = NULL;
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (!node->leaf || rank_plan->rank_of[node->first_executor] != rank)
            continue;
        first = first ? first : node;
        if (!is_whole_tiles(&rank_plan->grid[ROLE_C], node->block))
            return false;
        for (const struct node *other = first; other < node; other++)
            if (other->leaf && share_entries(other->block, node->block))
                return false;
    }
    return true;
}

bool rank_plan_share(const struct rank_plan *rank_plan, int rank, const struct plan_input *input,
                     struct plan *plan)
{
    struct block *blocks =
        calloc((size_t)rank_plan_blocks(rank_plan, rank, NULL) + 1, sizeof *blocks);
    const bool made = blocks && plan_make_share(plan, input, &rank_plan->plan.tiling, blocks,
                                                rank_plan_blocks(rank_plan, rank, blocks));
    free(blocks);
    return made;
}
