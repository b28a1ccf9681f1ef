/* Views a call's arrays as tile matrices, for as long as its tasks run. */
#include "runtime/execute.h"

#include "codelets/kernels/blas_threads.h"
#include "runtime/engine.h"
#include "runtime/submit.h"

#include <stdlib.h>
#include <string.h>

/* A call's tile matrices, in one array. The layers come last, and C is the first of them. */
enum { A, B, A_SCALES, B_SCALES, LAYERS };

static enum status make_operand(struct tiles *operand, struct tiles *scales, struct view view,
                                const struct route *route, enum axis cols)
{
    const int64_t *tile = route->plan.grain.tile;
    const enum status status = tiles_make(operand, view, tile[AXIS_K], tile[cols]);
    if (status != OK || !route_scales(route))
        return status;
    const struct view table =
        view_of(NULL, real_precision(view.precision), view.cols, SCALE_FIELDS, view.cols, true);
    return tiles_make(scales, table, tile[cols], SCALE_FIELDS);
}

static enum status make_matrices(struct tiles *m, const struct call *call,
                                 const struct route *route)
{
    const int64_t *tile = route->plan.grain.tile;
    enum status status = make_operand(&m[A], &m[A_SCALES], call->a, route, AXIS_M);
    if (status == OK && !call->symmetric)
        status = make_operand(&m[B], &m[B_SCALES], call->b, route, AXIS_N);

    struct view c = call->c;
    for (int layer = 0; status == OK && layer < route->plan.tree.layers; layer++) {
        status = tiles_make(&m[LAYERS + layer], c, tile[AXIS_M], tile[AXIS_N]);
        c.data = NULL;
    }
    return status;
}

static enum status run_tasks(struct tiles *m, const struct call *call, const struct route *route,
                             bool placed, struct outcome *outcome)
{
    const bool scaled = route_scales(route);
    const struct submission submission = {
        .plan = &route->plan,
        .kernel = route->kernel,
        .factors = call->factors,
        .a = &m[A],
        .b = &m[call->symmetric ? A : B],
        .a_scales = scaled ? &m[A_SCALES] : NULL,
        .b_scales = scaled ? &m[call->symmetric ? A_SCALES : B_SCALES] : NULL,
        .layers = &m[LAYERS],
        .placed = placed,
    };
    if (kernel_is_blas(route->kernel))
        blas_hold();

    struct flight flight;
    flight_begin(&flight, route->plan.tree.owners);
    submit(&submission, &flight);
    outcome->busy = flight_end(&flight);
    outcome->tasks = flight.submitted;

    if (kernel_is_blas(route->kernel))
        blas_release();
    if (flight.error)
        return FAIL(NO_RUNTIME, "StarPU refused a task: %s", strerror(-flight.error));
    return OK;
}

enum status execute(const struct call *call, const struct route *route, struct outcome *outcome)
{
    const int count = LAYERS + route->plan.tree.layers;
    struct tiles *matrices = calloc((size_t)count, sizeof *matrices);
    if (!matrices)
        return FAIL(NO_MEMORY, "no memory for the tile matrices");

    bool placed = false;
    enum status status = make_matrices(matrices, call, route);
    if (status == OK)
        status = engine_acquire(route->plan.tree.owners, &placed);
    const bool acquired = status == OK;
    if (acquired)
        status = run_tasks(matrices, call, route, placed, outcome);

    for (int i = 0; i < count; i++)
        tiles_free(&matrices[i]);
    free(matrices);
    if (acquired)
        engine_release();
    return status;
}
