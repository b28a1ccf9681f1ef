/* Grows the ranks' tree: first the layers along k, then each layer's blocks of C. */
#include "runtime/plan/spread.h"

#include <stdlib.h>

/* The stored tiles that we choose for each tile of the plan along k. More would be more messages,
 * and fewer would send a rank more rows beside those that it needs. */
enum { STORED_PER_TILE = 4 };

struct draft {
    struct spread *spread;
    const struct plan_request *request;
    struct cluster cluster; /* with its speeds by owner */
    double *speeds;
    struct layers layers;
    bool in_place;
};

/* The first owner is the rank that has the first rows, so that it keeps them. */
static bool draft_begin(struct draft *d, struct spread *spread, const struct plan_request *request,
                        const struct cluster *cluster, int first_rank)
{
    const size_t ranks = (size_t)cluster->ranks;
    *spread = (struct spread){.plan.tree = {.owners = cluster->ranks, .layers = 1},
                              .rank_of = calloc(ranks, sizeof(int))};
    *d = (struct draft){spread, request, *cluster, .speeds = calloc(ranks, sizeof(double))};
    d->layers.cuts = calloc(ranks + 1, sizeof(int64_t));
    d->layers.firsts = calloc(ranks + 1, sizeof(int));
    if (!spread->rank_of || !d->speeds || !d->layers.cuts || !d->layers.firsts)
        return false;
    for (int owner = 0; owner < cluster->ranks; owner++) {
        spread->rank_of[owner] = (first_rank + owner) % cluster->ranks;
        d->speeds[owner] = cluster->speeds[spread->rank_of[owner]];
    }
    d->cluster.speeds = d->speeds;
    return true;
}

static void draft_end(struct draft *d)
{
    free(d->speeds);
    free(d->layers.cuts);
    free(d->layers.firsts);
}

/* The paper's tree halves k on each complete level, and each such level takes 6 to 8 times the
 * ranks. */
static int count_layers(const struct draft *d)
{
    if (!d->request->paper_tree)
        return layers_count(d->request, &d->cluster);
    int layers = 1;
    for (int64_t ranks = 6; ranks <= d->cluster.ranks; ranks *= 8)
        layers *= 2;
    return (int)min64(layers, d->request->size[AXIS_K]);
}

/* One grain serves the ranks and their workers, so the work that is counted is the work done. */
static void choose_grain(struct draft *d)
{
    const int64_t layers = max64(d->layers.count, 1);
    struct plan_request layer = *d->request;
    layer.size[AXIS_K] = divide_up(layer.size[AXIS_K], layers);
    layer.owners = (int)min64(divide_up(d->cluster.workers, layers), INT32_MAX);
    layer.free_k = true;
    grain_choose(&d->spread->plan.grain, &layer);
}

static void add_layers(struct draft *d, int first, int end, int depth)
{
    struct plan *plan = &d->spread->plan;
    const struct layers *layers = &d->layers;
    struct block block = request_block(d->request);
    block.span[AXIS_K] =
        (struct span){layers->cuts[first], layers->cuts[end] - layers->cuts[first]};

    if (end - first == 1) {
        const int owner = layers->firsts[first];
        const struct owners owners = {owner, d->in_place ? 1 : layers->firsts[end] - owner};
        tree_add_balanced(&plan->tree, &plan->grain, (struct parts){&block, 1, depth, false},
                          owners, d->speeds);
        return;
    }
    const int64_t index = tree_open(&plan->tree, block, depth, 0);
    add_layers(d, first, (first + end) / 2, depth + 1);
    add_layers(d, (first + end) / 2, end, depth + 1);
    tree_close_parent(&plan->tree, index);
}

/* The paper numbers its ranks level by level, and a first child keeps its parent's. */
static void number_by_level(struct spread *spread)
{
    const struct tree *tree = &spread->plan.tree;
    const int first_rank = spread->rank_of[0];
    int next = 1;
    for (int owner = 1; owner < tree->owners; owner++)
        spread->rank_of[owner] = -1;
    bool deeper = true;
    for (int depth = 1; deeper; depth++) {
        deeper = false;
        for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
            deeper = deeper || node->depth > depth;
            if (node->depth == depth && spread->rank_of[node->first_owner] < 0)
                spread->rank_of[node->first_owner] = (first_rank + next++) % tree->owners;
        }
    }
    for (int owner = 1; owner < tree->owners; owner++)
        if (spread->rank_of[owner] < 0)
            spread->rank_of[owner] = (first_rank + next++) % tree->owners;
}

