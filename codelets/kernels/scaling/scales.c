/*
 * Column scales and centres. Strassen and pairing add different columns, so each column is first
 * divided by a power of two near its norm. That is exact, and keeps a large column from drowning a
 * small one. Strassen also magnifies the rounding of a large mean, so its sums leave the mean out.
 */
#include "codelets/kernels/scaling/scales.h"
#include "codelets/kernels/matrix/lanes.h"
#include "codelets/kernels/matrix/weights.h"
#include "codelets/kernels/packing/packed.h"
#include "codelets/kernels/scaling/totals.h"

#include <math.h>
#include <string.h>

enum {
    /* Independent sums: a cache line of them, and a constant so that they vectorise. */
    WAYS = CACHE_LINE / sizeof(real),
    /* A local mean is over so many entries of one way. */
    LOCAL = 32,
    /* Reals of a row-major view summed at once; their sums stay in L1. */
    CHUNK = 512,
    /* Reals ahead of their use at which each row of it is prefetched. */
    ROW_LEAD = 4 * WAYS,
    /* A column of up to so many lines prefetches the next one, and a longer one its own reals. */
    SHORT_COLUMN = 1024,
    COLUMN_LEAD = 64 * WAYS,
    /* Rows that a task looks at for their least bits, and for rows that repeat them. */
    SAMPLES = 8,
    /* Rows that repeat further apart than this are too few in a run to matter. */
    LONGEST_PERIOD = 32,
    COMPARED_COLS = 32,
    /*
     * A column drifts if its local means hold this fraction of its variance, where noise gives
     * 1/LOCAL. Under the second fraction of its squares, they cannot spoil even the longest run.
     */
    DRIFT_FRACTION = 8,
    HARMLESS_FRACTION = 32,
    /* In an uneven column, a mean with less of the squares stays in. Taking it out would turn its
     * zeros, or its light rows, into equal addends that all round the same way. */
    CENTRED_FRACTION = 4,
    /* Fewer are too few to show a spread, and for equal addends to matter. */
    FEW_ROWS = 96,
    /* Heavy rows may hide others, and show them once they are aside. */
    MOST_ROUNDS = 2,
};

/* Gaussians have 0.99. */
static const double even_spread = 0.95;
/* Of (x − y)² / (x² + y²) over two rows, below which they repeat. Noise must not hide a period. */
static const double alike = 0.05;

/* Of each way. The sum is Kahan's, which lacks `lost`. */
struct sums {
    real sum[WAYS], lost[WAYS], squares[WAYS], local_squares[WAYS], roots[WAYS];
};

/* Where the factor of a line's way is: `per_line` and `per_way` half reals further for each. */
struct factor_steps {
    int per_line, per_way;
};

/* Takes up to LOCAL lines of `ways` reals, which start `step` reals apart. */
ALWAYS_INLINE void add_lines(struct sums *restrict s, const real *restrict x, int64_t lines,
                             int64_t step, int ways, int64_t lead, const real *restrict f,
                             struct factor_steps steps)
{
    real sum[WAYS] = {0}, squares[WAYS] = {0};
    for (int64_t line = 0; line < lines; line++, x += step) {
        __builtin_prefetch(x + lead, 0, 2);
#pragma GCC unroll 16
        for (int way = 0; way < ways; way++) {
            const real y = steps.per_line
                               ? x[way] * f[line * steps.per_line / 2 + way * steps.per_way / 2]
                               : x[way];
            sum[way] += y;
            squares[way] += y * y;
        }
    }
    const real share = 1 / (real)lines;
    for (int way = 0; way < WAYS; way++) {
        const real addend = sum[way] + s->lost[way];
        const real total = s->sum[way] + addend;
        s->lost[way] = addend - (total - s->sum[way]);
        s->sum[way] = total;
        s->squares[way] += squares[way];
        s->roots[way] += REAL_SQRT(squares[way] * (real)lines);
        s->local_squares[way] += sum[way] * share * sum[way];
    }
}

