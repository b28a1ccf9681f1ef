/* Compares results with plain loops in long double, where small integers are exact. */
#include "tests/lib/expect.h"

#include "tests/lib/settings.h"
#include "tests/support/random.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An operand's columns, each contiguous, and their norms. */
struct columns {
    double *entries;
    long double *norms;
};

/* Two sums, because the latency of one would set the time of most tests. */
static long double dot(const double *x, const double *y, int64_t length)
{
    long double even = length % 2 ? (long double)x[length - 1] * y[length - 1] : 0, odd = 0;
    for (int64_t i = 1; i < length; i += 2) {
        even += (long double)x[i - 1] * y[i - 1];
        odd += (long double)x[i] * y[i];
    }
    return even + odd;
}

static struct columns columns_of(const struct matrix *matrix)
{
    const struct columns columns = {matrix_copy(matrix),
                                    calloc((size_t)matrix->cols + 1, sizeof(long double))};
    if (!columns.norms)
        abort();
    for (int64_t col = 0; col < matrix->cols; col++) {
        const double *column = columns.entries + col * matrix->rows;
        columns.norms[col] = sqrtl(dot(column, column, matrix->rows));
    }
    return columns;
}

static void free_columns(struct columns columns)
{
    free(columns.entries);
    free(columns.norms);
}

static double entry_error(const struct call *call, double got, long double wanted,
                          long double scale)
{
    const struct format *format = &formats[call->precision];
    if (isnan(wanted))
        return isnan(got) ? 0 : INFINITY;
    if (fabsl(wanted) > format->largest)
        return isinf(got) && (got > 0) == (wanted > 0) ? 0 : INFINITY;
    if (got == wanted)
        return 0;
    if (!isfinite(got) || scale == 0)
        return INFINITY;

    /* In plain loops each product may underflow, whether α comes before the sum or after it. */
    const long double underflow = (call->k + 1) * fmaxl(1, fabsl(call->alpha)) * format->least;
    return (double)(fmaxl(0, fabsl(got - wanted) - underflow) / (format->roundoff * scale));
}

static struct verdict judge_entry(const struct call *call, struct columns a, struct columns b,
                                  int64_t row, int64_t col)
{
    const double got = matrix_get(&call->c, row, col);
    if (!call_writes(call, row, col))
        return (struct verdict){got == SENTINEL ? 0 : INFINITY, row, col, got, SENTINEL};

    long double wanted = 0;
    if (call->beta != 0)
        wanted = (long double)call->beta * call->old_c[col * call->m + row];
    long double scale = fabsl(wanted);
    if (call->alpha != 0) {
        wanted += call->alpha * dot(a.entries + row * call->k, b.entries + col * call->k, call->k);
        scale += fabsl(call->alpha) * a.norms[row] * b.norms[col];
    }
    return (struct verdict){entry_error(call, got, wanted, scale), row, col, got, (double)wanted};
}

struct verdict judge(const struct call *call)
{
    if (!matrix_padding_is_intact(&call->c))
        return (struct verdict){INFINITY, -1, -1, NAN, SENTINEL};

    const struct columns a = columns_of(&call->a);
    const struct columns b = call->gemm ? columns_of(&call->b) : (struct columns){0};
    struct verdict worst = {0};
    uint64_t seed = 1;
    for (int64_t col = 0; col < call->n; col++) {
        for (int64_t row = 0; row < call->m; row++) {
            if (call->sample && random_between(&seed, 1, call->sample) != 1)
                continue;
            const struct verdict entry = judge_entry(call, a, b.entries ? b : a, row, col);
            if (entry.error > worst.error)
                worst = entry;
        }
    }
    free_columns(a);
    free_columns(b);
    return worst;
}

static double expect_within(const struct call *call, double bound)
{
    const struct verdict worst = judge(call);
    if (worst.row < 0)
        ck_abort_msg("C's padding was written: %s", call_describe(call));
    if (worst.error > bound)
        ck_abort_msg("e = %g: C(%" PRId64 ", %" PRId64 ") is %.17g, not %.17g: %s", worst.error,
                     worst.row, worst.col, worst.got, worst.wanted, call_describe(call));
    return worst.error;
}

double expect_accurate(const struct call *call)
{
    return expect_within(call, ERROR_BOUND);
}

void expect_right(const struct call *call)
{
    expect_within(call, call->precision == DOUBLE && !call->family ? 0 : ERROR_BOUND);
}

void check_call(struct call *call)
{
    call_prepare(call);
    call_run(call);
    expect_right(call);
    call_free(call);
}

void expect_printed(const struct call *call, const char *text)
{
    if (!strstr(call->printed, text))
        ck_abort_msg("expected \"%s\": %s", text, call_describe(call));
}

void expect_levels(const struct call *call, int levels)
{
    if (call_reported(call, "levels") != levels ||
        (call_reported(call, "strassen") > 0) != (levels > 0))
        ck_abort_msg("expected %d Strassen levels: %s", levels, call_describe(call));
}

void expect_strassen_if_fast(const struct call *call)
{
    if (current_settings()->method == STARATA_METHOD_FAST && call_reported(call, "strassen") == 0)
        ck_abort_msg("expected Strassen tasks: %s", call_describe(call));
}

void expect_refusal(int status, const char *name)
{
    const char *message = starata_last_error();
    const size_t length = strlen(name);
    ck_assert_msg(status == STARATA_ERROR_ARGUMENT, "a bad %s gave status %d", name, status);
    ck_assert_msg(strncmp(message, name, length) == 0 && !isalnum((unsigned char)message[length]),
                  "a bad %s gave \"%s\"", name, message);
}

struct call check_strassen_call(void)
{
    struct call call = {.n = 70, .k = 50, .alpha = 2, .beta = -1};
    check_call(&call);
    if (call_reported(&call, "strassen") == 0)
        ck_abort_msg("expected Strassen tasks: %s", call_describe(&call));
    return call;
}
