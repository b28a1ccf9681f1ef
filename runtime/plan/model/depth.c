/* Weighs the multiplications that levels save against the words that they move. */
#include "runtime/plan/model/depth.h"

#include "codelets/kernels/strassen/step.h"
#include "runtime/plan/blocks/step.h"

#include <math.h>

enum {
    /* Shorter parts never gain. */
    LEAST_PART = 64,
    /* Micro-panels of so many rows stay in L1, and pass over an accumulator rarely. */
    SUM_ROWS = 264,
    /* From this word cost on, the bus is too slow even for those passes, so they are halved. */
    SLOW_WORD_COST = 48,
    SLOW_SUM_ROWS = 504,
    /* Groups of products that a worker needs to have ready, and tiles that a rank needs. */
    GROUPS_PER_WORKER = 3,
    TILES_PER_RANK = 4,
    /* That forming a tile's sums moves, for each entry of one side's. */
    WORDS_PER_SUM = 4,
};

/* The BLAS packs the sums again for each product, and so many times for a triangle's pieces. */
static const double packings_of_triangle = 4;
/* A micro-tile's start and end take as long as so many rows. */
static const double start_rows = 4;
/* A triangle's whole squares along the diagonal add about so many rows to it. */
static const double diagonal_rows = 8;
/* Each word of the workspace costs so many words moved, for its page faults and lost cache. */
static const double workspace_weight = 1;
/* A factorisation queues its thin updates, so each has fresh pages, which come at about 1 GB/s. */
static const double fresh_workspace_weight = 13;
/* A word of A is only read, which is cheaper than the mean of the words moved. */
static const double read_weight = 0.75;
/* A third inner level writes 343 sums at once, too many to prefetch, so its words cost more. */
static const double third_level_weight = 2;
/* Prefetches leave this fraction of the cost of a Strassen product's words. */
static const double unhidden_words = 0.1;
/* A classical task waits for memory for this fraction of its time. */
static const double classical_stalls = 0.04;
/* It also loses this fraction of the cost of the words that it packs. */
static const double unhidden_packing = 0.5;
/* Multiplications: the 10 µs of a submission, with a share of those of sums and combines. */
static const double submission_cost = 300e3;

/* Of so many rows of A. */
static double packed_rows(const struct plan_input *input, int64_t rows)
{
    return (double)rows / (double)input_rows_per_lane(input);
}

int depth_most(const struct plan_input *input)
{
    int64_t edge = INT64_MAX, reach = INT64_MAX;
    for (int axis = 0; axis < AXES; axis++) {
        edge = min64(edge, input->size[axis]);
        reach = min64(reach, input_reach(input, axis));
    }
    const int64_t least = input->cutoff ? input->cutoff : LEAST_PART;
    /* Small tiles shorten the parts, but a cutoff is still served while each part has a tile. */
    const int64_t least_in_tile =
        input->cutoff ? min64(least, max64(reach / (TILED_VIEW_EDGE - 1), 1)) : least;
    int levels = 0;
    while (levels < input->max_levels && edge >> (levels + 1) >= least &&
           reach >> (levels + 1) >= least_in_tile)
        levels++;
    return levels;
}

int64_t depth_sum_rows(const struct plan_input *input)
{
    return (input->word_cost < SLOW_WORD_COST ? SUM_ROWS : SLOW_SUM_ROWS) *
           input_rows_per_lane(input);
}

double depth_workers_fed(const struct plan_input *input, struct levels levels,
                         const int64_t tile[AXES])
{
    const double tiles = input_tiles_of_c(input, tile);
    if (tiles < 2)
        return 1;
    const double by_tasks = levels.inner ? tiles * MAX_GROUPS / GROUPS_PER_WORKER : tiles;
    if (input->ranks > 1)
        return fmin(by_tasks, tiles / TILES_PER_RANK * input->executors / input->ranks);
    /* The products of one tile along k must last while a single worker forms a next sum. */
    const double part = (double)part_size(min64(tile[AXIS_M], tile[AXIS_N]), levels_total(levels));
    return fmin(by_tasks, fmax(tiles * part / (double)(WORDS_PER_SUM * input->word_cost + 1), 1));
}

static double classical_time(const struct plan_input *input, const int64_t tile[AXES], int splits)
{
    const double k = packed_rows(input, input->size[AXIS_K]) / splits,
                 word = (double)input->word_cost;
    const double entries = input_entries(input);
    const double packed = 1 / (double)tile[AXIS_M] + 1 / (double)tile[AXIS_N];

    return k * entries * (1 + classical_stalls + unhidden_packing * word * packed) +
           word * (k * input_columns(input) + entries);
}