ALWAYS_INLINE void add_block(struct sums *s, const real *x, int64_t lines, int64_t step,
                             int64_t ways, int64_t lead, const real *f, struct factor_steps steps)
{
    if (ways < WAYS)
        add_lines(s, x, lines, step, (int)ways, lead, f, f ? steps : (struct factor_steps){0});
    else if (f)
        add_lines(s, x, lines, step, WAYS, lead, f, steps);
    else
        add_lines(s, x, lines, step, WAYS, lead, NULL, (struct factor_steps){0});
}

ALWAYS_INLINE void add_down(struct sums *s, const real *x, int64_t lines, int64_t ways,
                            int64_t lead, const real *f, int64_t reals)
{
    if (reals == 1)
        add_block(s, x, lines, WAYS, ways, lead, f, (struct factor_steps){2 * WAYS, 2});
    else
        add_block(s, x, lines, WAYS, ways, lead, f, (struct factor_steps){WAYS, 1});
}

ALWAYS_INLINE void add_across(struct sums *s, const real *x, int64_t lines, int64_t step,
                              int64_t ways, int64_t lead, const real *f)
{
    add_block(s, x, lines, step, ways, lead, f, (struct factor_steps){2, 0});
}

static void take_way(struct totals *totals, const struct sums *s, int64_t way, int64_t part)
{
    totals->sum[part] += (double)s->sum[way] + s->lost[way];
    totals->squares += s->squares[way];
    totals->roots += s->roots[way];
    totals->local_squares += s->local_squares[way];
}

ALWAYS_INLINE void add_columns(struct totals *totals, struct view a, const real *f)
{
    const int64_t reals = element_reals(a.precision), length = a.rows * reals;
    const int64_t lines = length / WAYS;
    const int64_t lead = lines <= SHORT_COLUMN ? a.cs * reals : COLUMN_LEAD;
    for (int64_t col = 0; col < a.cols; col++) {
        const real *x = entry(a, 0, col);
        struct sums s = {0};
        for (int64_t line = 0; line < lines; line += LOCAL)
            add_down(&s, x + line * WAYS, min64(LOCAL, lines - line), WAYS, lead,
                     factor_at(f, line * WAYS / reals), reals);
        if (lines * WAYS < length)
            add_down(&s, x + lines * WAYS, 1, length - lines * WAYS, 0,
                     factor_at(f, lines * WAYS / reals), reals);
        for (int way = 0; way < WAYS; way++)
            take_way(&totals[col], &s, way, way % reals);
    }
}

ALWAYS_INLINE void add_rows(struct totals *totals, struct view a, const real *f)
{
    const int64_t reals = element_reals(a.precision), length = a.cols * reals, step = a.rs * reals;
    struct sums s[CHUNK / WAYS];
    memset(s, 0, (size_t)divide_up(length, WAYS) * sizeof *s);
    for (int64_t row = 0; row < a.rows; row += LOCAL)
        for (int64_t at = 0; at < length; at += WAYS)
            add_across(&s[at / WAYS], entry(a, row, 0) + at, min64(LOCAL, a.rows - row), step,
                       length - at, ROW_LEAD + (at + ROW_LEAD < length ? 0 : LOCAL * step - length),
                       factor_at(f, row));
    for (int64_t at = 0; at < length; at++)
        take_way(&totals[at / reals], &s[at / WAYS], at % WAYS, at % reals);
}

struct adding {
    struct totals *totals;
    struct view a;
    const real *factors;
    bool by_columns;
};

ALWAYS_INLINE void add_either_way(const struct adding *x)
{
    if (x->by_columns)
        add_columns(x->totals, x->a, x->factors);
    else
        add_rows(x->totals, x->a, x->factors);
}

WITH_WIDEST_VECTORS(add_patch, struct adding, add_either_way)

