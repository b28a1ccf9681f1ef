/* One pass works out the lower triangle in double precision, and another mirrors it. */
#include "lib/statistics/results.h"

#include "codelets/kernels/matrix/error_free.h"
#include "lib/exact/entries.h"
#include "lib/statistics/mirror.h"
#include "runtime/driver/pass.h"

enum { BAND = 32 }; /* the columns of a share */

struct writing {
    const starata_accumulator *acc;
    enum statistic statistic;
    double divisor;
    struct view c;
    const double *scales, *squares; /* for correlations: a power of two, and the sum in it */
};

static struct double_double mean_at(const struct means *means, int64_t part)
{
    return two_sum(means->origin[part], means->offset[part]);
}

/* sum + x·y */
static struct double_double multiply_add(struct double_double sum, struct double_double x,
                                         struct double_double y)
{
    sum.low += x.high * y.low + x.low * y.high;
    return add_product(sum, x.high, y.high);
}

static struct double_double weighted_mean(const struct means *means, int64_t part, double sign)
{
    return multiply_add((struct double_double){0}, (struct double_double){sign * means->weight, 0},
                        mean_at(means, part));
}

/* Adds what centring took out: the weight times the row's mean and the conjugate of the column's.
 */
static double uncentred(const struct writing *w, int64_t row, int64_t col, int64_t part, double x)
{
    const struct means *m = &w->acc->means;
    const int64_t parts = element_reals(w->c.precision);
    if (part == 1 && row == col)
        return x;
    struct double_double sum =
        multiply_add((struct double_double){x, 0}, weighted_mean(m, col * parts, 1),
                     mean_at(m, row * parts + part));
    if (parts == 2)
        sum = multiply_add(sum, weighted_mean(m, 2 * col + 1, part ? -1 : 1),
                           mean_at(m, 2 * row + !part));
    return rounded(sum);
}

/* A power of two that keeps the product of two sums of squares in range, or NaN for none. */
static double scale_for(double squares)
{
    return squares > 0 && isfinite(squares) ? times_power_of_two(1, -(ilogb(squares) / 2)) : NAN;
}

/* The root of a rounded square is exact, so columns in proportion give exactly 1 or -1. */
static double correlation(double product, double squares, double other_squares)
{
    const double r = product / sqrt(squares * other_squares);
    return r > 1 ? 1 : r < -1 ? -1 : r;
}

static double unscaled(const struct writing *w, int64_t row, int64_t col, double x)
{
    const int *exponents = w->acc->scales.exponents;
    return times_power_of_two(x, applied(exponents[row]) + applied(exponents[col]));
}

static double of_sums(const struct writing *w, int64_t row, int64_t col, int64_t part)
{
    const double x = sums_get(&w->acc->sums, row, col, part);
    if (w->statistic == STATISTIC_CORRELATION)
        return correlation(x * w->scales[row] * w->scales[col], w->squares[row], w->squares[col]);
    if (w->statistic == STATISTIC_COVARIANCE)
        return unscaled(w, row, col, x / w->divisor);
    return w->acc->centres ? unscaled(w, row, col, uncentred(w, row, col, part, x)) : x;
}

static double of_pair(const struct writing *w, int64_t row, int64_t col)
{
    const struct pairs *pairs = &w->acc->pairs;
    const struct pair *p = &pairs->at[pair_index(pairs->n, col, row)];
    if (p->count < (double)max64(pairs->min_rows, 1))
        return NAN;
    if (w->statistic == STATISTIC_CORRELATION) {
        const double x = scale_for(p->squares[0]), y = scale_for(p->squares[1]);
        return correlation(p->product * x * y, p->squares[0] * x * x, p->squares[1] * y * y);
    }
    const double divisor = w->divisor - (w->acc->means.weight - p->count);
    return divisor > 0 ? unscaled(w, row, col, p->product / divisor) : NAN;
}

static void write_band(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct writing w = *(const struct writing *)state;
    const int64_t parts = element_reals(w.c.precision);
    const bool pairwise = is_pairwise(w.acc);
    for (int64_t col = index * BAND; col < min64((index + 1) * BAND, w.c.cols); col++)
        for (int64_t row = col, i = real_index(&w.c, col, col); row < w.c.rows; row++)
            for (int64_t part = 0; part < parts; part++, i++)
                if (is_integer(w.c.precision))
                    result_set(&w.c, i, (int64_t)of_sums(&w, row, col, part));
                else
                    real_set(&w.c, i,
                             pairwise ? of_pair(&w, row, col) : of_sums(&w, row, col, part));
}

static enum conjugated conjugated_for(const starata_accumulator *acc, bool transposed)
{
    return !acc->sums.hermitian ? CONJUGATED_NONE
           : transposed         ? CONJUGATED_UPPER
                                : CONJUGATED_LOWER;
}

/* A sum of 2⁵³ may have been rounded to that. */
static enum status check_limit(const starata_accumulator *acc, enum precision precision)
{
    const int64_t limit = min64(result_limit(precision), result_limit(PRECISION_DOUBLE) - 1);
    for (int64_t i = 0; i < acc->sums.c.cols; i++)
        if (!(sums_get(&acc->sums, i, i, 0) <= (double)limit))
            return result_too_large(i, limit);
    return OK;
}

int results_write(starata_accumulator *acc, enum statistic statistic, double divisor, struct view c,
                  bool transposed)
{
    const struct statistics_hooks *hooks = acc->sums.hooks;
    enum conjugated conjugated = conjugated_for(acc, transposed);
    if (is_integer(c.precision) && check_limit(acc, c.precision) != OK)
        return OUT_OF_RANGE;
    if (hooks || (c.data == acc->sums.c.data && !acc->centres)) {
        sums_flush(&acc->sums);
        mirror_lower(&acc->settings, c, conjugated);
        if (hooks && hooks->inspect && !hooks->inspect(hooks->owner))
            return STOPPED_BY_HOOK;
        if (!acc->centres)
            return OK;
        conjugated = conjugated_for(acc, true);
    }

    double *scales = acc->gap, *squares = scales + c.cols;
    for (int64_t i = 0; statistic == STATISTIC_CORRELATION && !is_pairwise(acc) && i < c.cols;
         i++) {
        const double sum = sums_get(&acc->sums, i, i, 0);
        scales[i] = scale_for(sum);
        squares[i] = sum * scales[i] * scales[i];
    }
    const struct writing w = {acc, statistic, divisor, c, scales, squares};
    pass_run(&(struct pass){"result", write_band, &w, divide_up(c.cols, BAND),
                            (double)(c.rows * c.cols * element_size(c.precision)), NULL},
             &acc->settings);
    mirror_lower(&acc->settings, c, conjugated);
    return OK;
}

void results_means(const starata_accumulator *acc, double *means)
{
    const struct means *m = &acc->means;
    for (int64_t i = 0; i < m->width; i++) {
        const struct pair *p = is_pairwise(acc) ? &acc->pairs.at[pair_index(m->width, i, i)] : NULL;
        const double mean = p ? p->origin[0] + p->offset[0] : m->origin[i] + m->offset[i];
        const int exponent = applied(acc->scales.exponents[i / acc->scales.parts]);
        means[i] = (p ? p->count : m->weight) > 0 ? ldexp(mean, exponent) : NAN;
    }
}
