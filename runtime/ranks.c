/*
 * The ranks agree on the arguments, learn each other's speeds, make the same spread, take their
 * memory, and agree that they all have it. Only then does anything travel.
 */
#include "runtime/ranks.h"

#include "runtime/agreement.h"
#include "runtime/engine.h"
#include "runtime/exchange.h"
#include "runtime/report.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* What ranks may differ in. The most cautious value serves them all. */
enum { BID_CUTOFF, BID_TAG, BID_LIMIT };

/* What each rank tells of itself, as a list by rank. */
enum { LIST_SPEEDS, LIST_WORKERS, LIST_ADDRESSES, LISTS };

/* Tags past those of the calls that are unfinished on this rank. With none, they start anew. */
static atomic_int unfinished;
static int64_t free_tag;

struct campaign {
    const struct team *team;
    const char *name;
    struct settings settings;
    struct report report;
    struct plan_request request; /* with this rank's workers and cutoff */
    struct terms terms;

    struct job *job;
    int64_t *lists;
    double *speeds;
    struct spread spread;
    struct exchange exchange;
};

static int64_t bits_of(double complex x)
{
    uint64_t parts[2];
    x += 0.0; /* −0 is 0 */
    memcpy(parts, &x, sizeof parts);
    return (int64_t)mix(parts[0], parts[1]);
}

/* `storage` and `forms` tell how the matrices lie, and what the call does with them. */
static void state_terms(struct campaign *c, const struct factors *f, struct claim storage,
                        struct claim forms)
{
    const int64_t *of = c->settings.of;
    forms.value = forms.value << 2 | f->conjugate_a << 1 | f->conjugate_b;
    c->terms = (struct terms){
        {claim_of_function(c->name),
         {"n", c->request.size[AXIS_N]},
         {"m", c->request.size[AXIS_M]},
         {"k", c->request.size[AXIS_K]},
         {"alpha", bits_of(f->alpha)},
         {"beta", bits_of(f->beta)},
         storage,
         forms,
         {"the method", of[SETTING_METHOD]},
         {"the tree", of[SETTING_TREE]},
         {"the tile setting", of[SETTING_TILE]},
         {"the cutoff", of[SETTING_CUTOFF]},
         {"whether a weight is set", of[SETTING_WEIGHT] > 0}},
        {[BID_CUTOFF] = c->request.cutoff, [BID_TAG] = unfinished > 0 ? free_tag : 0},
    };
}

/* This rank's own preparation, once it has a job and a request. */
static enum status begin(struct campaign *c, enum precision precision)
{
    if (!engine_is_usable())
        return FAIL(NO_RUNTIME, "a call across ranks cannot be made inside a task or after fork");
    c->request.owners = engine_workers(&c->settings);
    route_begin(&c->job->route, &c->settings, precision, &c->request);
    c->lists = calloc(LISTS * (size_t)c->team->size, sizeof *c->lists);
    c->speeds = calloc((size_t)c->team->size, sizeof *c->speeds);
    return c->lists && c->speeds ? OK : FAIL(NO_MEMORY, "no memory for the list of ranks");
}

static int64_t *list_of(const struct campaign *c, int list)
{
    return c->lists + (int64_t)list * c->team->size;
}

static struct cluster meet(struct campaign *c)
{
    const struct team *team = c->team;
    const int64_t weight = c->settings.of[SETTING_WEIGHT];
    const int64_t workers = c->request.owners;
    list_of(c, LIST_SPEEDS)[team->rank] =
        weight ? weight : workers * kernel_speed(c->job->route.kernel);
    list_of(c, LIST_WORKERS)[team->rank] = workers;
    list_of(c, LIST_ADDRESSES)[team->rank] = team->address;
    team->via->maximum(team, c->lists, LISTS * team->size);

    struct cluster cluster = {team->size, 0, c->speeds};
    for (int rank = 0; rank < team->size; rank++) {
        c->speeds[rank] = (double)list_of(c, LIST_SPEEDS)[rank];
        cluster.workers += list_of(c, LIST_WORKERS)[rank];
    }
    return cluster;
}

