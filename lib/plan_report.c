/* The report on a plan. */
#include "lib/arguments.h"
#include "lib/model_matrices.h"
#include "runtime/base/guard.h"
#include "runtime/control/instance.h"
#include "runtime/driver/call.h"
#include "runtime/driver/route.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_COLUMNS = (1 << 30) - 1, MOST_OWNERS = 1 << 20 };

/* Each rank's own plan takes a pass over the whole tree, so of more ranks so many are sampled. */
enum { MOST_SHARES = 1024 };

/* More would not fit in any memory, and up to here no count overflows. */
static const int64_t most_elements = INT64_MAX / sizeof(double);

/* Messages are counted tile by tile, and so many take about a minute. */
static const double most_tiles = 1e9;

/* One allocation: the nodes, the ranks, and then the pointers to each. */
struct stored_plan {
    starata_plan plan;
    starata_plan_node nodes[];
};

struct order {
    struct settings settings;
    int64_t n, k;
    int workers; /* 0 for as many as a call would have */
    int ranks;   /* 0 for one process */
    const int64_t *weights;
    starata_distribution distribution;
    starata_plan **plan;
    enum status status;
};

static starata_plan_node public_node(const struct node *node)
{
    const struct span *span = node->block.span;
    return (starata_plan_node){
        .depth = node->depth,
        .is_leaf = node->leaf,
        .is_diagonal = node->block.triangle,
        .first_owner = node->first_executor,
        .last_owner = node->last_executor,
        .k_begin = span[AXIS_K].begin,
        .k_end = span_end(span[AXIS_K]),
        .row_begin = span[AXIS_M].begin,
        .row_end = span_end(span[AXIS_M]),
        .col_begin = span[AXIS_N].begin,
        .col_end = span_end(span[AXIS_N]),
        .multiplications = node->cost.multiplications,
    };
}

static int64_t saturated(double count)
{
    return count < 0x1p63 ? (int64_t)count : INT64_MAX;
}

static enum status no_report(void)
{
    return FAIL(NO_MEMORY, "no memory for the report");
}

static starata_plan_rank *parts_of(struct stored_plan *stored)
{
    return (starata_plan_rank *)(stored->nodes + stored->plan.node_count);
}

/* Leaves the ranks' parts to be filled in. */
static struct stored_plan *publish(const struct call *call)
{
    const struct job *job = call->job;
    const int ranks = call->cluster.ranks;
    const struct plan *plan = ranks ? &call->ranks.plan : &job->plan;
    const struct tree *tree = &plan->tree;
    const struct cost cost = plan_cost(plan);
    const bool tiled = call->problem->tiled;
    const bool blas = ranks ? !tiled && route_is_tiny(call->problem, &job->settings)
                            : route(call->problem, &job->settings, job, false).path != PATH_TASKS;
    struct stored_plan *stored =
        malloc(sizeof *stored + (size_t)tree->count * (sizeof(starata_plan_node) + sizeof(void *)) +
               (size_t)ranks * (sizeof(starata_plan_rank) + sizeof(void *)));
    if (!stored)
        return NULL;

    stored->plan = (starata_plan){
        .path = blas ? "blas" : job_method(job, plan),
        .tree = setting_word(SETTING_TREE, job->settings.of[SETTING_TREE]),
        .workers = job->input.executors,
        .strassen_levels = cost.levels,
        .tile_rows = tiled ? call->ranks.grid[ROLE_A].rows.step : plan->tiling.stored[AXIS_K],
        .tile_cols = tiled ? call->ranks.grid[ROLE_A].cols.step : plan->tiling.stored[AXIS_N],
        .tasks = saturated(cost.tasks),
        .strassen_tasks = saturated(cost.strassen_tasks),
        .multiplications = cost.multiplications,
        .imbalance = tree_largest_load(tree) * tree->executors / cost.multiplications,
        .node_count = tree->count,
        .ranks = ranks,
        .outer_levels = plan_outer_levels(plan),
        .workspace = plan->workspace,
        .scheme = ranks ? scheme_name(call->ranks.scheme) : NULL,
    };
    const starata_plan_node **nodes = (const starata_plan_node **)(parts_of(stored) + ranks);
    const starata_plan_rank **parts = (const starata_plan_rank **)(nodes + tree->count);
    for (int64_t i = 0; i < tree->count; i++) {
        stored->nodes[i] = public_node(&tree->nodes[i]);
        nodes[i] = &stored->nodes[i];
        stored->plan.levels = (int)max64(stored->plan.levels, tree->nodes[i].depth);
    }
    for (int rank = 0; rank < ranks; rank++)
        parts[rank] = &parts_of(stored)[rank];
    stored->plan.nodes = nodes;
    stored->plan.rank_parts = parts;
    return stored;
}

