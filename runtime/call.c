/* Sends a call down its path: to the BLAS, or to tasks on tiles that lie in the caller's arrays. */
#include "runtime/call.h"

#include "codelets/kernels/portable.h"
#include "runtime/engine.h"
#include "runtime/report.h"
#include "runtime/submit.h"

#include <limits.h>

static enum shape shape_of(const struct call *call)
{
    return call->symmetric ? SHAPE_LOWER : SHAPE_FULL;
}

static bool fits_int(struct view v)
{
    return max64(view_leading(v), max64(v.rows, v.cols)) <= INT_MAX;
}

static inline bool fits_blas(const struct call *call)
{
    return fits_int(call->a) && fits_int(call->b) && fits_int(call->c);
}

static enum status run_blas(const struct call *call, struct report *report)
{
    report->path = "blas";
    blas_product(&call->a, &call->b, &call->c, shape_of(call), &call->factors);
    return OK;
}

struct plan_request call_request(const struct call *call, int64_t most)
{
    const struct view views[ROLES] = {call->a, call->b, call->c};
    struct plan_request request = {{call->a.rows, call->c.rows, call->c.cols},
                                   .symmetric = call->symmetric};
    for (int role = 0; role < ROLES; role++)
        if (view_leading(views[role]) > most)
            request
                .tile_limit[view_is_column_major(views[role]) ? col_axis(role) : row_axis(role)] =
                1;
    return request;
}

enum status call_make_matrices(struct job *job, const struct call *call,
                               const struct grid grids[ROLES], bool has_arrays)
{
    const struct view views[ROLES] = {call->a, call->b, call->c};
    for (int role = 0; role < ROLES; role++) {
        if (role == ROLE_B && call->symmetric)
            continue;
        const bool lower = role == ROLE_C && call->symmetric;
        struct tiles *tiles = &job->matrix[role];
        *tiles = (struct tiles){role_name(role),
                                call->c.precision,
                                !view_is_column_major(views[role]),
                                lower,
                                lower ? ROAM_BELOW_DIAGONAL : ROAM_ALL,
                                grids[role].rows,
                                .cols = grids[role].cols};
        const enum status status = tiles_make(tiles);
        if (status != OK)
            return status;
        if (has_arrays)
            tiles_view(tiles, views[role]);
    }
    return OK;
}

static enum status run_tasks(struct job *job, const struct call *call, const int64_t size[AXES],
                             struct report *report)
{
    const int64_t *tile = job->route.plan.grain.tile;
    struct grid grids[ROLES];
    for (int role = 0; role < ROLES; role++)
        grids[role] = (struct grid){even_ruler(size[row_axis(role)], tile[row_axis(role)]),
                                    .cols = even_ruler(size[col_axis(role)], tile[col_axis(role)])};

    enum status status = call_make_matrices(job, call, grids, true);
    if (status == OK)
        status = job_prepare(job);
    if (status != OK)
        return status;
    job_begin(job, true);
    submit_products(job, call->factors.beta);
    status = job_finish(job);
    report_job(report, job, true);
    return status;
}

static enum status run_planned(const struct settings *settings, const struct call *call,
                               struct report *report)
{
    /* StarPU and the BLAS count strides in 32 bits. */
    struct plan_request request = call_request(call, INT_MAX);
    request.owners = engine_workers(settings);

    struct job *job = NULL;
    enum status status = job_create(&job, settings, &call->factors, call->symmetric);
    if (status == OK)
        status = route_make(&job->route, settings, call->c.precision, request);
    if (status == OK && job->route.prefers_blas && fits_blas(call))
        status = run_blas(call, report);
    else if (status == OK)
        status = run_tasks(job, call, request.size, report);
    job_free(job);
    return status;
}

static enum status run(const struct settings *settings, const struct call *call,
                       const int64_t size[AXES], struct report *report)
{
    if (adds_nothing(size, &call->factors)) {
        /* As in the BLAS, β = 1 then leaves even the imaginary part of herk's diagonal alone. */
        if (!view_is_empty(call->c) && call->factors.beta != 1)
            view_scale(call->c, shape_of(call), call->factors.beta, call->factors.hermitian);
        return OK;
    }
    if (fits_blas(call) && (route_is_tiny(settings, size, call->symmetric) || !engine_is_usable()))
        return run_blas(call, report);
    if (!engine_is_usable())
        return FAIL(NO_RUNTIME, "inside a task or after fork, sizes and strides must fit an int");
    return run_planned(settings, call, report);
}

enum status call_run(const struct settings *settings, const struct call *call)
{
    const int64_t size[AXES] = {call->a.rows, call->c.rows, call->c.cols};
    struct report report;
    report_begin(&report, settings);
    const enum status status = run(settings, call, size, &report);
    if (status == OK && report.wanted)
        report_print(&report, call->name, size, call->symmetric);
    return status;
}
