/* Weighs the multiplications that levels save against the words that they move. */
#include "runtime/plan/depth.h"

#include <math.h>

/* Shorter parts never gain. */
enum { LEAST_PART = 64 };

/* A product's own operands and accumulators are prefetched, which hides all but this of their cost.
 */
static const double unhidden = 0.1;
/* A micro-tile's start and end take as long as so many rows. */
static const double start_rows = 4;
/* A triangle's whole squares along the diagonal add about so many rows to it. */
static const double diagonal_rows = 8;
/* Each word of the workspace costs so many words moved, for its page faults and lost cache. */
static const double workspace_weight = 1;
/* A classical task packs for about this fraction of its time. */
static const double classical_packing = 0.04;
/* A rank's blocks of C are no square, so it sums more columns than one would have. */
static const double raggedness = 1.25;

int depth_most(const struct plan_request *r)
{
    int64_t edge = INT64_MAX, reach = INT64_MAX;
    for (int axis = 0; axis < AXES; axis++) {
        edge = min64(edge, r->size[axis]);
        reach = min64(reach, request_reach(r, axis));
    }
    const int64_t least = r->cutoff ? r->cutoff : LEAST_PART;
    /* Small tiles shorten the parts, but a cutoff is still served while each part has a tile. */
    const int64_t least_in_tile =
        r->cutoff ? min64(least, max64(reach / (TILED_VIEW_EDGE - 1), 1)) : least;
    int levels = 0;
    while (levels < r->max_levels && edge >> (levels + 1) >= least &&
           reach >> (levels + 1) >= least_in_tile)
        levels++;
    return levels;
}

double depth_time(const struct plan_request *r, struct levels levels, const int64_t tile[AXES],
                  int splits)
{
    const int total = levels_total(levels);
    const double k = (double)r->size[AXIS_K] / splits, word = (double)r->word_cost;
    const double m = (double)r->size[AXIS_M], n = (double)r->size[AXIS_N];
    const double entries = r->symmetric ? m * n / 2 : m * n;
    const double columns = r->symmetric ? n : m + n;
    if (total == 0)
        return splits * (k * entries * (1 + classical_packing) + word * (k * columns + entries));

    const double parts = ldexp(1, total);
    const double rows = fmin(fmin(k, (double)tile[AXIS_K]) / parts, SUM_ROWS);
    const double streamed = 2 / rows + parts / (double)tile[AXIS_M] + parts / (double)tile[AXIS_N];
    const double multiplications = pow(7.0 / 8, total) * k * entries *
                                   (1 + (r->symmetric ? diagonal_rows * parts / n : 0)) *
                                   (1 + start_rows / rows + unhidden * word * streamed);

    /* A level makes 7 sums or products of 4 parts, and they have 12 terms. */
    const double packed = pow(7.0 / 4, total), passes = pow(12.0 / 4, levels.outer);
    const double read = levels.outer ? passes * (m + n) : columns;
    const double repeats = r->ranks > 1 ? raggedness * sqrt(r->ranks) : 1;
    const double sums = repeats * k * (columns + read + packed * (m + n));
    const double combined = entries * (packed + 2 * passes - 1);
    const double workspace = pow(7.0 / 4, levels.inner) / pow(4, levels.outer) *
                             (fmin(entries, k * (m + n)) + parts * rows * (m + n));
    return splits * (multiplications + word * (sums + combined + workspace_weight * workspace));
}

int depth_choices(const struct plan_request *r, int most, const int64_t tile[AXES], int splits,
                  struct levels choices[LEVEL_CHOICES])
{
    double times[LEVEL_CHOICES];
    int count = 0;
    for (int total = 0; total <= most; total++) {
        for (int inner = 0; inner <= min64(total, MAX_INNER_LEVELS); inner++) {
            const struct levels levels = {total - inner, inner};
            const double time = depth_time(r, levels, tile, splits);
            int at = count++;
            for (; at > 0 &&
                   (time < times[at - 1] || (r->cutoff && total > levels_total(choices[at - 1])));
                 at--) {
                choices[at] = choices[at - 1];
                times[at] = times[at - 1];
            }
            choices[at] = levels;
            times[at] = time;
        }
    }
    for (count = 1; levels_total(choices[count - 1]) > 0;)
        count++;
    return count;
}
