/* Finds a block's scales and means, with which the product then converts it as it packs. */
#include "lib/statistics/statistics.h"

#include "lib/exact/bytes.h"
#include "lib/exact/entries.h"
#include "lib/statistics/centred_bytes.h"
#include "lib/statistics/survey.h"

#include <inttypes.h>

/* Integers that cannot go as bytes become doubles, so many rows or entries at a time. */
enum { WIDENED_ROWS = 8192, WIDENED_ENTRIES = 1 << 21 };

static bool allocate(starata_accumulator *acc, bool pairwise)
{
    struct sums *s = &acc->sums;
    const int64_t n = s->c.cols, width = view_width(s->c), size = element_size(s->c.precision);
    if (acc->owns_sums && !(s->c.data = calloc((size_t)(n * n + 1), (size_t)size)))
        return false;
    if (s->c.data)
        ask_for_huge_pages(s->c.data, n * n * size);
    s->diagonal = view_of(calloc((size_t)n + 1, (size_t)size), s->c.precision, n, 1, n, true);
    acc->gap = calloc(2 * (size_t)width + 1, sizeof *acc->gap);
    return s->diagonal.data && acc->gap && means_create(&acc->means, width) &&
           means_create(&acc->block_means, width) && scales_create(&acc->scales, s->c) &&
           scales_create(&acc->block_scales, s->c) && (!pairwise || pairs_create(&acc->pairs, n));
}

int statistics_create(starata_context *ctx, const struct statistics_form *form,
                      starata_accumulator **made)
{
    const struct dense *c = &form->sums;
    starata_accumulator *acc = calloc(1, sizeof *acc);
    if (!acc)
        return FAIL(NO_MEMORY, "no memory for an accumulator");
    acc->ctx = ctx;
    acc->result = acc->type = (enum precision)dense_type(c);
    acc->sums = (struct sums){
        .hooks = form->hooks,
        .c = view_of(c->data, form->pairwise ? PRECISION_DOUBLE : acc->type, c->cols, c->cols,
                     max64(c->cols, 1), true),
        .hermitian = form->hermitian,
    };
    acc->owns_sums = !form->hooks && !c->data;
    acc->centres = form->centres;
    if (!allocate(acc, form->pairwise)) {
        statistics_destroy(acc);
        return FAIL(NO_MEMORY, "no memory for an accumulator of %" PRId64 " columns", c->cols);
    }
    *made = acc;
    return OK;
}

void statistics_destroy(starata_accumulator *acc)
{
    if (!acc)
        return;
    if (acc->owns_sums)
        free(acc->sums.c.data);
    free(acc->sums.diagonal.data);
    free(acc->sums.narrow_weights.data);
    scales_destroy(&acc->scales);
    free(acc->means.origin);
    pairs_destroy(&acc->pairs);
    free(acc->gathered.data);
    free(acc->gathered_weights.data);
    free(acc->block_means.origin);
    scales_destroy(&acc->block_scales);
    free(acc->gap);
    free(acc->roots.data);
    free(acc->copy.data);
    free(acc->wide.data);
    free(acc);
}

void statistics_adopt_scales(starata_accumulator *acc)
{
    const struct statistics_hooks *hooks = acc->sums.hooks;
    struct scales *s = &acc->scales;
    if (!scales_adopt(s))
        return;
    if (is_pairwise(acc))
        pairs_shift(&acc->pairs, s->shifts);
    else
        sums_shift(&acc->sums, s->shifts);
    means_shift(&acc->means, s->shifts, s->parts);
    if (hooks && hooks->shifted)
        hooks->shifted(hooks->owner, s->shifts);
}

