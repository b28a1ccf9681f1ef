/* Σ BᴴB over blocks B of rows, as a triangle whose error does not grow with the rows. */
#ifndef STARATA_LIB_STATISTICS_SUMS_H
#define STARATA_LIB_STATISTICS_SUMS_H

#include "codelets/kernels/matrix/conversion.h"
#include "lib/statistics/block.h"
#include "lib/statistics/hooks.h"
#include "runtime/base/settings.h"

/* A running sum is rounded at each call, and every few hundred rows inside one. Starting it afresh
 * after so many keeps the error within the library's bound, however tall A is. */
enum { MOST_RECENT_ROWS = 1 << 18, MOST_RECENT_CALLS = 256 };

struct sums {
    const struct statistics_hooks *hooks;
    /* By columns. Once flushed, its lower triangle has the transpose of the sums, below zeros. */
    struct view c;
    bool hermitian;
    bool started; /* a block has been added */

    /* Older sums are set aside, in the upper triangle and in `diagonal`, which is one column. */
    bool has_older;
    struct view diagonal;
    int64_t recent_rows, recent_calls;

    struct room narrow_weights; /* of a block of floats */
};

/* Adds a block, in as many calls as one of `rows` would take on another rank. With a conversion it
 * has no weights, and without one it has the sums' type, or bytes. */
int sums_add(struct sums *s, struct rows block, const struct conversion *conversion, int64_t rows,
             const struct settings *settings);

/* Comes before the caller adds to the lower triangle itself. */
void sums_count_call(struct sums *s, int64_t rows);

/* Brings all sums into the lower triangle, at the cost of a rounding. */
void sums_flush(struct sums *s);

/* Multiplies each entry (i, j) by 2^(shifts[i] + shifts[j]). */
void sums_shift(struct sums *s, const int *shifts);

/* A part of an entry of the lower triangle. */
static inline double sums_get(const struct sums *s, int64_t row, int64_t col, int64_t part)
{
    const double recent = real_get(&s->c, real_index(&s->c, row, col) + part);
    if (!s->has_older)
        return recent;
    const struct view *store = row == col ? &s->diagonal : &s->c;
    return real_get(store, real_index(store, col, row == col ? 0 : row) + part) + recent;
}

static inline struct dense dense_of(struct rows r)
{
    const bool by_columns = view_is_column_major(r.a);
    return (struct dense){r.a.rows,
                          r.a.cols,
                          is_single(r.a.precision),
                          by_columns,
                          is_complex(r.a.precision),
                          r.a.data,
                          view_ld(r.a),
                          r.weights,
                          is_byte(r.a.precision) ? (starata_type)r.a.precision : 0};
}

#endif
