/* Grows the ranks' tree: first the splits along k, then each split's blocks of C. */
#include "runtime/plan/rank_plan.h"

#include <stdlib.h>

/* The stored tiles that we choose for each tile of the plan along k. More would be more messages,
 * and fewer would send a rank more rows beside those that it needs. */
enum { STORED_PER_TILE = 4 };

struct draft {
    struct rank_plan *rank_plan;
    const struct plan_request *request;
    struct cluster cluster; /* with its speeds by executor */
    double *speeds;
    struct k_split splits;
    bool in_place;
};

/* The first executor is the rank that has the first rows, so that it keeps them. */
static bool draft_begin(struct draft *d, struct rank_plan *rank_plan,
                        const struct plan_request *request, const struct cluster *cluster,
                        int first_rank)
{
    const size_t ranks = (size_t)cluster->ranks;
    *rank_plan = (struct rank_plan){.plan.tree = {.executors = cluster->ranks, .splits = 1},
                                    .rank_of = calloc(ranks, sizeof(int))};
    *d = (struct draft){rank_plan, request, *cluster, .speeds = calloc(ranks, sizeof(double))};
    d->splits.cuts = calloc(ranks + 1, sizeof(int64_t));
    d->splits.firsts = calloc(ranks + 1, sizeof(int));
    if (!rank_plan->rank_of || !d->speeds || !d->splits.cuts || !d->splits.firsts)
        return false;
    for (int executor = 0; executor < cluster->ranks; executor++) {
        rank_plan->rank_of[executor] = (first_rank + executor) % cluster->ranks;
        d->speeds[executor] = cluster->speeds[rank_plan->rank_of[executor]];
    }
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
    if (!d->request->paper_tree)
        return k_split_count(d->request, &d->cluster);
    int splits = 1;
    for (int64_t ranks = 6; ranks <= d->cluster.ranks; ranks *= 8)
        splits *= 2;
    return (int)min64(splits, d->request->size[AXIS_K]);
}

/* One tiling serves the ranks and their workers, so the work that is counted is the work done. */
static void choose_tiling(struct draft *d)
{
    const int64_t splits = max64(d->splits.count, 1);
    struct plan_request split = *d->request;
    split.size[AXIS_K] = divide_up(split.size[AXIS_K], splits);
    split.executors = (int)min64(divide_up(d->cluster.workers, splits), INT32_MAX);
    split.ranks = (int)divide_up(d->cluster.ranks, splits);
    split.free_k = true;

    /* Ranks may differ in their budgets and kernels, so the tiles are for the usual ones. */
    const double workers = (double)d->cluster.workers / d->cluster.ranks;
    split.budget = split.memory =
        (int64_t)request_default_memory(d->request, workers, d->cluster.ranks);
    split.format = (struct format){split.format.precision, CACHE_LINE, false};
    split.always_scales = false;
    tiling_choose(&d->rank_plan->plan.tiling, &split);
}

static void add_splits(struct draft *d, int first, int end, int depth)
{
    struct plan *plan = &d->rank_plan->plan;
    const struct k_split *splits = &d->splits;
    struct block block = request_block(d->request);
    block.span[AXIS_K] =
        (struct span){splits->cuts[first], splits->cuts[end] - splits->cuts[first]};

    if (end - first == 1) {
        const int executor = splits->firsts[first];
        const struct executors executors = {executor,
                                            d->in_place ? 1 : splits->firsts[end] - executor};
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
    if (d->request->paper_tree) {
        tree_add_paper_ranks(&rank_plan->plan.tree, &rank_plan->plan.tiling,
                             &rank_plan->grid[ROLE_A].rows, request_block(d->request));
        number_by_level(rank_plan);
    } else {
        add_splits(d, 0, d->splits.count, 0);
    }
    return !rank_plan->plan.tree.out_of_memory;
}

bool rank_plan_make(struct rank_plan *rank_plan, const struct plan_request *request,
                    const struct cluster *cluster, const struct grid grids[ROLES])
{
    struct draft d;
    bool made = draft_begin(&d, rank_plan, request, cluster, grid_data_rank(&grids[ROLE_A], 0, 0));
    if (made) {
        for (int role = 0; role < ROLES; role++)
            rank_plan->grid[role] = grids[role];
        d.in_place =
            !request->paper_tree && k_split_in_place(&d.splits, request, &d.cluster, &grids[ROLE_A],
                                                     &grids[ROLE_B], rank_plan->rank_of);
        if (!d.in_place)
            k_split_by_speed(&d.splits, count_splits(&d), &d.cluster, grids[ROLE_A].rows);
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
    const struct plan_request *r = d->request;
    const int64_t *tile = d->rank_plan->plan.tiling.stored;
    struct partition k = even_partition(r->size[AXIS_K], tile[AXIS_K]);
    int64_t rows = r->tile ? tile[AXIS_K] : divide_up(tile[AXIS_K], STORED_PER_TILE);
    if (r->paper_tree && !r->tile) {
        /* A power of two of equal tiles, so that each half is one. */
        int64_t tiles = 2 * max64(d->splits.count, 1);
        while (divide_up(k.size, tiles) > rows)
            tiles *= 2;
        k = even_partition(k.size, divide_up(k.size, tiles));
    } else if (!r->paper_tree && !rule_splits(d->rank_plan, &d->splits, rows, &k)) {
        return false;
    }

    const struct partition m = even_partition(r->size[AXIS_M], tile[AXIS_M]);
    const struct partition n = even_partition(r->size[AXIS_N], tile[AXIS_N]);
    d->rank_plan->grid[ROLE_A] = (struct grid){k, m, NULL, root};
    d->rank_plan->grid[ROLE_B] = (struct grid){k, n, NULL, root};
    d->rank_plan->grid[ROLE_C] = (struct grid){m, n, NULL, root};
    return true;
}

bool rank_plan_make_rooted(struct rank_plan *rank_plan, const struct plan_request *request,
                           const struct cluster *cluster, int root)
{
    struct draft d;
    bool made = draft_begin(&d, rank_plan, request, cluster, root);
    if (made) {
        k_split_by_speed(&d.splits, count_splits(&d), &d.cluster,
                         even_partition(request->size[AXIS_K], 1));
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

bool rank_plan_share(const struct rank_plan *rank_plan, int rank,
                     const struct plan_request *request, struct plan *plan)
{
    struct block *blocks =
        calloc((size_t)rank_plan_blocks(rank_plan, rank, NULL) + 1, sizeof *blocks);
    const bool made = blocks && plan_make_share(plan, request, &rank_plan->plan.tiling, blocks,
                                                rank_plan_blocks(rank_plan, rank, blocks));
    free(blocks);
    return made;
}
