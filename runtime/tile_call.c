/* Plans on the caller's own tiles: a tile of the plan is a mosaic of them, and nothing is copied.
 */
#include "runtime/tile_call.h"

#include "runtime/call.h"
#include "runtime/engine.h"
#include "runtime/report.h"
#include "runtime/submit.h"

#include <stdlib.h>
#include <string.h>

static int compare_handles(const void *x, const void *y)
{
    const uintptr_t a = (uintptr_t)((const struct tile *)x)->handle;
    const uintptr_t b = (uintptr_t)((const struct tile *)y)->handle;
    return (a > b) - (a < b);
}

static size_t count_of(const struct tiles *tiles)
{
    return (size_t)(tiles->rows.count * tiles->cols.count);
}

/* Two matrices may be over the same handles, as in a factorisation, if the call's tiles differ. */
static enum status check_apart(const struct job *job)
{
    const size_t count = count_of(&job->matrix[ROLE_C]);
    struct tile *written = calloc(count + 1, sizeof *written);
    if (!written)
        return FAIL(NO_MEMORY, "no memory for the tiles of C");
    memcpy(written, job->matrix[ROLE_C].tile, count * sizeof *written);
    qsort(written, count, sizeof *written, compare_handles);

    enum status status = OK;
    for (int role = 0; role < ROLE_C; role++) {
        const struct tiles *read = &job->matrix[role];
        for (size_t i = 0; status == OK && i < count_of(read); i++)
            if (read->tile[i].handle &&
                bsearch(&read->tile[i], written, count, sizeof *written, compare_handles))
                status = FAIL(BAD_ARGUMENT,
                              "%c shares a handle with c; the result must not overlap an operand",
                              "ab"[role]);
    }
    free(written);
    return status;
}

enum status tile_call_open(const struct settings *settings, const struct tile_call *call,
                           struct job **job, struct loan loans[ROLES])
{
    enum status status = job_create(job, settings, &call->factors, call->symmetric);
    for (int role = 0; status == OK && role < ROLES; role++) {
        const bool is_a = role == ROLE_B && call->symmetric;
        if (is_a)
            loans[role].grid = loans[ROLE_A].grid;
        else if (role == ROLE_C || !adds_nothing(call->size, &call->factors))
            status = matrix_lend(call->matrix[role], call->turned[role], *job, role, &loans[role]);
    }
    return status == OK ? check_apart(*job) : status;
}

static void limit_axis(struct plan_request *request, enum axis axis, const struct ruler *ruler)
{
    const int64_t reach = ruler_reach(ruler, MOSAIC_EDGE - 1);
    int64_t *limit = &request->tile_limit[axis];
    *limit = *limit ? min64(*limit, reach) : reach;
}

struct plan_request tile_call_request(const struct tile_call *call, const struct loan loans[ROLES])
{
    struct plan_request r = {.symmetric = call->symmetric, .free_k = true};
    for (int axis = 0; axis < AXES; axis++)
        r.size[axis] = call->size[axis];
    for (int role = 0; role < ROLES; role++) {
        limit_axis(&r, row_axis(role), &loans[role].grid.rows);
        limit_axis(&r, col_axis(role), &loans[role].grid.cols);
    }
    r.tile_unit[AXIS_M] = loans[ROLE_C].grid.rows.step;
    r.tile_unit[AXIS_N] = loans[ROLE_C].grid.cols.step;
    if (call->symmetric) {
        r.tile_unit[AXIS_M] = r.tile_unit[AXIS_N] = min64(r.tile_unit[AXIS_M], r.tile_unit[AXIS_N]);
        r.tile_limit[AXIS_M] = r.tile_limit[AXIS_N] =
            min64(r.tile_limit[AXIS_M], r.tile_limit[AXIS_N]);
    }
    return r;
}

void tile_call_scale(struct job *job, bool all)
{
    const struct tiles *c = &job->matrix[ROLE_C];
    for (int64_t j = 0; job->factors.beta != 1 && j < c->cols.count; j++) {
        for (int64_t i = 0; i < c->rows.count; i++) {
            starpu_data_handle_t handle = tile_at(c, i, j)->handle;
            if (handle &&
                (all || (job->factors.beta == 0 && starpu_data_get_home_node(handle) < 0)))
                submit_scale(job, i, j);
        }
    }
}

static enum status prepare(struct job *job, const struct tile_call *call,
                           const struct loan loans[ROLES])
{
    if (!adds_nothing(call->size, &call->factors)) {
        struct plan_request request = tile_call_request(call, loans);
        request.owners = engine_workers(&job->settings);
        const enum status status =
            route_make(&job->route, &job->settings, job->matrix[ROLE_C].precision, request);
        if (status != OK)
            return status;
    }
    return job_prepare(job);
}

enum status tile_call_submit(const struct settings *settings, const struct tile_call *call,
                             struct job **awaited)
{
    struct report report;
    struct job *job = NULL;
    struct loan loans[ROLES] = {0};
    report_begin(&report, settings);
    enum status status = tile_call_open(settings, call, &job, loans);
    if (status == OK)
        status = prepare(job, call, loans);

    if (status == OK) {
        const bool adds = !adds_nothing(call->size, &call->factors);
        job_begin(job, false);
        tile_call_scale(job, !adds);
        if (adds)
            submit_products(job, call->factors.beta);
        report_job(&report, job, false);
        status = job_leave(job, awaited);
    } else {
        job_free(job);
    }
    for (int role = 0; role < ROLES; role++)
        loan_free(&loans[role]);
    if (status == OK)
        report_print(&report, call->name, call->size, call->symmetric);
    return status;
}