/* The largest power of two that divides x; Inf for 0. */
static real least_bit(real x)
{
    const real_bits fraction = ((real_bits)1 << (REAL_LIMIT(MANT_DIG) - 1)) - 1;
    const real size = x < 0 ? -x : x;
    real_bits bits = 0;
    memcpy(&bits, &size, sizeof bits);
    bits = bits & fraction ? bits & (bits - 1) : 0;
    real rest = 0;
    memcpy(&rest, &bits, sizeof rest);
    return x == 0 ? INFINITY : size - rest;
}

/* The rows are spread by the golden ratio, so that no period in the data hides its other values. */
static int64_t sampled_row(const struct tiled_view *a, int i)
{
    return (int64_t)(fmod(i * 0.618034, 1) * (double)a->rows);
}

/* Under whole weights it is the entries themselves that may be whole. */
static void sample(struct view table, const struct tiled_view *a, const real *f)
{
    for (int i = 0; i < min64(SAMPLES, a->rows); i++) {
        const struct region row = {sampled_row(a, i), 0, 1, a->cols};
        for (struct reading reading = {0}; patch_read(a, row, &reading);) {
            const struct patch patch = reading.patch;
            real *least = entry(table, patch.col, SCALE_LEAST_BIT);
            for (int64_t j = 0; j < patch.view.cols; j++) {
                for (int64_t part = 0; part < element_reals(a->precision); part++) {
                    const real bit =
                        least_bit(entry(patch.view, 0, j)[part] * factor_of(f, row.row));
                    least[j] = bit < least[j] ? bit : least[j];
                }
            }
        }
    }
}

static bool first_row_is(struct view v, const real *f, int64_t row)
{
    const int64_t step = divide_up(v.cols, COMPARED_COLS);
    double distance = 0, pairs = 0;
    for (int64_t col = 0; col < v.cols && distance <= alike * COMPARED_COLS; col += step) {
        double apart = 0, squares = 0;
        for (int64_t part = 0; part < element_reals(v.precision); part++) {
            const double x = entry(v, 0, col)[part] * factor_of(f, 0),
                         y = entry(v, row, col)[part] * factor_of(f, row);
            apart += (x - y) * (x - y);
            squares += x * x + y * y;
        }
        distance += squares > 0 ? apart / squares : 0;
        pairs += squares > 0;
    }
    return distance < alike * pairs;
}

/* Equal rows give equal addends, which round alike. Local means miss short groups and periods. */
static bool rows_repeat(const struct tiled_view *a, const real *f, struct region r)
{
    /* Over a few columns, rows are alike by chance. */
    struct patch widest = {0};
    for (struct patch patch = {0}; patch_next(a, (struct region){0, r.col, 1, r.cols}, &patch);)
        widest = patch.view.cols > widest.view.cols ? patch : widest;
    /* Converting all of them would cost a quarter of a small tile's pass. */
    const int64_t cols = min64(widest.view.cols, a->conversion ? COMPARED_COLS : INT64_MAX);
    int repeated = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const int64_t col = widest.col + i * (widest.view.cols - cols) / (SAMPLES - 1);
        const struct view from = tiled_view_from(a, sampled_row(a, i), col);
        const struct view v = view_read(a, view_window(from, 0, 0, LONGEST_PERIOD + 1, cols));
        int64_t row = 1;
        while (row < v.rows && !first_row_is(v, factor_at(f, sampled_row(a, i)), row))
            row++;
        repeated += row < v.rows;
    }
    return repeated >= SAMPLES / 4;
}

static bool column_is_zero(const struct tiled_view *a, const real *f, const struct aside *aside,
                           int64_t col)
{
    for (int i = 0; i <= aside->count; i++) {
        const struct region r = rows_between(aside, i, (struct region){0, col, a->rows, 1});
        for (struct reading at = {0}; patch_read(a, r, &at);)
            for (int64_t row = 0; row < at.patch.view.rows; row++)
                for (int64_t part = 0; part < element_reals(a->precision); part++)
                    if (entry(at.patch.view, row, 0)[part] != 0 &&
                        factor_of(f, at.patch.row + row) != 0)
                        return false;
    }
    return true;
}