static bool check_plan(int64_t n, int64_t k, int workers, starata_plan **plan)
{
    return check_range("n", n, 1, MOST_COLUMNS) && check_range("k", k, 1, most_elements / n) &&
           (!workers || check_range("workers", workers, 1, MOST_OWNERS)) &&
           check_output("plan", plan);
}

/* Children come after their parents, so going backwards finds theirs done. */
static void name_ranks(struct stored_plan *stored, const struct rank_plan *rank_plan)
{
    const struct node *nodes = rank_plan->plan.tree.nodes;
    for (int64_t i = stored->plan.node_count - 1; i >= 0; i--) {
        starata_plan_node *node = &stored->nodes[i];
        node->first_owner = node->last_owner = rank_plan->rank_of[nodes[i].first_executor];
        for (int64_t child = i + 1; child < nodes[i].end; child = nodes[child].end) {
            node->first_owner = (int)min64(node->first_owner, stored->nodes[child].first_owner);
            node->last_owner = (int)max64(node->last_owner, stored->nodes[child].last_owner);
        }
    }
}

static void publish_loads(struct stored_plan *stored, const struct rank_load *loads,
                          const double *speeds)
{
    starata_plan *plan = &stored->plan;
    double speed = 0;
    double longest = 0;
    for (int rank = 0; rank < plan->ranks; rank++) {
        const struct rank_load load = loads[rank];
        parts_of(stored)[rank] =
            (starata_plan_rank){load.multiplications, load.sent, load.received, load.memory};
        plan->max_words = max64(plan->max_words, load.sent + load.received);
        speed += speeds[rank];
        longest = fmax(longest, load.multiplications / speeds[rank]);
    }
    plan->imbalance = longest * speed / plan->multiplications;
}

static enum status count_messages(const struct call *call, struct stored_plan *stored)
{
    const struct grid *a = &call->ranks.grid[ROLE_A];
    if ((double)(a->rows.count + a->cols.count) * (double)a->cols.count > most_tiles)
        return FAIL(BAD_ARGUMENT,
                    "tile is too small for this shape: its messages cannot be counted");
    struct rank_load *loads = calloc((size_t)call->cluster.ranks, sizeof *loads);
    const bool counted = loads && traffic_count(&call->ranks, loads);
    if (counted) {
        name_ranks(stored, &call->ranks);
        publish_loads(stored, loads, call->cluster.speeds);
    }
    free(loads);
    return counted ? OK : no_report();
}

/* Each rank fits its levels to its budget. The report has the deepest, and the most workspace. */
static enum status count_workspaces(const struct call *call, starata_plan *plan)
{
    plan->workspace = plan->strassen_levels = plan->outer_levels = 0;
    for (int rank = 0; rank < call->cluster.ranks;
         rank += (int)divide_up(plan->ranks, MOST_SHARES)) {
        struct plan own = {0};
        const bool made = rank_plan_share(&call->ranks, rank, &call->job->input, &own);
        plan->workspace = max64(plan->workspace, own.workspace);
        if (plan_cost(&own).levels > plan->strassen_levels) {
            plan->strassen_levels = plan_cost(&own).levels;
            plan->outer_levels = plan_outer_levels(&own);
        }
        plan_free(&own);
        if (!made)
            return no_report();
    }
    return OK;
}

