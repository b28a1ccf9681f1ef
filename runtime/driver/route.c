/* The thresholds between the paths. */
#include "runtime/driver/route.h"

#include "codelets/kernels/blas_threads.h"
#include "runtime/base/topology.h"

enum {
    /* Multiplications: some milliseconds, beside which the start of a call does not show. */
    LEAST_FOR_TASKS = 1 << 27,
    /* Times the workers. Fewer columns leave most of a vector empty. */
    LEAST_COLUMNS = 6,
    /* With fewer rows the time goes to writing C, which one worker does no faster than the BLAS. */
    LEAST_ROWS_ALONE = 256,
    /* Fewer columns than this do not pay for the extra pass over A that finds the scales. */
    LEAST_PAIRED_EDGE = 256,
    /* A third level leaves little room under the error bound; a cutoff setting allows it. */
    DEFAULT_LEVELS = 2,
    /* Keeps a tile of the largest elements under 2 GiB, which is the most that a message holds. */
    LARGEST_COMPLEX_TILE = 11000,
};

static bool insists_on_tasks(const struct settings *settings, const int64_t size[AXES])
{
    const int64_t tile = settings->of[SETTING_TILE];
    return settings->of[SETTING_METHOD] == METHOD_FAST ||
           (tile && max64(size[AXIS_K], max64(size[AXIS_M], size[AXIS_N])) > tile);
}

bool route_is_tiny(const struct settings *settings, const int64_t size[AXES], bool symmetric)
{
    const double full = (double)size[AXIS_K] * (double)size[AXIS_M] * (double)size[AXIS_N];
    return full < (symmetric ? 2.0 : 1.0) * LEAST_FOR_TASKS && !insists_on_tasks(settings, size);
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
           2 * topology_places(ALL_CORES, NULL, 0) > 3 * workers;
}

static bool gains_nothing(const struct job *job, const struct plan_request *shape)
{
    const bool plain = !job_is_scaled(job) && job->plan.tree.splits == 1;
    if (kernel_is_blas(job->kernel))
        return plain;
    if (job->settings.of[SETTING_KERNEL])
        return false;
    const bool thin =
        min64(shape->size[AXIS_M], shape->size[AXIS_N]) * shape->executors < LEAST_COLUMNS;
    const bool flat = shape->size[AXIS_K] < LEAST_ROWS_ALONE && shape->executors == 1;
    /* The BLAS's gemm, unlike its syrk, is as fast as a plain kernel of ours. */
    return thin || flat || (plain && !shape->symmetric);
}

void route_choose(struct job *job, enum precision precision, struct plan_request *request)
{
    const struct settings *settings = &job->settings;
    const int64_t method = settings->of[SETTING_METHOD];
    const bool thin = method != METHOD_FAST && !settings->of[SETTING_KERNEL] &&
                      min64(request->size[AXIS_M], request->size[AXIS_N]) < LEAST_PAIRED_EDGE;
    const struct kernel *kernel = thin ? route_kernel(settings)->plain : route_kernel(settings);
    const bool three_for_four =
        is_complex(precision) && !thin && method != METHOD_CLASSICAL && !kernel_is_blas(kernel);
    job->kernel = kernel;
    job->always_scales = kernel_pairs(kernel) || three_for_four;

    request->tile = settings->of[SETTING_TILE];
    if (precision == PRECISION_COMPLEX_DOUBLE)
        request->tile = min64(request->tile, LARGEST_COMPLEX_TILE);
    request->paper_tree = settings->of[SETTING_TREE] == TREE_PAPER;
    choose_depth(settings, kernel, request);
}

bool route_prefers_blas(const struct job *job, const struct plan_request *r)
{
    return !insists_on_tasks(&job->settings, r->size) &&
           (route_is_tiny(&job->settings, r->size, r->symmetric) || gains_nothing(job, r) ||
            is_outnumbered(&job->settings, r->executors));
}

const char *route_path(const struct job *job, const struct plan *plan)
{
    const bool fast = job->settings.of[SETTING_METHOD] == METHOD_FAST || job->always_scales ||
                      plan_cost(plan).levels > 0;
    return fast ? "fast" : "classical";
}