/* A multiple of the entries' least bit leaves small integers small, and so their products exact. */
static real centre_near(double mean, double bit)
{
    if (!(fabs(mean) >= bit / 2))
        return 0;
    return (real)(fabs(mean) < bit / DBL_EPSILON ? nearbyint(mean / bit) * bit : mean);
}

/* `fields` are one column's, `step` reals apart. */
static void set_scales(real *fields, int64_t step, struct totals totals, double rows, int64_t reals)
{
    real up = totals.squares == 0 ? 0 : INFINITY;
    if (is_safe(totals.squares)) {
        /* The power of two nearest the norm: 2^e for squares in [2^(2e − 1), 2^(2e + 1)). */
        up = (real)ldexp(1, (int)floor((ilogb(totals.squares) + 1) / 2.0));
    }
    const real down = up == 0 ? 0 : 1 / up;
    const double mean_squares =
        totals.sum[0] / rows * totals.sum[0] + totals.sum[1] / rows * totals.sum[1];
    const double spread = spread_of(totals.roots, totals.squares, rows * (double)reals);
    const bool centres = mean_squares * CENTRED_FRACTION >= totals.squares ||
                         spread > even_spread || rows < FEW_ROWS;
    const double signs = fields[SCALE_SIGNS * step];
    for (int part = 0; part < 2; part++) {
        const double sum = totals.sum[part];
        const real centre =
            !centres ? 0 : centre_near(sum / copysign(rows, signs), fields[SCALE_LEAST_BIT * step]);
        fields[(SCALE_CENTRE + part) * step] = centre * down;
        fields[(SCALE_TOTAL + part) * step] = (real)(sum * down);
        fields[(SCALE_RESIDUAL + part) * step] = (real)((sum - signs * centre) * down);
    }
    const double drift = totals.local_squares - mean_squares;
    const bool drifts = drift > (totals.squares - mean_squares) / DRIFT_FRACTION &&
                        drift > totals.squares / HARMLESS_FRACTION;
    fields[SCALE_UP * step] = up;
    fields[SCALE_DOWN * step] = down;
    fields[SCALE_DRIFTS * step] = (real)drifts;
    const double uneven = fields[SCALE_UNEVEN * step] / totals.squares;
    fields[SCALE_UNEVENNESS * step] = (real)(uneven * uneven);
    fields[SCALE_SPREAD * step] = (real)spread;
}

static void find_totals(struct totals *totals, const struct tiled_view *a, const real *f,
                        const struct aside *aside)
{
    const int64_t chunk = CHUNK / element_reals(a->precision);
    memset(totals, 0, (size_t)a->cols * sizeof *totals);
    for (int64_t col = 0; col < a->cols; col += chunk) {
        const struct region all = {0, col, a->rows, min64(chunk, a->cols - col)};
        for (int i = 0; i <= aside->count; i++)
            for (struct reading at = {0}; patch_read(a, rows_between(aside, i, all), &at);)
                add_patch(&(struct adding){totals + at.patch.col, at.patch.view,
                                           factor_at(f, at.patch.row), a->by_columns});
        const bool repeats = rows_repeat(a, f, all);
        for (int64_t j = col; repeats && j < col + all.cols; j++)
            totals[j].local_squares = totals[j].squares;
    }
}

/* One row of each equal stretch of all, which is the same for A and B. Each size is times the root
 * of the stretch, so that their products estimate Σ|a||b|. */
