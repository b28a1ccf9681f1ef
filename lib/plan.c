/* The report on a plan. */
#include "lib/arguments.h"
#include "runtime/engine.h"
#include "runtime/route.h"

#include <inttypes.h>
#include <stdlib.h>

/* More would not fit in any memory, and up to here no count overflows. */
static const int64_t most_elements = INT64_MAX / sizeof(double);

/* One allocation: the pointers to the nodes follow the nodes. */
struct stored_plan {
    starata_plan plan;
    starata_plan_node nodes[];
};

static starata_plan_node public_node(const struct node *node)
{
    const struct span *span = node->block.span;
    return (starata_plan_node){
        .depth = node->depth,
        .is_leaf = node->leaf,
        .is_diagonal = node->block.symmetric,
        .first_owner = node->first_owner,
        .last_owner = node->last_owner,
        .k_begin = span[AXIS_K].begin,
        .k_end = span_end(span[AXIS_K]),
        .row_begin = span[AXIS_M].begin,
        .row_end = span_end(span[AXIS_M]),
        .col_begin = span[AXIS_N].begin,
        .col_end = span_end(span[AXIS_N]),
        .multiplications = node->tally.multiplications,
    };
}

static int64_t saturated(double count)
{
    return count < 0x1p63 ? (int64_t)count : INT64_MAX;
}

static enum status publish(const struct route *route, const struct settings *settings,
                           starata_plan **plan)
{
    const struct tree *tree = &route->plan.tree;
    const struct tally tally = plan_tally(&route->plan);
    const size_t per_node = sizeof(starata_plan_node) + sizeof(starata_plan_node *);
    struct stored_plan *stored = malloc(sizeof *stored + (size_t)tree->count * per_node);
    if (!stored)
        return FAIL(NO_MEMORY, "no memory for the report");

    const starata_plan_node **pointers = (const starata_plan_node **)(stored->nodes + tree->count);
    stored->plan = (starata_plan){
        .path = route->prefers_blas ? "blas" : route->path,
        .tree = setting_word(SETTING_TREE, settings->of[SETTING_TREE]),
        .workers = tree->owners,
        .strassen_levels = tally.levels,
        .tile_rows = route->plan.grain.tile[AXIS_K],
        .tile_cols = route->plan.grain.tile[AXIS_N],
        .tasks = saturated(tally.tasks),
        .strassen_tasks = saturated(tally.strassen_tasks),
        .multiplications = tally.multiplications,
        .imbalance = tree_largest_load(tree) * tree->owners / tally.multiplications,
        .node_count = tree->count,
        .nodes = pointers,
    };
    for (int64_t i = 0; i < tree->count; i++) {
        stored->nodes[i] = public_node(&tree->nodes[i]);
        pointers[i] = &stored->nodes[i];
        stored->plan.levels = (int)max64(stored->plan.levels, tree->nodes[i].depth);
    }
    *plan = &stored->plan;
    return OK;
}

static bool check_extent(const char *name, int64_t size, int64_t most)
{
    return (size >= 1 && size <= most) ||
           FAIL(false, "%s is %" PRId64 "; it must be from 1 to %" PRId64, name, size, most);
}

int starata_plan_create(starata_context *ctx, int64_t n, int64_t k, int workers,
                        starata_plan **plan)
{
    enum { MOST_COLUMNS = (1 << 30) - 1, MOST_WORKERS = 1 << 20 };
    struct settings settings;
    if (!check_extent("n", n, MOST_COLUMNS) || !check_extent("k", k, most_elements / n) ||
        (workers && !check_extent("workers", workers, MOST_WORKERS)) ||
        !check_output("plan", plan) || context_read(ctx, &settings) != OK)
        return BAD_ARGUMENT;

    if (workers)
        settings.of[SETTING_WORKERS] = workers;
    else
        workers = engine_workers((int)settings.of[SETTING_WORKERS]);
    struct route route;
    enum status status =
        route_make(&route, &settings, (struct plan_request){{k, n, n}, true, .owners = workers});
    if (status == OK)
        status = publish(&route, &settings, plan);
    plan_free(&route.plan);
    return status;
}

void starata_plan_destroy(starata_plan *plan)
{
    free(plan);
}