static double strassen_time(const struct plan_input *input, struct levels levels,
                            const int64_t tile[AXES], int splits)
{
    const int total = levels_total(levels);
    const double k = packed_rows(input, input->size[AXIS_K]) / splits,
                 word = (double)input->word_cost;
    const double m = (double)input->size[AXIS_M], n = (double)input->size[AXIS_N];
    const double entries = input_entries(input), columns = input_columns(input);
    const double parts = ldexp(1, total);
    const double rows = fmin(fmin(k, packed_rows(input, tile[AXIS_K])) / parts,
                             packed_rows(input, depth_sum_rows(input)));
    const double operands = parts / (double)tile[AXIS_M] + parts / (double)tile[AXIS_N];
    const double triangles = input->triangle ? fmin((double)tile[AXIS_N] / n, 1) : 0;
    const double packings = input->format.for_blas ? 1 + (packings_of_triangle - 1) * triangles : 0;

    /* However well it prefetches, a product is no faster than the bus brings its words. */
    const double streamed = word * (2 / rows + operands);
    const double waits = fmax(unhidden_words * streamed, streamed - 1) + packings * word * operands;
    const double multiplications = pow(7.0 / 8, total) * k * entries *
                                   (1 + (input->triangle ? diagonal_rows * parts / n : 0)) *
                                   (1 + start_rows / rows + waits);

    /* A level makes 7 sums or products of 4 parts, and they have 12 terms. */
    const double packed = pow(7.0 / 4, total) * (levels.inner > 2 ? third_level_weight : 1);
    const double passes = pow(12.0 / 4, levels.outer);
    const double read = levels.outer ? passes * (m + n) : columns;
    const double repeats = input->ranks > 1 ? raggedness * sqrt(input->ranks) : 1;
    const double norms = input_scales(input, total) ? columns : 0;
    const double sums = repeats * k * (read_weight * (norms + read) + packed * (m + n));
    const double steps = fmax(k / (MOST_TILES_ALONG_K * rows * parts), 1);
    const double combined = steps * entries * (packed + 2 * passes - 1);
    const double workspace = pow(7.0 / 4, levels.inner) / pow(4, levels.outer) *
                             (fmin(entries, k * (m + n)) + parts * rows * (m + n));
    const double weight = input->thin ? fresh_workspace_weight : workspace_weight;
    return multiplications + word * (sums + combined + weight * workspace);
}

/* One thread of each rank submits all its products, and the workers can be no faster. */
static double submission_time(const struct plan_input *input, struct levels levels,
                              const int64_t tile[AXES])
{
    const double tiles = input_tiles_of_c(input, tile);
    const double groups =
        levels.inner && !tiles_are_ample(tiles, input->executors) ? MAX_GROUPS : 1;
    const double tasks = (double)strassen_products(levels.outer) * groups * tiles *
                         (double)divide_up(input->size[AXIS_K], tile[AXIS_K]);
    return tasks * submission_cost * input->executors / fmax(input->ranks, 1);
}

double depth_work(const struct plan_input *input, struct levels levels, const int64_t tile[AXES],
                  int splits)
{
    return levels_total(levels) ? strassen_time(input, levels, tile, splits)
                                : classical_time(input, tile, splits);
}

double depth_time(const struct plan_input *input, struct levels levels, const int64_t tile[AXES],
                  int splits)
{
    /* The paper's tree is bound to its executors, however few tiles they get. */
    const double fed =
        input->paper_tree ? input->executors : depth_workers_fed(input, levels, tile) * splits;
    const double time =
        splits * depth_work(input, levels, tile, splits) * fmax(input->executors / fed, 1);
    /* Whoever sets a cutoff has chosen the size of the products. */
    return levels_total(levels) && !input->cutoff ? fmax(time, submission_time(input, levels, tile))
                                                  : time;
}

/* They pass over all of C seven times, so no column of a thin update would be done early. And they
 * leave larger numbers in C than the type of an integer product may hold. */
static bool takes_outer_levels(const struct plan_input *input)
{
    return !input->thin && !is_integer(input->format.types.sum);
}

int depth_choices(const struct plan_input *input, int most, const int64_t tile[AXES], int splits,
                  struct levels choices[LEVEL_CHOICES])
{
    double times[LEVEL_CHOICES];
    int count = 0;
    for (int total = 0; total <= most; total++) {
        for (int inner = takes_outer_levels(input) ? 0 : total;
             inner <= min64(total, MAX_INNER_LEVELS); inner++) {
            const struct levels levels = {total - inner, inner};
            const double time = depth_time(input, levels, tile, splits);
            int at = count++;
            for (; at > 0 && (time < times[at - 1] ||
                              (input->cutoff && total > levels_total(choices[at - 1])));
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
