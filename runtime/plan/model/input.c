/* What an input allows any plan: its tiles, its splits and its default budget. */
#include "runtime/plan/model/input.h"

#include <math.h>

/* Partial results take at most so many entries for each executor, and this fraction of A. */
enum { PARTIAL_ENTRIES = 1 << 20, PARTIAL_FRACTION = 50 };

/* The default budget is the first and all of A, B and C, or else the others with a share of those.
 */
static const double small_per_worker = 8 << 20;
static const double large_base = 256 << 20, large_per_worker = 20 << 20, large_share = 0.5;

double input_tiles_of_c(const struct plan_input *input, const int64_t tile[AXES])
{
    return (double)divide_up(input->size[AXIS_M], tile[AXIS_M]) *
           (double)divide_up(input->size[AXIS_N], tile[AXIS_N]) / (input->triangle ? 2 : 1);
}

int64_t input_most_splits(const struct plan_input *input, int64_t rows)
{
    const int64_t k = input->size[AXIS_K];
    const int64_t edge = max64(input->size[AXIS_M], input->size[AXIS_N]);
    const int64_t by_depth = k / max64(rows, 2 * edge);

    /* The pages of a partial result's other triangle are never touched. */
    const int64_t entries =
        divide_up(input->size[AXIS_M] * input->size[AXIS_N], input->triangle ? 2 : 1);
    const int64_t room = (int64_t)input->executors * PARTIAL_ENTRIES + k * edge / PARTIAL_FRACTION;
    return max64(1, min64(input->executors, min64(by_depth, 1 + room / entries)));
}

/* Makes a tile of C whole stored tiles, since tasks that share a handle wait for each other. */
static int64_t whole_tiles(int64_t edge, int64_t unit, int64_t widest, int64_t most)
{
    const int64_t wider = round_up(edge, unit);
    return wider <= min64(widest, most) ? wider
                                        : min64(max64(min64(edge, most) / unit, 1) * unit, most);
}

void input_fit_storage(const struct plan_input *input, int64_t tile[AXES], int64_t widest,
                       int64_t unit)
{
    tile[AXIS_K] = min64(tile[AXIS_K], input_reach(input, AXIS_K));
    for (int axis = AXIS_M; axis <= AXIS_N; axis++)
        tile[axis] = whole_tiles(tile[axis], input->tile_unit[axis] ? input->tile_unit[axis] : unit,
                                 widest, input_reach(input, axis));
    if (input->triangle)
        tile[AXIS_M] = tile[AXIS_N] = min64(tile[AXIS_M], tile[AXIS_N]);
}

double input_default_memory(const struct plan_input *input, double workers, int ranks)
{
    const double k = (double)input->size[AXIS_K], m = (double)input->size[AXIS_M];
    const double n = (double)input->size[AXIS_N];
    const double bytes = k * input_columns(input) * (double)element_size(input->format.types.in) +
                         m * n * (double)element_size(input->format.types.out);
    return fmin(workers * small_per_worker + bytes,
                large_base + workers * large_per_worker + large_share * bytes / ranks);
}