/* The hooks check a block and send it to other ranks, so they need its numbers in memory. */
static int multiply(starata_accumulator *acc, struct rows block,
                    const struct conversion *conversion)
{
    const struct statistics_hooks *hooks = acc->sums.hooks;
    /* Weights of both signs have no roots. */
    if ((!hooks || !hooks->take) && !(conversion && block.weights))
        return sums_add(&acc->sums, block, conversion, block.a.rows, &acc->settings);
    if (conversion) {
        const struct view a = block.a;
        if (!room_reserve(&acc->copy, a.rows * a.cols, element_size(acc->type)))
            return FAIL(NO_MEMORY, "no memory for a block of %" PRId64 " x %" PRId64, a.rows,
                        a.cols);
        block.a = view_of(acc->copy.data, acc->type, a.rows, a.cols, a.cols, false);
        convert(conversion, a, block.a);
    }
    const struct dense given = dense_of(block);
    const int64_t rows = hooks && hooks->take ? hooks->take(hooks->owner, &given) : given.rows;
    return rows < 0 ? STOPPED_BY_HOOK : sums_add(&acc->sums, block, NULL, rows, &acc->settings);
}

int statistics_join_block(starata_accumulator *acc)
{
    const struct statistics_hooks *hooks = acc->sums.hooks;
    struct means *means = &acc->block_means;
    struct scales *own = &acc->block_scales;
    scales_want(&acc->scales, own);
    if (hooks && hooks->share_scales && !hooks->share_scales(hooks->owner, acc->scales.wanted))
        return STOPPED_BY_HOOK;
    statistics_adopt_scales(acc);
    for (int64_t i = 0; i < own->cols; i++)
        own->shifts[i] = applied(own->exponents[i]) - applied(acc->scales.exponents[i]);
    means_shift(means, own->shifts, own->parts);
    means_join(&acc->means, means, acc->gap);
    for (int64_t i = 0; i < means->width; i++)
        means->offset[i] -= acc->gap[i];
    return OK;
}

/* Whether the product can take them as they are, which keeps whole numbers exact. */
static bool keeps_weights(const starata_accumulator *acc, struct rows block)
{
    if (acc->centres || block.a.precision != acc->type)
        return false;
    for (int64_t row = 0; is_single(acc->type) && row < block.a.rows; row++)
        if (block.weights[row] != 0 && !isnormal((float)block.weights[row]))
            return false;
    return true;
}

static bool take_roots(starata_accumulator *acc, struct rows block)
{
    const int64_t reals = element_reals(acc->type);
    if (!room_reserve(&acc->roots, block.a.rows * reals, sizeof(double)))
        return false;
    for (int64_t i = 0; i < block.a.rows * reals; i++)
        ((double *)acc->roots.data)[i] = sqrt(block.weights[i >> (reals - 1)]);
    return true;
}

static int add_pairwise(starata_accumulator *acc, struct view a)
{
    struct holes *holes = &acc->pairs.holes;
    enum status status =
        survey_run(&(struct survey){{.a = a}, .largest = acc->scales.largest}, &acc->settings);
    if (status != OK)
        return status;
    scales_want(&acc->scales, NULL);
    statistics_adopt_scales(acc);
    status = holes_find(holes, a, &acc->scales, &acc->settings);
    acc->sums.started = false;
    acc->sums.recent_rows = acc->sums.recent_calls = 0;
    if (status == OK)
        status = multiply(acc, (struct rows){.a = a}, &holes->conversion);
    if (status == OK)
        pairs_add_block(&acc->pairs, acc->sums.c, &acc->settings);
    acc->means.weight += (double)a.rows;
    return status;
}

static int add_floats(starata_accumulator *acc, struct rows block)
{
    if (is_pairwise(acc))
        return add_pairwise(acc, block.a);
    int status = acc->centres
                     ? means_of_block(&acc->block_means, &acc->block_scales, block, &acc->settings)
                     : OK;
    if (status == OK && acc->centres)
        status = statistics_join_block(acc);
    if (status != OK)
        return status;
    /* Plain sums of doubles are exact below 2⁵³. */
    if (is_integer(acc->result))
        acc->settings.of[SETTING_METHOD] = METHOD_CLASSICAL;
    const bool by_roots = block.weights && !takes_any_weights(acc) && !keeps_weights(acc, block);
    if (by_roots && !take_roots(acc, block))
        return FAIL(NO_MEMORY, "no memory for a block's weights");

    /* If it does not centre, the means stay at 0 and the factors at 1. */
    const struct conversion conversion = {block.a,
                                          acc->type,
                                          acc->centres || by_roots ? acc->scales.factors : NULL,
                                          acc->block_means.origin,
                                          acc->block_means.offset,
                                          .roots = by_roots ? acc->roots.data : NULL};
    block.weights = by_roots ? NULL : block.weights;
    return multiply(acc, block,
                    conversion.factors || block.a.precision != acc->type ? &conversion : NULL);
}