static bool grow(struct draft *d)
{
    struct spread *spread = d->spread;
    if (d->request->paper_tree) {
        tree_add_paper_ranks(&spread->plan.tree, &spread->plan.grain, &spread->grid[ROLE_A].rows,
                             request_block(d->request));
        number_by_level(spread);
    } else {
        add_layers(d, 0, d->layers.count, 0);
    }
    return !spread->plan.tree.out_of_memory;
}

bool spread_make(struct spread *spread, const struct plan_request *request,
                 const struct cluster *cluster, const struct grid grids[ROLES])
{
    struct draft d;
    bool made = draft_begin(&d, spread, request, cluster, grid_holder(&grids[ROLE_A], 0, 0));
    if (made) {
        for (int role = 0; role < ROLES; role++)
            spread->grid[role] = grids[role];
        d.in_place =
            !request->paper_tree && layers_in_place(&d.layers, request, &d.cluster, &grids[ROLE_A],
                                                    &grids[ROLE_B], spread->rank_of);
        if (!d.in_place)
            layers_by_speed(&d.layers, count_layers(&d), &d.cluster, grids[ROLE_A].rows);
        choose_grain(&d);
        made = grow(&d);
    }
    draft_end(&d);
    return made;
}

/* Tile rows of about `rows` each that end where the layers do. */
static bool rule_layers(struct spread *spread, const struct layers *layers, int64_t rows,
                        struct ruler *ruler)
{
    const int64_t most = layers->cuts[layers->count] / rows + 2 * (int64_t)layers->count;
    spread->edges = calloc((size_t)most + 1, sizeof *spread->edges);
    if (!spread->edges)
        return false;
    int64_t count = 0;
    for (int i = 0; i < layers->count; i++) {
        int64_t rest = layers->cuts[i + 1] - layers->cuts[i];
        for (int64_t tiles = divide_up(rest, rows); tiles > 0; tiles--, count++) {
            spread->edges[count + 1] = spread->edges[count] + rest / tiles;
            rest -= rest / tiles;
        }
    }
    *ruler = ruler_of(spread->edges, count);
    return true;
}

static bool choose_storage(struct draft *d, int root)
{
    const struct plan_request *r = d->request;
    const int64_t *tile = d->spread->plan.grain.tile;
    struct ruler k = even_ruler(r->size[AXIS_K], tile[AXIS_K]);
    int64_t rows = r->tile ? tile[AXIS_K] : divide_up(tile[AXIS_K], STORED_PER_TILE);
    if (r->paper_tree && !r->tile) {
        /* A power of two of equal tiles, so that each half is one. */
        int64_t tiles = 2 * max64(d->layers.count, 1);
        while (divide_up(k.size, tiles) > rows)
            tiles *= 2;
        k = even_ruler(k.size, divide_up(k.size, tiles));
    } else if (!r->paper_tree && !rule_layers(d->spread, &d->layers, rows, &k)) {
        return false;
    }

    const struct ruler m = even_ruler(r->size[AXIS_M], tile[AXIS_M]);
    const struct ruler n = even_ruler(r->size[AXIS_N], tile[AXIS_N]);
    d->spread->grid[ROLE_A] = (struct grid){k, m, NULL, root};
    d->spread->grid[ROLE_B] = (struct grid){k, n, NULL, root};
    d->spread->grid[ROLE_C] = (struct grid){m, n, NULL, root};
    return true;
}

bool spread_make_held(struct spread *spread, const struct plan_request *request,
                      const struct cluster *cluster, int root)
{
    struct draft d;
    bool made = draft_begin(&d, spread, request, cluster, root);
    if (made) {
        layers_by_speed(&d.layers, count_layers(&d), &d.cluster,
                        even_ruler(request->size[AXIS_K], 1));
        choose_grain(&d);
        made = choose_storage(&d, root);
    }
    if (made) {
        int64_t *depth = &spread->plan.grain.tile[AXIS_K];
        *depth = min64(*depth, ruler_reach(&spread->grid[ROLE_A].rows, MOSAIC_EDGE - 1));
        made = grow(&d);
    }
    draft_end(&d);
    return made;
}

void spread_free(struct spread *spread)
{
    plan_free(&spread->plan);
    free(spread->rank_of);
    free(spread->edges);
    *spread = (struct spread){0};
}

int spread_blocks(const struct spread *spread, int rank, struct block *blocks)
{
    const struct tree *tree = &spread->plan.tree;
    int count = 0;
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (!node->leaf || spread->rank_of[node->first_owner] != rank)
            continue;
        if (blocks)
            blocks[count] = node->block;
        count++;
    }
    return count;
}
