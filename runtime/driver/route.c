/* The thresholds between the paths. */
#include "runtime/driver/route.h"

#include "codelets/kernels/blas/blas.h"
#include "codelets/kernels/classical/classical.h"
#include "runtime/control/instance.h"
#include "runtime/control/worker_count.h"
#include "runtime/driver/plan_input.h"
#include "runtime/machine/topology.h"

#include <limits.h>
#include <math.h>

enum {
    /* Multiplications: some milliseconds, beside which the start of a call does not show. */
    LEAST_FOR_TASKS = 1 << 27,
    /* A real syrk has a plan from so many vector FMAs for each worker, which outlast its start.
     * It takes twice as many to beat strips. */
    LEAST_FOR_WORKER = 1 << 19,
    /* So many FMAs take as long as a task with no handles, and one as long as reading so many
       bytes. */
    TASK_COST = 3 << 13,
    BYTES_PER_FMA = 3,
    /* With more rows for each column, a split of k packs so much less than strips do that it wins.
     */
    TALLEST_STRIPS = 4,
    /* Below so many, or so many columns, the BLAS's threads are slower than one core of ours. */
    LEAST_FOR_THREADS = 1 << 19,
    LEAST_COLUMNS_FOR_THREADS = 96,
    /* Reading an entry of A takes as long as so many multiplications. */
    READ_COST = 8,
    /* Times the workers. Fewer columns leave most of a vector empty. */
    LEAST_COLUMNS = 6,
    /* With fewer rows the time goes to writing C, which one worker does no faster than the BLAS. */
    LEAST_ROWS_ALONE = 256,
};

static bool insists_on_tasks(const struct problem *p, const struct settings *settings)
{
    const int64_t tile = settings->of[SETTING_TILE], *size = p->size;
    return settings->of[SETTING_METHOD] == METHOD_FAST ||
           (tile && max64(size[AXIS_K], max64(size[AXIS_M], size[AXIS_N])) > tile);
}

static double packed_rows(const struct problem *p)
{
    return (double)p->size[AXIS_K] / (double)rows_per_lane(p->types);
}

bool route_is_tiny(const struct problem *p, const struct settings *settings)
{
    const double full = packed_rows(p) * (double)p->size[AXIS_M] * (double)p->size[AXIS_N];
    return full < (p->triangle ? 2.0 : 1.0) * LEAST_FOR_TASKS && !insists_on_tasks(p, settings);
}

/* Its time on the calling thread, in vector FMAs. 0 unless that takes it: it takes real triangles,
 * and all integers. */
static double direct_time(const struct problem *p, const struct settings *settings)
{
    const struct kernel *kernel = kernel_of(settings);
    if (!is_integer(p->types.sum) &&
        (!p->triangle || kernel_is_blas(kernel, p->types) ||
         !direct_suits(p->types.in, p->size[AXIS_K], p->size[AXIS_M], p->size[AXIS_N])))
        return 0;
    const double n = (double)p->size[AXIS_N];
    return packed_rows(p) * n * (n / 2 + READ_COST) / (double)kernel_micro(kernel, p->types)->lanes;
}

bool route_holds_blas(const struct settings *settings)
{
    return settings->limit < INT_MAX && blas_threads() > settings->limit;
}

static int64_t strips_for(const struct problem *p, const struct settings *settings, double direct)
{
    if (direct < 2 * 2 * TASK_COST || is_integer(p->types.sum) || !route_is_tiny(p, settings))
        return 1;
    /* Their tasks are submitted one by one. */
    const int64_t most = min64((int64_t)sqrt(direct / TASK_COST),
                               direct_most_strips(p->size[AXIS_K], p->size[AXIS_N]));
    return most > 1 ? min64(most, likely_workers(settings)) : 1;
}

/* For this process's workers. */
static bool is_small(const struct problem *p, const struct settings *settings, double direct,
                     int64_t strips)
{
    if (!route_is_tiny(p, settings))
        return false;
    const double shares = direct / (strips > 1 ? 2.0 : 1.0) / LEAST_FOR_WORKER;
    if (shares < 2 || (p->size[AXIS_K] <= TALLEST_STRIPS * p->size[AXIS_N] && strips > 1))
        return true;
    const int64_t workers = likely_workers(settings);
    /* A program's own workers may be busy or paused, which a short call should not wait for. */
    return workers == 1 || shares < (double)workers || instance_is_the_programs();
}

static bool gains_nothing(const struct job *job, double direct)
{
    const struct plan_input *input = &job->input;
    const bool plain = !job_mixes_columns(job) && job->plan.tree.splits == 1;
    if (kernel_is_blas(job->kernel, input->format.types))
        return plain;
    if (job->settings.of[SETTING_KERNEL])
        return false;
    if (direct > 0)
        return plain && input->executors == 1;
    const bool narrow =
        min64(input->size[AXIS_M], input->size[AXIS_N]) * input->executors < LEAST_COLUMNS;
    const bool flat = input->size[AXIS_K] < LEAST_ROWS_ALONE && input->executors == 1;
    /* The BLAS's gemm, unlike its syrk, is as fast as a plain kernel of ours. */
    return narrow || flat || (plain && !input->triangle);
}

static bool plan_loses(const struct job *job, double direct)
{
    const int workers = job->input.executors;
    if (route_holds_blas(&job->settings) || is_integer(job->input.format.types.sum))
        return workers == 1 && gains_nothing(job, direct);
    /* StarPU may allow far fewer workers than the BLAS has threads, and we gain at most 1.5 ×. */
    return gains_nothing(job, direct) ||
           (!job->settings.of[SETTING_WORKERS] && 2 * blas_threads() > 3 * workers &&
            2 * cores_to_use(topology_cores(ALL_CORES)) > 3 * workers);
}

struct route route(const struct problem *p, const struct settings *settings, const struct job *job,
                   bool starpu_fails)
{
    if (p->tiled)
        return (struct route){.path = PATH_TASKS};
    if (p->comm) {
        const bool stays = p->comm->size == 1 || !has_products(p) || route_is_tiny(p, settings);
        return (struct route){.path = stays ? PATH_ROOT : PATH_TASKS};
    }
    if (!has_products(p))
        return (struct route){.path = PATH_SCALE};

    const double direct = direct_time(p, settings);
    const int64_t strips = strips_for(p, settings, direct);
    const bool avoids_tasks =
        fits_blas(p) && !insists_on_tasks(p, settings) &&
        (starpu_fails || is_small(p, settings, direct, strips) || (job && plan_loses(job, direct)));
    if (!avoids_tasks && (job || instance_is_usable()))
        return (struct route){.path = PATH_TASKS};
    /* Of the triangles, the BLAS has only syrk. */
    const bool threads_win =
        p->b_is_a && !p->is_weighted && !p->conversion && !is_integer(p->types.sum) &&
        p->size[AXIS_N] >= LEAST_COLUMNS_FOR_THREADS && direct >= LEAST_FOR_THREADS &&
        blas_threads() > 1 && !route_holds_blas(settings) &&
        (strips == 1 ? likely_workers(settings) > 1
                     : starpu_fails || !instance_is_usable() || instance_is_the_programs());
    return (struct route){direct > 0 && !threads_win ? PATH_THREAD : PATH_BLAS, strips,
                          BYTES_PER_FMA * direct};
}
