/* The entry points for accumulators. */
#include "lib/arguments.h"
#include "lib/private_functions.h"
#include "lib/statistics/batches.h"
#include "lib/statistics/results.h"
#include "lib/statistics/state.h"
#include "lib/statistics/survey.h"

#include <inttypes.h>

static bool check_result_type(starata_type type, bool centres)
{
    return (!centres && (type == STARATA_INT32 || type == STARATA_INT64)) ||
           (type >= STARATA_FLOAT && type <= STARATA_COMPLEX_DOUBLE) ||
           FAIL(false,
                "type is %d; it must be from 0 to 3, or with no centring STARATA_INT32 or "
                "STARATA_INT64",
                type);
}

static bool check_view(const char *name, const char *ld_name, struct view v, bool by_columns)
{
    return check_array(&(struct array){name, ld_name, v.data, by_columns ? v.cs : v.rs}, &v,
                       by_columns, !view_is_empty(v));
}

static bool check_accumulator(const char *name, const starata_accumulator *acc)
{
    if (!acc)
        return FAIL(false, "%s is NULL; it must be an accumulator", name);
    return !acc->spoiled ||
           FAIL(false, "an earlier failure left the accumulator with a part of its rows");
}

/* For a status of something that changes its sums. */
static int noted(starata_accumulator *acc, int status)
{
    acc->spoiled = status != OK;
    return status;
}

static int drain(starata_accumulator *acc)
{
    const int status = context_read(acc->ctx, &acc->settings);
    return status == OK ? noted(acc, batches_drain(acc)) : status;
}

static int create(starata_context *ctx, starata_type type, int64_t n, struct statistics_form form,
                  starata_accumulator **acc)
{
    if (!check_result_type(type, form.centres) || !check_range("n", n, 0, INT32_MAX) ||
        !check_output("acc", acc))
        return BAD_ARGUMENT;
    struct settings settings;
    const enum precision sums =
        is_integer((enum precision)type) ? PRECISION_DOUBLE : (enum precision)type;
    form.sums = dense_of((struct rows){.a = view_of(form.sums.data, sums, n, n, n, false)});
    form.hermitian = form.sums.is_complex;
    int status = context_read(ctx, &settings);
    if (status == OK)
        status = statistics_create(ctx, &form, acc);
    if (status == OK)
        (*acc)->result = (enum precision)type;
    return status;
}

int starata_accumulator_create(starata_context *ctx, starata_type type, int64_t n, int centre,
                               starata_accumulator **acc)
{
    return create(ctx, type, n, (struct statistics_form){.centres = centre != 0}, acc);
}

int starata_private_accumulator_create_in(starata_context *ctx, starata_type type, int64_t n,
                                          int centre, void *c, starata_accumulator **acc)
{
    return create(ctx, type, n, (struct statistics_form){.sums.data = c, .centres = centre != 0},
                  acc);
}

int starata_accumulator_create_pairwise(starata_context *ctx, starata_type type, int64_t n,
                                        int64_t min_rows, starata_accumulator **acc)
{
    if (!check_result_type(type, true) || !check_size("min_rows", min_rows))
        return BAD_ARGUMENT;
    if (is_complex((enum precision)type))
        return FAIL(BAD_ARGUMENT, "type is %d; pairwise statistics must be real", type);
    const int status =
        create(ctx, type, n, (struct statistics_form){.centres = true, .pairwise = true}, acc);
    if (status == OK)
        (*acc)->pairs.min_rows = min_rows;
    return status;
}

void starata_accumulator_destroy(starata_accumulator *acc)
{
    statistics_destroy(acc);
}

static bool check_weights(const starata_accumulator *acc, struct rows batch)
{
    if (batch.weights && is_pairwise(acc))
        return FAIL(false, "pairwise statistics take no weights");
    if (is_integer(acc->result) && (batch.weights || !is_integer(batch.a.precision)))
        return FAIL(false, "an accumulator of integers takes only integers, with no weights");
    for (int64_t row = 0; batch.weights && !takes_any_weights(acc) && row < batch.a.rows; row++)
        if (!(batch.weights[row] >= 0 && batch.weights[row] <= DBL_MAX))
            return FAIL(false, "weights[%" PRId64 "] is %g; it must be finite and at least 0", row,
                        batch.weights[row]);
    return true;
}

/* Scales keep a centred value in range, but not a plain one. */
static enum status check_narrowing(starata_accumulator *acc, struct view a)
{
    if (acc->centres || is_single(a.precision) || is_integer(a.precision) || !is_single(acc->type))
        return OK;
    double *largest = acc->gap;
    const enum status status =
        survey_run(&(struct survey){{.a = a}, .largest = largest}, &acc->settings);
    for (int64_t i = 0; status == OK && i < view_width(a); i++)
        if (largest[i] > FLT_MAX)
            return FAIL(BAD_ARGUMENT, "a has a value of size %g, which is beyond single precision",
                        largest[i]);
    return status;
}