static struct plan_request common_request(const struct campaign *c)
{
    struct plan_request request = c->request;
    request.cutoff = c->terms.bid[BID_CUTOFF];
    return request;
}

static enum status no_plan(void)
{
    return FAIL(NO_MEMORY, "no memory for the task tree");
}

static enum status plan_share(struct campaign *c)
{
    const int count = spread_blocks(&c->spread, c->team->rank, NULL);
    struct block *blocks = calloc((size_t)count + 1, sizeof *blocks);
    if (!blocks)
        return no_plan();
    spread_blocks(&c->spread, c->team->rank, blocks);
    const bool made =
        plan_make_share(&c->job->route.plan, &c->request, &c->spread.plan.grain, blocks, count);
    free(blocks);
    route_end(&c->job->route, &c->settings);
    return made ? OK : no_plan();
}

static void report_share(struct campaign *c, bool finished)
{
    report_job(&c->report, c->job, finished);
    report_add(&c->report, " rank=%d ranks=%d share=%.4f sent=%" PRId64 " received=%" PRId64,
               c->team->rank, c->team->size,
               plan_tally(&c->job->route.plan).multiplications /
                   plan_tally(&c->spread.plan).multiplications,
               c->exchange.sent, c->exchange.received);
}

/* With the spread and the job's matrices made, or a failure to make them. */
static enum status carry_out(struct campaign *c, enum status status, bool blocking)
{
    c->exchange = (struct exchange){c->job, &c->spread, c->team, list_of(c, LIST_ADDRESSES),
                                    .first_tag = c->terms.bid[BID_TAG]};
    if (status == OK)
        status = plan_share(c);
    if (status == OK)
        status = exchange_plan(&c->exchange);
    if (status == OK)
        status = job_prepare(c->job);
    status = agree(c->team, status, NULL);
    if (status != OK)
        return status;

    free_tag = c->exchange.first_tag + c->exchange.tags;
    c->job->census = &unfinished;
    unfinished++;
    c->team->via->open(c->team);
    job_begin(c->job, blocking);
    exchange_submit(&c->exchange);
    /* A task that one rank's StarPU refused has spoiled the others' results too. */
    if (blocking)
        status = agree(c->team, job_finish(c->job), NULL);
    report_share(c, blocking);
    return status;
}

static void end(struct campaign *c)
{
    job_free(c->job);
    exchange_free(&c->exchange);
    spread_free(&c->spread);
    free(c->lists);
    free(c->speeds);
}

static void take_settings(struct campaign *c, const struct settings *settings, const char *name)
{
    c->name = name;
    c->settings = *settings;
    c->settings.share = c->team->share;
    report_begin(&c->report, &c->settings);
}

static enum status begin_held(struct campaign *c, int root, const struct call *call)
{
    /* StarPU-MPI counts a stride's bytes in an int. */
    c->request = call_request(call, INT_MAX / element_size(call->c.precision));
    enum status status = job_create(&c->job, &c->settings, &call->factors, call->symmetric);
    if (status == OK)
        status = begin(c, call->c.precision);

    const int forms = view_is_column_major(call->a) << 2 | view_is_column_major(call->b) << 1 |
                      view_is_column_major(call->c);
    const bool adds = !adds_nothing(c->request.size, &call->factors);
    state_terms(c, &call->factors, (struct claim){"root", root},
                (struct claim){"layout, uplo or trans", adds ? forms : 0});
    for (int axis = 0; axis < AXES && c->team->rank == root; axis++)
        c->terms.bid[BID_LIMIT + axis] = c->request.tile_limit[axis];
    return status;
}

static enum status spread_held(struct campaign *c, int root, const struct call *call)
{
    for (int axis = 0; axis < AXES; axis++)
        c->request.tile_limit[axis] = c->terms.bid[BID_LIMIT + axis];
    const struct cluster cluster = meet(c);
    const struct plan_request request = common_request(c);
    enum status status = spread_make_held(&c->spread, &request, &cluster, root) ? OK : no_plan();
    if (status == OK)
        status = call_make_matrices(c->job, call, c->spread.grid, c->team->rank == root);
    status = carry_out(c, status, true);
    job_free(c->job);
    c->job = NULL;
    if (status == OK)
        report_print(&c->report, c->name, request.size, call->symmetric);
    return status;
}