/* Takes a dsyrk as far as its plan: on these matrices, or on arrays if they are NULL. */
static enum status report(const struct order *o, struct cluster cluster, struct model_matrices of)
{
    const struct problem problem = {"dsyrk",
                                    floating_types(PRECISION_DOUBLE),
                                    {o->k, o->n, o->n},
                                    true,
                                    true,
                                    .factors.alpha = 1,
                                    .tiled = of.a,
                                    .matrix = {of.a, of.a, of.c}};
    struct call call;
    const int workers = o->workers ? o->workers : instance_workers(&o->settings);
    enum status status = call_open(&call, &problem, &o->settings, workers, o->ranks ? o->ranks : 1);
    call.cluster = cluster;
    if (status == OK)
        status = call_plan(&call, -1);
    struct stored_plan *stored = status == OK ? publish(&call) : NULL;
    if (status == OK)
        status = !stored ? no_report() : cluster.ranks ? count_messages(&call, stored) : OK;
    if (status == OK && cluster.ranks)
        status = count_workspaces(&call, &stored->plan);
    call_close(&call);
    if (status == OK)
        *o->plan = &stored->plan;
    else
        free(stored);
    return status;
}

static enum status report_on_ranks(const struct order *o)
{
    double *speeds = calloc((size_t)o->ranks, sizeof *speeds);
    for (int rank = 0; speeds && rank < o->ranks; rank++)
        speeds[rank] = o->weights ? (double)o->weights[rank] : 1;
    const struct cluster cluster = {o->ranks, (int64_t)o->ranks * o->workers, speeds};
    struct model_matrices matrices = {0};
    enum status status = speeds ? OK : no_report();
    if (status == OK && o->distribution != STARATA_ROOT_HELD)
        status =
            model_matrices_make(&matrices, o->distribution, o->n, o->k, o->ranks, &o->settings);
    if (status == OK)
        status = report(o, cluster, matrices);
    matrix_free(matrices.a);
    matrix_free(matrices.c);
    free(speeds);
    return status;
}

static void serve(void *order)
{
    struct order *o = order;
    o->status =
        o->ranks ? report_on_ranks(o) : report(o, (struct cluster){0}, (struct model_matrices){0});
}

int starata_plan_create(starata_context *ctx, int64_t n, int64_t k, int workers,
                        starata_plan **plan)
{
    struct order order = {.n = n, k, workers, .plan = plan};
    if (!check_plan(n, k, workers, plan) || context_read(ctx, &order.settings) != OK)
        return BAD_ARGUMENT;
    if (workers)
        order.settings.of[SETTING_WORKERS] = workers;
    return guard_run(serve, &order) ? order.status : NO_MEMORY;
}

int starata_plan_create_ranks(starata_context *ctx, int64_t n, int64_t k, int ranks, int workers,
                              const int64_t *weights, starata_plan **plan)
{
    return starata_plan_create_distributed(ctx, n, k, ranks, workers, weights, STARATA_ROOT_HELD,
                                           plan);
}

int starata_plan_create_distributed(starata_context *ctx, int64_t n, int64_t k, int ranks,
                                    int workers, const int64_t *weights,
                                    starata_distribution distribution, starata_plan **plan)
{
    struct order order = {.n = n, k, workers ? workers : 1, ranks, weights, distribution, plan};
    if (!check_plan(n, k, workers, plan) || !check_range("ranks", ranks, 1, MOST_OWNERS) ||
        !check_range("distribution", (int)distribution, STARATA_ROOT_HELD,
                     STARATA_TRIANGLE_BLOCKS) ||
        context_read(ctx, &order.settings) != OK)
        return BAD_ARGUMENT;
    for (int rank = 0; weights && rank < ranks; rank++)
        if (!check_range("a weight", weights[rank], 1, INT64_MAX))
            return BAD_ARGUMENT;
    return guard_run(serve, &order) ? order.status : NO_MEMORY;
}

void starata_plan_destroy(starata_plan *plan)
{
    free(plan);
}
