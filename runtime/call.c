/* Sends a call down its path, and reports it. */
#include "runtime/call.h"

#include "codelets/kernels/portable.h"
#include "runtime/engine.h"
#include "runtime/execute.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <time.h>

/* The verbose line from its path on; no text is made unless it is wanted. */
struct report {
    bool wanted;
    const char *path;
    char details[MESSAGE_BYTES];
};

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

/* StarPU and the BLAS count strides in 32 bits. Past that, a tile can hold only one line. */
static void limit_tiles(struct plan_request *shape, struct view v, enum axis rows, enum axis cols)
{
    if (view_leading(v) > INT_MAX)
        shape->tile_limit[view_is_column_major(v) ? cols : rows] = 1;
}

static void describe(struct report *report, const struct route *route, struct outcome outcome)
{
    const struct plan *plan = &route->plan;
    report->path = route->path;
    if (report->wanted)
        snprintf(report->details, sizeof report->details,
                 " kernel=%s workers=%d busy=%d tile=%" PRId64 "x%" PRId64
                 " levels=%d tasks=%" PRId64 " strassen=%.0f",
                 route->kernel->name, plan->tree.owners, outcome.busy, plan->grain.tile[AXIS_K],
                 plan->grain.tile[AXIS_N], plan_tally(plan).levels, outcome.tasks,
                 plan_tally(plan).strassen_tasks);
}

static enum status run_planned(const struct settings *settings, const struct call *call,
                               const int64_t size[AXES], struct report *report)
{
    struct plan_request shape = {{size[AXIS_K], size[AXIS_M], size[AXIS_N]},
                                 call->symmetric,
                                 .owners = engine_workers((int)settings->of[SETTING_WORKERS])};
    limit_tiles(&shape, call->a, AXIS_K, AXIS_M);
    limit_tiles(&shape, call->b, AXIS_K, AXIS_N);
    limit_tiles(&shape, call->c, AXIS_M, AXIS_N);

    struct route route;
    enum status status = route_make(&route, settings, shape);
    if (status == OK && route.prefers_blas && fits_blas(call)) {
        status = run_blas(call, report);
    } else if (status == OK) {
        struct outcome outcome = {0};
        status = execute(call, &route, &outcome);
        describe(report, &route, outcome);
    }
    plan_free(&route.plan);
    return status;
}

static enum status run(const struct settings *settings, const struct call *call,
                       struct report *report)
{
    const int64_t size[AXES] = {call->a.rows, call->c.rows, call->c.cols};
    if (view_is_empty(call->c) || call->a.rows == 0 || call->factors.alpha == 0) {
        report->path = "scale";
        if (!view_is_empty(call->c))
            view_scale(call->c, shape_of(call), call->factors.beta, call->factors.hermitian);
        return OK;
    }
    if (fits_blas(call) && (route_is_tiny(settings, size, call->symmetric) || !engine_is_usable()))
        return run_blas(call, report);
    if (!engine_is_usable())
        return FAIL(NO_RUNTIME, "inside a task or after fork, sizes and strides must fit an int");
    return run_planned(settings, call, size, report);
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

enum status call_run(const struct settings *settings, const struct call *call)
{
    struct report report;
    report.wanted = settings->of[SETTING_VERBOSE];
    report.details[0] = '\0';
    const double start = report.wanted ? seconds() : 0;
    const enum status status = run(settings, call, &report);
    if (status != OK || !report.wanted)
        return status;

    char m[32] = "";
    if (!call->symmetric)
        snprintf(m, sizeof m, " m=%" PRId64, call->c.rows);
    fprintf(stderr, "starata: %s%s n=%" PRId64 " k=%" PRId64 " path=%s%s time=%.6fs\n", call->name,
            m, call->c.cols, call->a.rows, report.path, report.details, seconds() - start);
    return OK;
}
