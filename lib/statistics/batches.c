/* A deep batch is multiplied where it lies. Thin ones are gathered until they are deep. */
#include "lib/statistics/batches.h"

#include "lib/exact/entries.h"
#include "runtime/driver/pass.h"

enum {
    /* A block has as many rows as columns, within these. Each costs a pass over the sums, and a
     * deeper one leaves the cache and takes more fresh pages. */
    LEAST_ROWS = 2048,
    MOST_ROWS = 8192,
    /* With these bytes a narrow block is worth the workers' start. */
    LEAST_BYTES = 16 << 20,
    /* A batch with this fraction of a block would lose more by its copy than it gains. */
    LEAST_SHARE = 3,
    COPIED_BYTES = 1 << 20, /* by a share */
};

static int add_now(starata_accumulator *acc, struct rows batch)
{
    const int64_t most = is_pairwise(acc) ? MOST_PAIRWISE_ROWS : MOST_RECENT_ROWS;
    const int64_t step = even_piece(batch.a.rows, most, 1);
    int status = OK;
    for (int64_t first = 0; status == OK && first < batch.a.rows; first += step)
        status = statistics_add_block(acc, rows_from(batch, first, step));
    return status;
}

int batches_drain(starata_accumulator *acc)
{
    const struct rows rows = acc->waiting;
    acc->waiting = (struct rows){0};
    return add_now(acc, rows);
}

struct copying {
    struct view from, to;
    int64_t rows; /* of a share */
};

static void copy_share(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct copying *c = state;
    const struct view from = view_window(c->from, index * c->rows, 0, c->rows, c->from.cols);
    const struct view to = view_window(c->to, index * c->rows, 0, c->rows, c->to.cols);
    if (is_integer(from.precision))
        entries_convert(from, to);
    else
        convert(&(struct conversion){c->from, .to = to.precision}, from, to);
}

static void gather(starata_accumulator *acc, struct rows batch, enum precision precision)
{
    const struct view a = batch.a;
    const int64_t before = acc->waiting.a.rows, bytes = a.cols * element_size(precision);
    acc->waiting.a = view_of(acc->gathered.data, precision, before + a.rows, a.cols, a.cols, false);
    const struct copying c = {a, view_window(acc->waiting.a, before, 0, a.rows, a.cols),
                              round_up(divide_up(COPIED_BYTES, max64(bytes, 1)), 64)};
    pass_run(&(struct pass){"gather", copy_share, &c, divide_up(a.rows, c.rows),
                            2 * (double)(a.rows * bytes), NULL},
             &acc->settings);

    if (!batch.weights && !acc->waiting.weights)
        return;
    double *weights = acc->gathered_weights.data;
    for (int64_t row = acc->waiting.weights ? before : 0; row < before + a.rows; row++)
        weights[row] = batch.weights && row >= before ? batch.weights[row - before] : 1;
    acc->waiting.weights = weights;
}

static int64_t block_rows(struct view a, enum precision precision)
{
    return max64(min64(max64(a.cols, LEAST_ROWS), MOST_ROWS),
                 LEAST_BYTES / (view_width(a) * (int64_t)sizeof(double))) *
           (is_byte(precision) ? BYTES_FACTOR : 1);
}

int batches_add(starata_accumulator *acc, struct rows batch)
{
    const struct view a = batch.a, waiting = acc->waiting.a;
    if (view_is_empty(a))
        return OK;
    if (LEAST_SHARE * a.rows >= block_rows(a, a.precision))
        return add_now(acc, batch);

    /* Rows wait in their own type, or else in double: they are not centred yet. */
    const bool is_wide = is_integer(a.precision) && !is_byte(a.precision);
    const bool differs = waiting.rows > 0 && waiting.precision != a.precision;
    const enum precision precision = is_wide || differs ? in_double(a.precision) : a.precision;
    const int64_t room = block_rows(a, precision);
    if (waiting.rows + a.rows > room || waiting.precision != precision) {
        const int status = batches_drain(acc);
        if (status != OK)
            return status;
    }
    if (a.rows > room || !room_reserve(&acc->gathered, room * a.cols, element_size(precision)) ||
        (batch.weights && !room_reserve(&acc->gathered_weights, room, sizeof(double))))
        return add_now(acc, batch);
    if (acc->waiting.a.rows == 0)
        ask_for_huge_pages(acc->gathered.data, acc->gathered.bytes);
    gather(acc, batch, precision);
    return OK;
}
