/* Refuses, leaves out or fills the rows that have a NaN. */
#include "tools/formats/missing.h"

#include "tools/command.h"

#include <inttypes.h>
#include <math.h>

/* The first column from `col` on in which the row has a NaN, or m->cols. */
static int64_t find_nan(const struct matrix *m, int64_t row, int64_t col)
{
    for (; col < m->cols; col++) {
        const int64_t index = matrix_index(m, row, col);
        if (isnan(matrix_get(m, index)) || (m->is_complex && isnan(matrix_get(m, index + 1))))
            break;
    }
    return col;
}

static void fill_row(struct matrix *m, int64_t row, int64_t col)
{
    for (; col < m->cols; col = find_nan(m, row, col + 1))
        for (int64_t part = 0; part < matrix_parts(m); part++)
            matrix_set(m, matrix_index(m, row, col) + part, 0);
}

static void move_row(struct matrix *m, int64_t from, int64_t to)
{
    for (int64_t col = 0; from != to && col < m->cols; col++)
        for (int64_t part = 0; part < matrix_parts(m); part++)
            matrix_set(m, matrix_index(m, to, col) + part,
                       matrix_get(m, matrix_index(m, from, col) + part));
}

bool settle_missing(struct reader *r, struct matrix *rows)
{
    const int missing = r->choices.missing;
    if (missing == MISSING_UNSET || rows->bytes)
        return true;
    int64_t kept = 0;
    for (int64_t row = 0; row < rows->rows; row++) {
        const int64_t col = find_nan(rows, row, 0);
        const bool has_nan = col < rows->cols;
        if (has_nan && missing == MISSING_REFUSE)
            return refuse(&r->in, 0,
                          "row %" PRId64 ", column %" PRId64
                          " is nan; --missing skip, zero or nan accepts it",
                          r->begin + r->tally.rows + row + 1, column_at(&r->picks, col) + 1);
        r->tally.gapped += has_nan;
        if (missing == MISSING_ZERO)
            fill_row(rows, row, col);
        if (!has_nan || missing != MISSING_SKIP)
            move_row(rows, row, kept++);
    }
    r->tally.rows += rows->rows;
    rows->stride = matrix_stride(rows);
    rows->rows = kept;
    return true;
}

bool report_missing(struct reader *r)
{
    static const char *const outcomes[] = {[MISSING_SKIP] = "left out",
                                           [MISSING_ZERO] = "filled with 0",
                                           [MISSING_NAN] = "filled with nan",
                                           [MISSING_PAIRWISE] = "used pair by pair"};
    const struct tally tally = r->tally;
    r->tally = (struct tally){0};
    if (tally.gapped == 0)
        return true;
    if (r->choices.missing == MISSING_SKIP && tally.gapped == tally.rows)
        return refuse(&r->in, 0, "every row has a missing value; --drop leaves a column out");
    complain("%s: rows with missing values, %s: %" PRId64 " of %" PRId64, r->in.path,
             outcomes[r->choices.missing], tally.gapped, tally.rows);
    return true;
}