int starata_accumulator_add(starata_accumulator *acc, starata_type type, starata_layout layout,
                            int64_t k, const void *a, int64_t lda, const double *weights)
{
    if (!check_accumulator("acc", acc) || !check_type("type", type) || !check_layout(layout) ||
        !check_size("k", k))
        return BAD_ARGUMENT;
    const bool by_columns = layout == STARATA_COL_MAJOR;
    const struct rows batch = {
        view_of((void *)a, (enum precision)type, k, acc->scales.cols, lda, by_columns),
        .weights = weights};
    if (is_complex(batch.a.precision) != is_complex(acc->type))
        return FAIL(BAD_ARGUMENT, "type is %d; it must be %s, as the accumulator is", type,
                    is_complex(acc->type) ? "complex" : "real");
    if (!check_view("a", "lda", batch.a, by_columns) || !check_weights(acc, batch))
        return BAD_ARGUMENT;
    int status = context_read(acc->ctx, &acc->settings);
    if (status == OK)
        status = check_narrowing(acc, batch.a);
    if (status != OK)
        return status;
    return noted(acc, acc->sums.hooks ? statistics_add_block(acc, batch) : batches_add(acc, batch));
}

static bool check_alike(const starata_accumulator *acc, const starata_accumulator *other)
{
    const char *difference = acc->scales.cols != other->scales.cols   ? "the number of columns"
                             : acc->result != other->result           ? "the type"
                             : acc->centres != other->centres         ? "whether they centre"
                             : is_pairwise(acc) != is_pairwise(other) ? "whether they are pairwise"
                                                                      : NULL;
    return !difference || FAIL(false, "the accumulators differ in %s", difference);
}

int starata_accumulator_merge(starata_accumulator *acc, starata_accumulator *other)
{
    if (!check_accumulator("acc", acc) || !check_accumulator("other", other) ||
        !check_alike(acc, other))
        return BAD_ARGUMENT;
    const int64_t count = state_count(other);
    double *state = calloc((size_t)count, sizeof *state);
    if (!state)
        return FAIL(NO_MEMORY, "no memory for a copy of the other accumulator's sums");
    int status = starata_private_accumulator_save(other, state);
    if (status == OK)
        status = starata_private_accumulator_load(acc, state, count);
    free(state);
    return status;
}

int64_t starata_private_accumulator_count(const starata_accumulator *acc)
{
    return state_count(acc);
}

int starata_private_accumulator_save(starata_accumulator *acc, double *state)
{
    const int status = check_accumulator("acc", acc) ? drain(acc) : BAD_ARGUMENT;
    if (status == OK)
        state_save(acc, state);
    return status;
}

int starata_private_accumulator_load(starata_accumulator *acc, const double *state, int64_t count)
{
    if (count != state_count(acc) || !state_is_sound(acc, state))
        return FAIL(BAD_ARGUMENT, "the stored accumulator is damaged");
    const int status = context_read(acc->ctx, &acc->settings);
    return status == OK ? noted(acc, state_add(acc, state)) : status;
}

static bool check_centres(const starata_accumulator *acc, const char *what)
{
    return acc->centres || FAIL(false, "the accumulator does not centre, so it has no %s", what);
}

static int write_result(starata_accumulator *acc, enum statistic statistic, double divisor,
                        starata_layout layout, void *data, int64_t ldc)
{
    if (!check_accumulator("acc", acc) || !check_layout(layout) ||
        (statistic != STATISTIC_GRAM && !check_centres(acc, "covariance or correlation")))
        return BAD_ARGUMENT;
    if (statistic == STATISTIC_GRAM && is_pairwise(acc))
        return FAIL(BAD_ARGUMENT, "the accumulator is pairwise, so it has no Gram matrix");
    const struct view c = view_of(data, acc->result, acc->scales.cols, acc->scales.cols, ldc, true);
    const int status = check_view("c", "ldc", c, true) ? drain(acc) : BAD_ARGUMENT;
    return status == OK ? results_write(acc, statistic, divisor, c, layout == STARATA_ROW_MAJOR)
                        : status;
}

int starata_accumulator_gram(starata_accumulator *acc, starata_layout layout, void *c, int64_t ldc)
{
    return write_result(acc, STATISTIC_GRAM, 1, layout, c, ldc);
}

int starata_accumulator_covariance(starata_accumulator *acc, double divisor, starata_layout layout,
                                   void *c, int64_t ldc)
{
    return write_result(acc, STATISTIC_COVARIANCE, divisor, layout, c, ldc);
}

int starata_accumulator_correlation(starata_accumulator *acc, starata_layout layout, void *c,
                                    int64_t ldc)
{
    return write_result(acc, STATISTIC_CORRELATION, 1, layout, c, ldc);
}

int starata_accumulator_counts(starata_accumulator *acc, int64_t *counts, int64_t ld)
{
    if (!check_accumulator("acc", acc))
        return BAD_ARGUMENT;
    if (!is_pairwise(acc))
        return FAIL(BAD_ARGUMENT, "the accumulator is not pairwise, so it has no counts");
    const int64_t n = acc->pairs.n;
    const bool fits =
        check_view("counts", "ld", view_of(counts, PRECISION_DOUBLE, n, n, ld, true), true);
    const int status = fits ? drain(acc) : BAD_ARGUMENT;
    const struct pair *pair = acc->pairs.at;
    for (int64_t i = 0; status == OK && i < n; i++)
        for (int64_t j = i; j < n; j++)
            counts[i * ld + j] = counts[j * ld + i] = (int64_t)pair++->count;
    return status;
}

int starata_accumulator_means(starata_accumulator *acc, double *means)
{
    if (!check_accumulator("acc", acc) || !check_centres(acc, "means") ||
        !check_output("means", means))
        return BAD_ARGUMENT;
    const int status = drain(acc);
    if (status == OK)
        results_means(acc, means);
    return status;
}
