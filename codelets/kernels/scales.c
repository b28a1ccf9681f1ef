/*
 * Column scales. Strassen and pairing add different columns, so each column is first divided by a
 * power of two near its norm. That is exact, and keeps a large column from drowning a small one.
 */
#include "codelets/kernels/portable.h"
#include "codelets/kernels/real.h"

#include <math.h>

enum {
    /* Independent sums: enough to fill the vector pipes, and a constant so that they vectorise. */
    WAYS = 16,
    /* Reals of a row-major view summed at once; their sums stay in L1. */
    CHUNK = 1024,
    /*
     * A scaled product is below 2^10 at the most levels. Times 2^SAFE_EXPONENT that is still under
     * half a unit in the last place of the largest number, so it cannot make a finite C overflow.
     * Towards zero, the same margin keeps underflow far below the rounding errors.
     */
    SAFE_EXPONENT = REAL_LIMIT(MAX_EXP) - REAL_LIMIT(MANT_DIG) - 12,
};

static void add_squares(real *restrict sums, const real *restrict x, int64_t count)
{
    int64_t i = 0;
    for (; i + WAYS <= count; i += WAYS)
        for (int way = 0; way < WAYS; way++)
            sums[i + way] += x[i + way] * x[i + way];
    for (; i < count; i++)
        sums[i] += x[i] * x[i];
}

static real sum_of_squares(const real *x, int64_t count)
{
    real sums[WAYS] = {0};
    int64_t i = 0;
    for (; i + WAYS <= count; i += WAYS) {
#pragma GCC unroll 16
        for (int way = 0; way < WAYS; way++)
            sums[way] += x[i + way] * x[i + way];
    }
    real total = 0;
    for (; i < count; i++)
        total += x[i] * x[i];
    for (int way = 0; way < WAYS; way++)
        total += sums[way];
    return total;
}

static bool column_is_zero(struct view a, int64_t col)
{
    for (int64_t row = 0; row < a.rows; row++)
        for (int64_t part = 0; part < element_reals(a.precision); part++)
            if (entry(a, row, col)[part] != 0)
                return false;
    return true;
}

static bool is_safe(double x)
{
    return x >= ldexp(1, -SAFE_EXPONENT) && x <= ldexp(1, SAFE_EXPONENT);
}

static void set_scales(struct view table, int64_t col, real squares)
{
    real up = squares == 0 ? 0 : INFINITY;
    if (is_safe(squares)) {
        /* The power of two nearest the norm: 2^e for squares in [2^(2e − 1), 2^(2e + 1)). */
        up = (real)ldexp(1, (int)floor((ilogb(squares) + 1) / 2.0));
    }
    *entry(table, col, SCALE_SQUARES) = squares;
    *entry(table, col, SCALE_UP) = up;
    *entry(table, col, SCALE_DOWN) = up == 0 ? 0 : 1 / up;
}

void TYPED(scales_update)(struct view table, struct view a, bool first)
{
    const int64_t reals = element_reals(a.precision);
    for (int64_t start = 0; start < a.cols; start += CHUNK / reals) {
        const int64_t cols = min64(CHUNK / reals, a.cols - start);
        real sums[CHUNK] = {0};
        if (a.rs == 1) {
            for (int64_t j = 0; j < cols; j++)
                sums[j] = sum_of_squares(entry(a, 0, start + j), a.rows * reals);
        } else {
            for (int64_t row = 0; row < a.rows; row++)
                add_squares(sums, entry(a, row, start), cols * reals);
            for (int64_t j = 0; reals == 2 && j < cols; j++)
                sums[j] = sums[2 * j] + sums[2 * j + 1];
        }

        for (int64_t j = 0; j < cols; j++) {
            real squares = sums[j] + (first ? 0 : *entry(table, start + j, SCALE_SQUARES));
            /* Squares that all underflowed must not pass for a zero column. */
            if (squares == 0 && !column_is_zero(a, start + j))
                squares = REAL_LIMIT(MIN);
            set_scales(table, start + j, squares);
        }
    }
}

struct range {
    double least, most;
};

/* Of the scales that are not 0. It takes in 1, so that α alone and with one scale are checked. */
static struct range scale_range(const struct operand *operand)
{
    struct range range = {1, 1};
    for (int part = 0; part < operand->scaled_parts; part++) {
        for (int64_t col = 0; col < operand->scales[part].rows; col++) {
            const double up = *entry(operand->scales[part], col, SCALE_UP);
            range.most = up > range.most ? up : range.most;
            range.least = up > 0 && up < range.least ? up : range.least;
        }
    }
    return range;
}

bool TYPED(scales_suffice)(const struct product *product)
{
    const struct range a = scale_range(&product->a);
    const struct range b = scale_range(&product->b);
    const double alpha = cabs(product->alpha);
    return is_safe(alpha * a.least * b.least) && is_safe(alpha * a.most * b.most);
}