static void sample_sizes(struct view table, const struct tiled_view *a, const real *f,
                         struct tile_place place, const struct aside *aside)
{
    const double stretch = (double)place.all_rows / SAMPLED_ROWS;
    for (int s = 0; s < SAMPLED_ROWS; s++) {
        const int64_t row =
            (int64_t)((s + (double)(mix(0, (uint64_t)s) >> 40) * 0x1p-24) * stretch) -
            place.rows_before;
        bool counts = true;
        for (int i = 0; i < aside->count; i++)
            counts &= aside->row[i] != row;
        for (int i = 0; row >= 0 && row < a->rows && i < SAMPLED_COLS; i++) {
            const struct view from = tiled_view_from(a, row, sampled_col(a->cols, i));
            const real *x = entry(view_read(a, view_window(from, 0, 0, 1, 1)), 0, 0);
            const real squared = x[0] * x[0] + (is_complex(a->precision) ? x[1] * x[1] : 0);
            table_sample(table)[i * SAMPLED_ROWS + s] =
                counts ? (real)sqrt(squared * stretch) * REAL_ABS(factor_of(f, row)) : 0;
        }
    }
}

void TYPED(scales_update)(struct view table, const struct tiled_view *a, const struct tiled_view *d,
                          struct tile_place place, const struct scratch *scratch)
{
    struct totals *totals = scratch->memory;
    const struct weights weights = weights_of(d, true, NULL, scratch);
    const real *f = weights.of_b.of;
    struct aside aside = {0};
    double unevenness = -1;
    for (int round = 0; unevenness < 0; round++) {
        find_totals(totals, a, f, &aside);
        unevenness = TYPED(rows_unevenness)(
            a, f, totals, &aside, place.sets_aside && round < MOST_ROUNDS, totals + a->cols);
    }
    if (place.tile < MOST_TILES_ALONG_K)
        table_asides(table)[place.tile] = aside;

    int64_t signs = a->rows;
    for (int64_t row = 0; weights.of_b.with_signs && row < a->rows; row++)
        signs -= signbit(f[row]) ? 2 : 0;
    for (int64_t col = 0; place.rows_before == 0 && col < a->cols; col++) {
        *entry(table, col, SCALE_LEAST_BIT) = INFINITY;
        *entry(table, col, SCALE_SIGNS) = 0;
    }
    sample(table, a, weights.are_whole ? NULL : f);
    sample_sizes(table, a, f, place, &aside);
    for (int64_t col = 0; col < a->cols; col++) {
        real *fields = entry(table, col, 0);
        struct totals *t = &totals[col];
        double uneven = t->squares * sqrt(unevenness);
        if (place.rows_before > 0) {
            t->sum[0] += fields[SCALE_SUM * table.cs];
            t->sum[1] += fields[(SCALE_SUM + 1) * table.cs];
            t->squares += fields[SCALE_SQUARES * table.cs];
            t->local_squares += fields[SCALE_LOCAL_SQUARES * table.cs];
            t->roots += fields[SCALE_ROOTS * table.cs];
            uneven = hypot(uneven, fields[SCALE_UNEVEN * table.cs]);
        }
        fields[SCALE_UNEVEN * table.cs] = (real)uneven;
        fields[SCALE_SIGNS * table.cs] += (real)signs;
        /* Squares that all underflowed must not pass for a zero column. */
        if (t->squares == 0 && !column_is_zero(a, f, &aside, col))
            t->squares = REAL_LIMIT(MIN);
        fields[SCALE_SUM * table.cs] = (real)t->sum[0];
        fields[(SCALE_SUM + 1) * table.cs] = (real)t->sum[1];
        fields[SCALE_SQUARES * table.cs] = (real)t->squares;
        fields[SCALE_LOCAL_SQUARES * table.cs] = (real)t->local_squares;
        fields[SCALE_ROOTS * table.cs] = (real)t->roots;
        if (place.rows_before + a->rows == place.all_rows)
            set_scales(fields, table.cs, *t, (double)place.all_rows, element_reals(a->precision));
    }
}
