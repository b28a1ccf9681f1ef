/* Chooses the kernel, and states the limits of the storage, the cost of a word and the budget. */
#include "runtime/driver/plan_input.h"

#include "codelets/kernels/packing/exact.h"
#include "runtime/machine/memory.h"
#include "runtime/machine/topology.h"
#include "runtime/plan/node/tiling.h"

#include <limits.h>
#include <math.h>

enum {
    /* Fewer columns than this do not pay for the extra pass over A that finds the scales. */
    LEAST_PAIRED_EDGE = 256,
    /* With no level, that pass and the accumulator cost a real product this over its least edge.
     * gemmt reads twice the columns for its work. */
    SCALING_COST = 72,
    /* With a tile set, `fast` takes levels down to that edge, or to this one. */
    LARGEST_IMPLIED_CUTOFF = 768,
    /* A task of fewer multiplications takes longer to submit than to run. */
    LEAST_THIN_TASK = 1 << 18,
};

/* So many cores fill the bus of a NUMA domain. With more, each still gets this much of it. */
static const double cores_on_bus = 8, least_bus_share = 3.0 / 7;
/* The BLAS packs the sums once more, and their layout is slower to write. */
static const double blas_word_factor = 1.5;
/* The ranks on a host together take at most this share of its limit. */
static const double limit_share = 0.25;

const struct kernel *kernel_of(const struct settings *settings)
{
    const int forced = (int)settings->of[SETTING_KERNEL];
    const struct kernel *kernel = forced ? kernel_at(forced - 1) : kernel_fastest();
    return settings->of[SETTING_METHOD] == METHOD_CLASSICAL ? kernel->plain : kernel;
}

static bool is_free(const struct settings *settings)
{
    return settings->of[SETTING_METHOD] != METHOD_FAST && !settings->of[SETTING_KERNEL];
}

static bool is_exact_on(const struct problem *p, const struct kernel *kernel, int levels)
{
    return exact_allows(kernel_micro(kernel, p->types), p->types, levels, p->size[AXIS_K]);
}

static bool stays_plain(const struct problem *p, const struct settings *settings)
{
    if (!p->types.scales)
        return !is_exact_on(p, kernel_of(settings), 0);
    return is_free(settings) && min64(p->size[AXIS_M], p->size[AXIS_N]) < LEAST_PAIRED_EDGE;
}

const struct kernel *kernel_for(const struct problem *p, const struct settings *settings)
{
    return stays_plain(p, settings) ? kernel_of(settings)->plain : kernel_of(settings);
}

/* By the 3M method, or by pairing. */
static bool always_scales(const struct problem *p, const struct settings *settings,
                          const struct kernel *kernel)
{
    if (!p->types.scales)
        return kernel_micro(kernel, p->types)->pairs;
    if (is_complex(p->types.in) && !stays_plain(p, settings) &&
        settings->of[SETTING_METHOD] != METHOD_CLASSICAL && !kernel_is_blas(kernel, p->types))
        return true;
    const int64_t edge = min64(p->size[AXIS_K], min64(p->size[AXIS_M], p->size[AXIS_N]));
    const double gain = (double)kernel_speed(kernel) / kernel_speed(kernel->plain);
    const double cost = SCALING_COST * (p->triangle && !p->b_is_a ? 2.0 : 1.0);
    return kernel_pairs(kernel) && (!is_free(settings) || gain > 1 + cost / (double)edge);
}

static int64_t word_cost(const struct kernel *kernel, struct types types, int workers_on_host)
{
    const double cores = (double)workers_on_host / topology_numa_nodes();
    const double bus_share = fmax(fmin(cores_on_bus / cores, 1), least_bus_share);
    return llround(kernel_speed(kernel) * cpu_family()->word_cost / 512.0 / bus_share *
                   (kernel_is_blas(kernel, types) ? blas_word_factor : 1));
}

/* StarPU counts a stride in an int, and StarPU-MPI its bytes. Past that, a tile holds one line. */
static void limit_by_strides(struct plan_input *input, const struct problem *p)
{
    for (int role = 0; role < ROLES; role++) {
        const struct view v = p->array[role];
        if (view_ld(v) > INT_MAX / (p->comm ? element_size(v.precision) : 1))
            input->tile_limit[view_is_column_major(v) ? col_axis(role) : row_axis(role)] = 1;
    }
}

