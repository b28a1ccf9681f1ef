/* A share takes some columns of a range of the rows. The ranges are then added in their order. */
#include "lib/statistics/survey.h"

#include "codelets/kernels/matrix/lanes.h"
#include "runtime/driver/pass.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    /* Real numbers of a row, in a block by rows and in one by columns; and of a whole share. */
    SHARE_WIDTH = 1024,
    SHARE_COLUMNS = 64,
    SHARE_REALS = 1 << 19,
    MOST_RANGES = 64,
    /* Lines in a plain sum, before it joins the share's. */
    RUN = 256,
    /* A column is cut into lines of so many numbers. */
    COLUMN_LINE = 32,
};

struct surveying {
    const struct survey *survey;
    const double *factors, *origin;
    int64_t width, rows, cols, ranges; /* the middle two are a share's */
    double *sums, *largest;            /* `width` for each range */
};

/* Lines of real numbers, each of which has its place in the four arrays. */
struct lines {
    const char *x;
    int64_t count, length;
    int64_t ld, lead; /* bytes: to the next line, and to what is prefetched */
    const double *factors, *origin;
    double *sums, *largest;
    const double *weights; /* NULL, or one for each `weighted` numbers of the lines in turn */
    int64_t weighted;
    double limit, for_nan; /* larger sizes do not count; what a NaN reads as */
    bool single;
    bool is_plain; /* it has no weights and no limit, and fills nothing */
};

ALWAYS_INLINE double larger(double x, double y)
{
    return y > x ? y : x;
}

ALWAYS_INLINE void take(double *sum, double *largest, double x, double y, double weight,
                        const struct lines *l)
{
    const double size = fabs(y), limit = weight > 0 ? l->limit : 0;
    *sum += l->is_plain ? y : weight * unless_nan(y, x, l->for_nan);
    *largest = larger(*largest, l->is_plain || size <= limit ? size : 0);
}

ALWAYS_INLINE void add_line(double *restrict sums, double *restrict largest, const void *restrict x,
                            const double *restrict factors, const double *restrict origin,
                            const double *restrict weights, const struct lines l)
{
    const int64_t size = l.single ? sizeof(float) : sizeof(double);
    FOR_LANES(i, l.length, prefetch_past(x, l.lead + i * size),
              take(sums + i, largest + i, number_at(x, i, l.single),
                   number_at(x, i, l.single) * factors[i] - origin[i], l.is_plain ? 1 : weights[i],
                   &l));
}

/* The flags are constants, so that each kind gets loops of its own. */
ALWAYS_INLINE void add_kind(struct lines l, bool single, bool is_plain)
{
    l.single = single;
    l.is_plain = is_plain;
    double sums[SHARE_WIDTH], weights[SHARE_WIDTH];
    for (int64_t i = 0; !is_plain && i < l.length; i++)
        weights[i] = 1;
    for (int64_t top = 0; top < l.count; top += RUN) {
        memset(sums, 0, (size_t)l.length * sizeof *sums);
        for (int64_t line = top; line < min64(top + RUN, l.count); line++) {
            const double *own = weights;
            if (!is_plain && l.weights && l.weighted == 1)
                own = l.weights + line * l.length;
            else if (!is_plain && l.weights && l.weighted == l.length)
                FOR_LANES(i, l.length, (void)i, weights[i] = l.weights[line]);
            else if (!is_plain && l.weights)
                FOR_LANES(i, l.length, (void)i,
                          weights[i] = l.weights[(line * l.length + i) / l.weighted]);
            add_line(sums, l.largest, l.x + line * l.ld, l.factors, l.origin, own, l);
        }
        for (int64_t i = 0; i < l.length; i++)
            l.sums[i] += sums[i];
    }
}

ALWAYS_INLINE void add_any(const struct lines *l)
{
    if (l->single && l->is_plain)
        add_kind(*l, true, true);
    else if (l->single)
        add_kind(*l, true, false);
    else if (l->is_plain)
        add_kind(*l, false, true);
    else
        add_kind(*l, false, false);
}

WITH_WIDEST_VECTORS(add_lines, struct lines, add_any)

