/* Opens, plans and prepares a call. Nothing is written to C, and no operand is copied. */
#include "runtime/driver/call.h"

#include "runtime/driver/plan_input.h"
#include "runtime/plan/ranks/rank_plan.h"
#include "runtime/tasks/out_of_core.h"

#include <string.h>

/* The sums for a block-cyclic C are in tiles of ours, as wide as A's and in the order of C's. */
static enum status tile_sums(struct call *call)
{
    const struct problem *p = call->problem;
    const struct partition even =
        even_partition(p->size[AXIS_N], call->borrowed[ROLE_A].grid.cols.step);
    call->borrowed[ROLE_C].grid = (struct grid){even, even, NULL, NO_RANK};
    call->job->factors.beta = 0;
    call->job->matrix[ROLE_C] =
        (struct tiles){role_name(ROLE_C), p->types.out, p->transposed[ROLE_C], true,
                       REPLICATE_NONE,    even,         .cols = even};
    return tiles_make(&call->job->matrix[ROLE_C]);
}

static enum status borrow_tiles(struct call *call)
{
    const struct problem *p = call->problem;
    const bool reads_c = p->factors.beta != 0 && (has_products(p) || p->factors.beta != 1);
    enum status status = OK;
    for (int role = 0; status == OK && role < ROLES_WITH_D; role++) {
        const struct use use = {
            role_name(given_role(p, role)), p->transposed[role], role == ROLE_C && p->triangle,
            role == ROLE_A && p->b_is_a && !p->is_weighted, role != ROLE_C || reads_c};
        if (role == ROLE_B && p->b_is_a)
            call->borrowed[role].grid = call->borrowed[ROLE_A].grid;
        else if (role == ROLE_C && p->cyclic)
            status = tile_sums(call);
        else if (role == ROLE_C || (has_products(p) && has_operand(p, role)))
            status = borrow(p->matrix[role], use, &call->job->matrix[role], &call->borrowed[role]);
    }
    return status == OK ? borrowed_are_apart(call->job->matrix) : status;
}

enum status call_open(struct call *call, const struct problem *p, const struct settings *settings,
                      int workers, int ranks)
{
    *call = (struct call){.problem = p};
    enum status status = job_create(&call->job, settings, &p->factors, p->b_is_a);
    if (status != OK)
        return status;
    call->job->by_entries = !p->b_is_a || p->is_of_gemm;
    if (p->tiled)
        status = borrow_tiles(call);
    if (status != OK || !has_products(p))
        return status;
    call->job->kernel = kernel_for(p, settings);
    call->common = call->job->input = plan_input_for(p, settings, call->borrowed, workers, ranks);
    return OK;
}

static bool plan_ranks(struct call *call)
{
    const struct borrowed *of = call->borrowed;
    const struct grid grids[ROLES] = {of[ROLE_A].grid, of[ROLE_B].grid, of[ROLE_C].grid};
    memcpy(call->job->input.tile_limit, call->common.tile_limit, sizeof call->common.tile_limit);
    return call->problem->tiled
               ? rank_plan_choose(&call->ranks, &call->common, &call->cluster, grids)
               : rank_plan_make_rooted(&call->ranks, &call->common, &call->cluster,
                                       call->problem->root);
}

static enum status no_tree(void)
{
    return FAIL(NO_MEMORY, "no memory for the task tree");
}

static enum status plan_own(struct call *call, int rank)
{
    struct job *job = call->job;
    plan_free(&job->plan);
    const bool made = call->cluster.ranks
                          ? rank_plan_share(&call->ranks, rank, &job->input, &job->plan)
                          : plan_make(&job->plan, &job->input);
    return made ? OK : no_tree();
}

enum status call_plan(struct call *call, int rank)
{
    struct job *job = call->job;

    if (call->cluster.ranks && !plan_ranks(call))
        return no_tree();
    call->ranks.grid[ROLE_D] = call->borrowed[ROLE_D].grid;
    /* Ranks may differ in StarPU's memory limit, so it bears only on each one's own plan. */
    const struct out_of_core room = out_of_core_of(job);
    job->is_out_of_core = room.limit > 0;
    out_of_core_limit_budget(job, &room);
    enum status status = plan_own(call, rank);
    if (status != OK || out_of_core_fits(job, &room))
        return status;
    status = out_of_core_cut(job, &room);
    return status == OK ? plan_own(call, rank) : status;
}

/* It comes last, so that it takes nothing that the job cannot do without. A smaller budget changes
 * neither the tiles nor the splits, so all that is made stays right, and no other rank need know.
 */
static enum status take_workspace(struct call *call)
{
    struct job *job = call->job;
    enum status status = OK;
    while (status == OK &&
           !workspace_take(&job->workspace, FOR_LEVELS, (size_t)job->plan.workspace)) {
        if (plan_cost(&job->plan).levels == 0)
            return FAIL(NO_MEMORY, "no memory for the columns' scales");
        job->input.memory = job->plan.workspace / 2;
        status = plan_own(call, call->problem->comm ? call->problem->comm->rank : 0);
    }
    return status == OK ? job_make_pools(job) : status;
}

static enum status tile_array(struct call *call, enum role role)
{
    const struct problem *p = call->problem;
    const int64_t *tile = call->job->plan.tiling.stored;
    const struct grid own = {even_partition(p->size[row_axis(role)], tile[row_axis(role)]),
                             .cols = even_partition(operand_cols(p, role), tile[col_axis(role)])};
    const struct grid *grid = p->comm ? &call->ranks.grid[role] : &own;
    const bool lower = role == ROLE_C && p->triangle;
    struct tiles *tiles = &call->job->matrix[role];
    *tiles = (struct tiles){role_name(role),
                            operand_type(p, role),
                            !view_is_column_major(p->array[role]),
                            lower,
                            lower ? REPLICATE_BELOW_DIAGONAL : REPLICATE_ALL,
                            grid->rows,
                            .cols = grid->cols};
    if (role == ROLE_A && p->conversion) {
        tiles->conversion = p->conversion;
        tiles->replicable = REPLICATE_NONE;
    }
    const enum status status = tiles_make(tiles);
    if (status == OK && p->array[role].data)
        tiles_view(tiles, p->array[role]);
    return status;
}

enum status call_prepare(struct call *call)
{
    const struct problem *p = call->problem;
    enum status status = OK;
    for (int role = 0; status == OK && !p->tiled && role < ROLES_WITH_D; role++)
        if (has_operand(p, role))
            status = tile_array(call, role);
    if (status == OK && call->cluster.ranks)
        status = messages_plan(&call->messages, call->job, &call->ranks, p->comm, p->cyclic);
    if (status == OK)
        status = job_prepare(call->job);
    return status == OK ? take_workspace(call) : status;
}

void call_close(struct call *call)
{
    job_free(call->job);
    messages_free(&call->messages);
    rank_plan_free(&call->ranks);
    for (int role = 0; role < ROLES_WITH_D; role++)
        borrowed_free(&call->borrowed[role]);
}