static void limit_axis(struct plan_input *input, enum axis axis, const struct partition *tiles)
{
    const int64_t reach = partition_reach(tiles, TILED_VIEW_EDGE - 1);
    input->tile_limit[axis] =
        input->tile_limit[axis] ? min64(input->tile_limit[axis], reach) : reach;
}

/* A tile of the plan is a tiled view of a few of the caller's. */
static void limit_by_tiles(struct plan_input *input, const struct borrowed of[ROLES])
{
    for (int role = 0; role < ROLES; role++) {
        limit_axis(input, row_axis(role), &of[role].grid.rows);
        limit_axis(input, col_axis(role), &of[role].grid.cols);
    }
    input->free_k = true;
    input->tile_unit[AXIS_M] = of[ROLE_C].grid.rows.step;
    input->tile_unit[AXIS_N] = of[ROLE_C].grid.cols.step;
    if (input->triangle) {
        input->tile_unit[AXIS_M] = input->tile_unit[AXIS_N] =
            min64(input->tile_unit[AXIS_M], input->tile_unit[AXIS_N]);
        input->tile_limit[AXIS_M] = input->tile_limit[AXIS_N] =
            min64(input->tile_limit[AXIS_M], input->tile_limit[AXIS_N]);
    }
}

/* An update no deeper than a tile of C is a step of a factorisation, whose next panel waits for the
 * first column. So a task takes one tile, or a few tiny ones. Between ranks the scheme sees to
 * that. */
static void limit_if_thin(struct plan_input *input, const struct problem *p, const struct grid *c)
{
    if (p->cyclic || input->paper_tree || c->cols.count == 1 ||
        input->size[AXIS_K] > max64(c->rows.step, c->cols.step))
        return;
    input->thin = c;
    const int64_t edge = (int64_t)ceil(sqrt(LEAST_THIN_TASK / (double)input->size[AXIS_K]));
    for (int axis = AXIS_M; (!p->comm || p->comm->size == 1) && axis <= AXIS_N; axis++)
        input->tile_limit[axis] =
            min64(input->tile_limit[axis], round_up(edge, input->tile_unit[axis]));
}

/* Pairing and 3M each magnify errors as a level does. With both, the last passes the bound on e. */
static int most_levels(const struct problem *p, const struct settings *settings,
                       const struct kernel *kernel)
{
    const int64_t method = settings->of[SETTING_METHOD];
    if (method == METHOD_CLASSICAL)
        return 0;
    int levels =
        MAX_LEVELS - (method == METHOD_AUTO && kernel_pairs(kernel) && is_complex(p->types.in));
    while (levels > 0 && !p->types.scales && !is_exact_on(p, kernel, levels))
        levels--;
    return levels;
}

struct plan_input plan_input_for(const struct problem *p, const struct settings *settings,
                                 const struct borrowed of[ROLES_WITH_D], int workers, int ranks)
{
    const struct kernel *kernel = kernel_for(p, settings);
    const int64_t *set = settings->of;
    struct plan_input input = {
        .size = {p->size[AXIS_K], p->size[AXIS_M], p->size[AXIS_N]},
        .triangle = p->triangle,
        .b_is_a = p->b_is_a,
        .executors = workers,
        .paper_tree = set[SETTING_TREE] == TREE_PAPER,
        .tile = tiling_allowed_tile(set[SETTING_TILE], p->types.out),
        .max_levels = most_levels(p, settings, kernel),
        .cutoff = set[SETTING_CUTOFF],
        .word_cost = word_cost(kernel, p->types, workers * settings->share.on_host),
        .budget = set[SETTING_MEMORY],
        .format = kernel_format(kernel, p->types),
        .always_scales = always_scales(p, settings, kernel),
    };
    if (set[SETTING_METHOD] == METHOD_FAST && !input.cutoff)
        input.cutoff = min64(input.tile, LARGEST_IMPLIED_CUTOFF);
    if (!input.budget)
        input.budget =
            (int64_t)fmin(input_default_memory(&input, workers, ranks),
                          limit_share * (double)memory_limit() / settings->share.on_host);
    input.memory = input.budget;
    if (p->is_weighted)
        input.tile_limit[AXIS_K] = MOST_WEIGHTED_ROWS;
    if (p->is_weighted && p->tiled)
        limit_axis(&input, AXIS_K, &of[ROLE_D].grid.rows);
    if (p->tiled) {
        limit_by_tiles(&input, of);
        limit_if_thin(&input, p, &of[ROLE_C].grid);
    } else {
        limit_by_strides(&input, p);
    }
    return input;
}
