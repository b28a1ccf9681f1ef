/* Gives each block to the driver, and sets older sums aside. */
#include "lib/statistics/sums.h"

#include "lib/exact/bytes.h"
#include "lib/routines.h"
#include "lib/statistics/scales.h"
#include "runtime/driver/driver.h"

static enum status multiply(const struct sums *s, struct rows block, const void *d,
                            const struct conversion *conversion, const struct settings *settings)
{
    const struct view a = block.a;
    const enum precision type = s->c.precision;
    const enum routine_id routine =
        routine_find((starata_type)type, d ? ARGUMENTS_WEIGHTED : ARGUMENTS_SYRK,
                     s->hermitian ? RESULT_HERMITIAN : RESULT_TRIANGLE);
    if (is_byte(a.precision))
        return bytes_multiply(routines[routine].name, a, block.range, s->c,
                              (struct factors){.alpha = 1, .beta = s->started}, settings);
    const struct problem problem = {
        .name = routines[routine].name,
        .types = floating_types(type),
        .size = {a.rows, a.cols, a.cols},
        .triangle = true,
        .b_is_a = true,
        .factors = {1, s->started, false, s->hermitian, s->hermitian},
        .array = {a, a, s->c, view_of((void *)d, real_precision(type), a.rows, 1, a.rows, true)},
        .is_weighted = d,
        .conversion = conversion,
    };
    return driver_run(&problem, settings, NULL);
}

/*
 * Adds the recent sums to the older ones, and leaves what that rounds off as the start of the next
 * (Kahan). To `flush`, the whole goes to the recent ones' place instead.
 */
static void move_sums(struct sums *s, bool flush)
{
    const struct view *c = &s->c;
    for (int64_t col = 0; c->data && col < c->cols; col++)
        for (int64_t row = col; row < c->rows; row++) {
            const struct view *store = row == col ? &s->diagonal : c;
            int64_t older = real_index(store, col, row == col ? 0 : row);
            int64_t recent = real_index(c, row, col);
            for (int64_t part = 0; part < element_reals(c->precision); part++, older++, recent++) {
                const double a = real_get(store, older), b = real_get(c, recent);
                real_set(store, older, flush ? 0 : a + b);
                const double kept = real_get(store, older);
                real_set(c, recent, isfinite(kept) ? (a - kept) + b : 0);
            }
        }
    s->has_older = !flush;
    s->recent_rows = s->recent_calls = 0;
}

void sums_flush(struct sums *s)
{
    if (s->has_older)
        move_sums(s, true);
}

void sums_count_call(struct sums *s, int64_t rows)
{
    if (s->recent_rows + rows > MOST_RECENT_ROWS || s->recent_calls == MOST_RECENT_CALLS)
        move_sums(s, false);
    s->recent_rows += rows;
    s->recent_calls++;
}

void sums_shift(struct sums *s, const int *shifts)
{
    const struct view *c = &s->c;
    sums_flush(s);
    for (int64_t col = 0; c->data && col < c->cols; col++)
        for (int64_t row = col, i = real_index(c, col, col); row < c->rows; row++)
            for (int64_t part = 0; part < element_reals(c->precision); part++, i++)
                real_set(c, i, times_power_of_two(real_get(c, i), shifts[row] + shifts[col]));
}

int sums_add(struct sums *s, struct rows block, const struct conversion *conversion, int64_t rows,
             const struct settings *settings)
{
    const bool narrows = block.weights && is_single(s->c.precision);
    if (narrows &&
        !room_reserve(&s->narrow_weights, min64(block.a.rows, MOST_RECENT_ROWS), sizeof(float)))
        return FAIL(NO_MEMORY, "no memory for a block's weights");
    for (int64_t done = 0; done < rows; done += MOST_RECENT_ROWS) {
        const int64_t count = min64(rows - done, MOST_RECENT_ROWS);
        const struct rows part = rows_from(block, done, count);
        for (int64_t row = 0; narrows && row < part.a.rows; row++)
            ((float *)s->narrow_weights.data)[row] = (float)part.weights[row];
        const void *d = narrows ? s->narrow_weights.data : part.weights;
        const struct dense given = dense_of(part);
        sums_count_call(s, count);
        const int status = s->hooks && s->hooks->multiply
                               ? s->hooks->multiply(s->hooks->owner, &given, d, s->started ? 1 : 0)
                               : multiply(s, part, d, conversion, settings);
        if (status != OK)
            return status;
        s->started = true;
    }
    return OK;
}