enum status ranks_run_held(const struct team *team, enum status own,
                           const struct settings *settings, int root, const struct call *call)
{
    if (own != OK)
        return agree(team, own, NULL);
    struct campaign c = {.team = team};
    take_settings(&c, settings, call->name);
    enum status status = begin_held(&c, root, call);
    status = agree(team, status, &c.terms);

    const int64_t *size = c.request.size;
    const bool alone = team->size == 1 || adds_nothing(size, &call->factors) ||
                       route_is_tiny(settings, size, call->symmetric);
    if (status == OK && alone)
        status = agree(team, team->rank == root ? call_run(&c.settings, call) : OK, NULL);
    else if (status == OK)
        status = spread_held(&c, root, call);
    end(&c);
    return status;
}

static enum status begin_tiles(struct campaign *c, const struct tile_call *call,
                               struct loan loans[ROLES])
{
    enum status status = tile_call_open(&c->settings, call, &c->job, loans);
    if (status == OK && !adds_nothing(call->size, &call->factors))
        c->request = tile_call_request(call, loans);
    if (status == OK)
        status = begin(c, call->matrix[ROLE_C]->tiles.precision);

    uint64_t digest = 0;
    int64_t forms = 0;
    for (int role = 0; role < ROLES; role++) {
        digest = mix(digest, (uint64_t)call->matrix[role]->digest);
        forms = forms << 1 | call->turned[role];
    }
    state_terms(c, &call->factors, (struct claim){"a matrix", (int64_t)digest},
                (struct claim){"uplo or trans", forms});
    return status;
}

static enum status spread_tiles(struct campaign *c, const struct loan loans[ROLES], bool blocking)
{
    const struct cluster cluster = meet(c);
    const struct plan_request request = common_request(c);
    const struct grid grids[ROLES] = {loans[ROLE_A].grid, loans[ROLE_B].grid, loans[ROLE_C].grid};
    return carry_out(c, spread_make(&c->spread, &request, &cluster, grids) ? OK : no_plan(),
                     blocking);
}

static enum status scale_tiles(struct campaign *c, bool blocking)
{
    c->job->route.always_scales = false;
    const enum status status = agree(c->team, job_prepare(c->job), NULL);
    if (status != OK)
        return status;
    job_begin(c->job, blocking);
    tile_call_scale(c->job, true);
    return blocking ? agree(c->team, job_finish(c->job), NULL) : OK;
}

/* StarPU-MPI keeps the copies that ranks have of the program's tiles until one of its tasks writes.
 */
static void outdate_copies(const struct team *team, const struct tile_call *call)
{
    const struct tiles *c = &call->matrix[ROLE_C]->tiles;
    for (int64_t j = 0; team->attached && j < c->cols.count; j++)
        for (int64_t i = 0; i < c->rows.count; i++)
            if (tile_at(c, i, j)->handle)
                team->via->overwritten(tile_at(c, i, j)->handle);
}

enum status ranks_submit(const struct team *team, enum status own, const struct settings *settings,
                         const struct tile_call *call, struct job **awaited)
{
    if (own != OK)
        return agree(team, own, NULL);
    struct campaign c = {.team = team};
    struct loan loans[ROLES] = {0};
    const bool blocking = !team->attached;
    take_settings(&c, settings, call->name);
    enum status status = begin_tiles(&c, call, loans);
    status = agree(team, status, &c.terms);

    if (status == OK)
        status = adds_nothing(call->size, &call->factors) ? scale_tiles(&c, blocking)
                                                          : spread_tiles(&c, loans, blocking);
    if (status == OK && !blocking) {
        outdate_copies(team, call);
        status = job_leave(c.job, awaited);
        c.job = NULL;
    } else if (status == OK && awaited) {
        *awaited = NULL;
    }
    end(&c);
    for (int role = 0; role < ROLES; role++)
        loan_free(&loans[role]);
    if (status == OK)
        report_print(&c.report, call->name, call->size, call->symmetric);
    return status;
}
