/*
 * A level adds or subtracts two entries, and so takes a bit of their range. Accumulators may wrap
 * on the way, since they are right modulo 2³², and most_summed_rows() keeps their total in range.
 */
#include "codelets/kernels/packing/exact.h"

#include <math.h>

enum {
    /* Pairing adds two biased bytes, and their sum must be a signed one. */
    MOST_PAIRED = INT8_MAX / 2,
    /* Shorter runs of 16-bit sums lose more than a level gains. */
    LEAST_RUN_FOR_LEVELS = 4 * KR,
};

static struct range sums_range(struct range entries, int levels)
{
    const int32_t size = (int32_t)(range_size(entries) << levels);
    return levels ? (struct range){-size, size} : entries;
}

struct bias exact_bias(const struct micro_kernel *micro, struct types types, int levels,
                       enum role role)
{
    if (types.sum != PRECISION_INT8)
        return (struct bias){.lift = types.sum == PRECISION_INT16 ? -INT16_MIN : 0};
    const struct range r = sums_range(types.range, levels);
    const int32_t of_a = -r.least, of_b = micro->pairs ? of_a : r.most > INT8_MAX ? INT8_MIN : 0;
    return role == ROLE_A ? (struct bias){of_a, of_b, of_a} : (struct bias){of_b, of_a, of_a};
}

int64_t exact_run(const struct micro_kernel *micro, struct types types, int levels)
{
    const struct range r = sums_range(types.range, levels);
    const int64_t two_products = 2 * range_size(r) * ((int64_t)r.most - r.least);
    return (micro->has_short_sums ? INT16_MAX / max64(two_products, 1) : INT32_MAX) / KR * KR;
}

/* A product of sums has 2^levels times the size, and pairing doubles both of its factors. The four
 * products that a quadrant gets have six times its size together. */
double exact_growth(int levels)
{
    return ldexp(4, levels) + pow(6, levels);
}

bool exact_allows(const struct micro_kernel *micro, struct types types, int levels, int64_t rows)
{
    const double size = (double)range_size(types.range);
    if (!is_integer(types.sum))
        return exact_growth(levels) * (double)rows * size * size <= 0x1p53;
    /* An outer level would leave larger numbers in C than its type may hold. */
    if (levels > MAX_INNER_LEVELS)
        return false;
    const struct range r = sums_range(types.range, levels);
    return types.sum == PRECISION_INT16 ||
           (r.most - r.least <= (micro->pairs ? MOST_PAIRED : UINT8_MAX) &&
            exact_run(micro, types, levels) >= (levels ? LEAST_RUN_FOR_LEVELS : KR));
}