static int add_widened(starata_accumulator *acc, struct rows block)
{
    const int64_t n = block.a.cols;
    const int64_t rows =
        even_piece(block.a.rows, max64(WIDENED_ROWS, WIDENED_ENTRIES / max64(n, 1)), 1);
    if (!room_reserve(&acc->wide, rows * n, sizeof(double)))
        return FAIL(NO_MEMORY, "no memory for a block of %" PRId64 " x %" PRId64, rows, n);
    int status = OK;
    for (int64_t first = 0; status == OK && first < block.a.rows; first += rows) {
        struct rows part = rows_from(block, first, rows);
        const struct view integers = part.a;
        part.a = entries_copy(integers, acc->wide.data, PRECISION_DOUBLE);
        entries_convert(integers, part.a);
        status = add_floats(acc, part);
    }
    return status;
}

/* A hook that takes a block must get it as it came, or else centred. */
static bool may_take_bytes(const starata_accumulator *acc, struct rows block)
{
    const struct view a = block.a;
    if (block.weights || is_pairwise(acc))
        return false;
    if (acc->sums.hooks && acc->sums.hooks->take)
        return is_byte(a.precision) && !acc->centres;
    return !view_is_empty(a) &&
           (is_integer(a.precision) || is_integer(acc->result) || bytes_may_pay(a, &acc->settings));
}

int statistics_add_block(starata_accumulator *acc, struct rows block)
{
    /* Ranks must all bring one type, whatever their entries are. */
    if (acc->sums.hooks && acc->sums.hooks->multiply && is_byte(block.a.precision))
        return multiply(acc, block, NULL);
    struct bytes bytes;
    if (!may_take_bytes(acc, block) || !bytes_find(&bytes, block.a, &acc->settings))
        return (is_integer(block.a.precision) ? add_widened : add_floats)(acc, block);
    block = (struct rows){bytes.a, NULL, bytes.range};
    const int status = acc->centres ? centred_bytes_add(acc, block) : multiply(acc, block, NULL);
    bytes_free(&bytes);
    return status;
}

int statistics_join_means(starata_accumulator *acc, const struct means *other)
{
    const bool both = acc->means.weight > 0 && other->weight > 0;
    means_join(&acc->means, other, acc->gap);
    if (!both)
        return OK;
    for (int64_t i = 0; i < other->width; i++)
        acc->gap[i] *= sqrt(other->weight);
    const int64_t n = acc->sums.c.cols;
    const struct view row = view_of(acc->gap, in_double(acc->type), 1, n, max64(n, 1), false);
    return multiply(acc, (struct rows){.a = row}, &(struct conversion){row, .to = acc->type});
}

static void get_means(const starata_accumulator *acc, double *numbers)
{
    numbers[0] = acc->means.weight;
    memcpy(numbers + 1, acc->means.origin, 2 * (size_t)acc->means.width * sizeof *numbers);
}

static int join_numbers(starata_accumulator *acc, const double *numbers)
{
    struct means *other = &acc->block_means;
    other->weight = numbers[0];
    memcpy(other->origin, numbers + 1, 2 * (size_t)other->width * sizeof *numbers);
    sums_flush(&acc->sums);
    acc->sums.started = true;
    const enum status status = context_read(acc->ctx, &acc->settings);
    return status == OK ? statistics_join_means(acc, other) : status;
}

const struct statistics_table starata_accumulator_table = {statistics_create, get_means,
                                                           join_numbers};
