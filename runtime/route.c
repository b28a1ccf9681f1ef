/* The thresholds between the paths. */
#include "runtime/route.h"

#include "codelets/kernels/blas_threads.h"
#include "runtime/topology.h"

enum {
    /* Multiplications. Waking the workers and registering tiles takes as long as about 2^22. */
    LEAST_FOR_TASKS = 1 << 27,
    /* Fewer columns than this do not pay for the extra pass over A that finds the scales. */
    LEAST_PAIRED_EDGE = 256,
    /* A third level is within the error bound only on some inputs; a cutoff setting allows it. */
    DEFAULT_LEVELS = 2,
};

static bool insists_on_tasks(const struct settings *settings, const struct plan_request *shape)
{
    const int64_t tile = settings->of[SETTING_TILE];
    const int64_t edge =
        max64(shape->size[AXIS_K], max64(shape->size[AXIS_M], shape->size[AXIS_N]));
    return settings->of[SETTING_METHOD] == METHOD_FAST || (tile && edge > tile);
}

bool route_is_tiny(const struct settings *settings, const struct plan_request *shape)
{
    const double multiplications = (double)shape->size[AXIS_K] * (double)shape->size[AXIS_M] *
                                   (double)shape->size[AXIS_N] / (shape->symmetric ? 2 : 1);
    return multiplications < LEAST_FOR_TASKS && !insists_on_tasks(settings, shape);
}

const struct kernel *route_kernel(const struct settings *settings)
{
    const int forced = (int)settings->of[SETTING_KERNEL];
    const struct kernel *kernel = forced ? kernel_at(forced - 1) : kernel_fastest();
    return settings->of[SETTING_METHOD] == METHOD_CLASSICAL ? kernel->plain : kernel;
}

static void choose_depth(const struct settings *settings, const struct kernel *kernel,
                         struct plan_request *request)
{
    const int64_t method = settings->of[SETTING_METHOD];
    const int64_t cutoff = settings->of[SETTING_CUTOFF];
    request->cutoff = cutoff ? cutoff : kernel->cutoff;
    request->max_levels = cutoff ? PRODUCT_MAX_LEVELS : DEFAULT_LEVELS;
    if (method == METHOD_FAST && !cutoff && request->tile)
        request->cutoff = min64(request->cutoff, request->tile);
    if (method == METHOD_CLASSICAL)
        request->max_levels = 0;
}

/* StarPU's build may allow far fewer workers than the BLAS has threads, and we gain at most 1.5 ×.
 */
static bool is_outnumbered(const struct settings *settings, int workers)
{
    return !settings->of[SETTING_WORKERS] && 2 * blas_threads() > 3 * workers &&
           2 * topology_places(NULL, 0) > 3 * workers;
}

enum status route_make(struct route *route, const struct settings *settings,
                       struct plan_request shape)
{
    const bool fast = settings->of[SETTING_METHOD] == METHOD_FAST;
    route->kernel = route_kernel(settings);
    if (!fast && !settings->of[SETTING_KERNEL] &&
        min64(shape.size[AXIS_M], shape.size[AXIS_N]) < LEAST_PAIRED_EDGE)
        route->kernel = route->kernel->plain;

    shape.tile = settings->of[SETTING_TILE];
    shape.paper_tree = settings->of[SETTING_TREE] == TREE_PAPER;
    choose_depth(settings, route->kernel, &shape);
    if (!plan_make(&route->plan, &shape))
        return FAIL(NO_MEMORY, "no memory for the task tree");

    const bool strassen = plan_tally(&route->plan).levels > 0;
    const bool adds_nothing =
        kernel_is_blas(route->kernel) && !strassen && route->plan.tree.layers == 1;
    route->prefers_blas =
        !insists_on_tasks(settings, &shape) &&
        (route_is_tiny(settings, &shape) || adds_nothing || is_outnumbered(settings, shape.owners));
    route->path = fast || strassen || kernel_pairs(route->kernel) ? "fast" : "classical";
    return OK;
}