/* Takes short lines with no gap between them so many at a time, and leaves the rest in `l`. */
static void add_folded(struct lines *l, int64_t fold)
{
    double factors[FOLDED_WIDTH], origin[FOLDED_WIDTH], sums[FOLDED_WIDTH], largest[FOLDED_WIDTH];
    struct lines folded = *l;
    folded.count /= fold;
    folded.length *= fold;
    folded.ld *= fold;
    folded.factors = repeated(factors, l->factors, l->length, fold);
    folded.origin = repeated(origin, l->origin, l->length, fold);
    folded.sums = memset(sums, 0, (size_t)folded.length * sizeof *sums);
    folded.largest = memset(largest, 0, (size_t)folded.length * sizeof *largest);
    add_lines(&folded);
    for (int64_t at = 0; at < folded.length; at += l->length)
        for (int64_t i = 0; i < l->length; i++) {
            l->sums[i] += sums[at + i];
            l->largest[i] = larger(l->largest[i], largest[at + i]);
        }
    l->x += folded.count * folded.ld;
    l->weights = l->weights ? l->weights + folded.count * fold : NULL;
    l->count %= fold;
}

/* A column is a matrix by rows too, with one entry in each. */
static void survey_share(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct surveying *s = state;
    const struct survey *survey = s->survey;
    const int64_t range = index % s->ranges, col = index / s->ranges * s->cols;
    const struct rows rows = rows_from(survey->rows, range * s->rows, s->rows);
    const struct view a = view_window(rows.a, 0, col, rows.a.rows, s->cols);
    const int64_t reals = element_reals(a.precision), size = element_size(a.precision);
    const int64_t cols = a.rs == 1 ? 1 : a.cols;
    for (int64_t j = 0; j < a.cols; j += cols) {
        const int64_t at = (col + j) * reals;
        struct lines l = {
            .x = (const char *)a.data + j * a.cs * size,
            .count = a.rows,
            .length = cols * reals,
            .ld = a.rs * size,
            .lead = divide_up(LOOP_LEAD, cols * size) * a.rs * size,
            .factors = s->factors + at,
            .origin = s->origin + at,
            .sums = s->sums + range * s->width + at,
            .largest = s->largest + range * s->width + at,
            .weights = rows.weights,
            .weighted = cols * reals,
            .limit = survey->factors ? INFINITY : DBL_MAX,
            .for_nan = survey->fills ? 0 : NAN,
            .single = is_single(a.precision),
            .is_plain = survey->factors && !survey->fills && !rows.weights,
        };
        if (a.rs == 1)
            add_folded(&l, COLUMN_LINE / reals);
        else if (a.rs == cols && !l.weights && rows_in_fold(l.length) > 1)
            add_folded(&l, rows_in_fold(l.length));
        add_lines(&l);
    }
}

enum status survey_run(const struct survey *survey, const struct settings *settings)
{
    const struct view a = survey->rows.a;
    const int64_t reals = element_reals(a.precision), width = view_width(a);
    const int64_t cols =
        even_piece(max64(a.cols, 1), (a.rs == 1 ? SHARE_COLUMNS : SHARE_WIDTH) / reals, 16);
    const int64_t rows =
        round_up(max64(SHARE_REALS / (cols * reals), divide_up(a.rows, MOST_RANGES)), 32);
    const int64_t ranges = divide_up(a.rows, rows);
    double *zeros = calloc((size_t)(width * (2 * ranges + 2) + 1), sizeof *zeros);
    if (!zeros)
        return FAIL(NO_MEMORY, "no memory for the columns' sums");
    double *ones = zeros + width;
    for (int64_t i = 0; i < width; i++)
        ones[i] = 1;
    const struct surveying s = {
        .survey = survey,
        .factors = survey->factors ? survey->factors : ones,
        .origin = survey->factors ? survey->origin : zeros,
        .width = width,
        .rows = rows,
        .cols = cols,
        .ranges = ranges,
        .sums = ones + width,
        .largest = ones + width * (ranges + 1),
    };
    pass_run(&(struct pass){"survey", survey_share, &s, ranges * divide_up(a.cols, cols),
                            (double)(a.rows * a.cols * element_size(a.precision)), NULL},
             settings);
    for (int64_t i = 0; i < width; i++) {
        double sum = 0;
        survey->largest[i] = 0;
        for (int64_t at = i; at < ranges * width; at += width) {
            sum += s.sums[at];
            survey->largest[i] = larger(survey->largest[i], s.largest[at]);
        }
        if (survey->sums)
            survey->sums[i] = sum;
    }
    free(zeros);
    return OK;
}
