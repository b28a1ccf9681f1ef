/* One pass finds the columns' sums, and one adds the centred product to the accumulator's. */
#include "lib/statistics/centred_bytes.h"

#include "codelets/kernels/matrix/lanes.h"
#include "lib/exact/bytes.h"
#include "runtime/driver/pass.h"

#include <stdatomic.h>

enum {
    /* With no more rows, k·AᵀA and ssᵀ are below 2⁵³. */
    MOST_ROWS = 1 << 18,
    /* Of a share of each pass. */
    SHARE_ROWS = 2048,
    SHARE_COLS = 1024,
    BAND = 32,
    /* Entries in a loop that compilers vectorise. */
    RUN = 64,
};

struct summing {
    struct view a;
    _Atomic int64_t *sums;
};

/* Each byte of the line goes to its own sum. */
ALWAYS_INLINE void add_bytes(int32_t *restrict sums, const uint8_t *restrict x, int64_t count,
                             enum precision precision)
{
    const uint8_t flip = precision == PRECISION_INT8 ? 0x80 : 0;
    const uint8_t most = (uint8_t)(precision == PRECISION_BOOL ? 1 : UINT8_MAX);
    for (int64_t i = 0; i < count; i++)
        sums[i] += (uint8_t)((x[i] < most ? x[i] : most) ^ flip) - flip;
}

/* With a `step` of 0, all runs go to the same sums. */
ALWAYS_INLINE void add_line(int32_t *sums, int64_t step, const uint8_t *x, int64_t count,
                            int64_t lead, enum precision precision)
{
    for (; count >= RUN; count -= RUN, x += RUN, sums += step) {
        prefetch_past(x, lead);
        add_bytes(sums, x, RUN, precision);
    }
    add_bytes(sums, x, count, precision);
}

ALWAYS_INLINE void add_window(const struct summing *s)
{
    const struct view a = s->a;
    const int64_t lead = view_ld(a) * (LOOP_LEAD / SHARE_COLS);
    int32_t sums[SHARE_COLS] = {0};
    for (int64_t row = 0; a.rs != 1 && row < a.rows; row++)
        add_line(sums, RUN, (const uint8_t *)a.data + row * a.rs, a.cols, lead, a.precision);
    for (int64_t col = 0; a.rs == 1 && col < a.cols; col++) {
        int32_t ways[RUN] = {0};
        add_line(ways, 0, (const uint8_t *)a.data + col * a.cs, a.rows, lead, a.precision);
        for (int i = 0; i < RUN; i++)
            sums[col] += ways[i];
    }
    for (int64_t col = 0; col < a.cols; col++)
        s->sums[col] += sums[col];
}

WITH_WIDEST_VECTORS(sum_window, struct summing, add_window)

static void sum_share(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct summing *s = state;
    const int64_t across = divide_up(s->a.cols, SHARE_COLS), col = index % across * SHARE_COLS;
    sum_window(&(struct summing){
        view_window(s->a, index / across * SHARE_ROWS, col, SHARE_ROWS, SHARE_COLS),
        s->sums + col});
}

struct centring {
    const starata_accumulator *acc;
    struct view product; /* which may be the accumulator's sums */
    const double *sums;
    double rows;
};

static void centre_band(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct centring own = *(const struct centring *)state;
    const struct view c = own.acc->sums.c;
    const double *factors = own.acc->scales.factors, *gap = own.acc->gap, k = own.rows;
    const bool adds = own.product.data != c.data;
    for (int64_t col = index * BAND; col < min64((index + 1) * BAND, c.cols); col++) {
        const double *product = (const double *)own.product.data + col * own.product.cs;
        const double sum = own.sums[col], factor = factors[col], joining = k * gap[col];
        for (int64_t row = col, i = real_index(&c, col, col); row < c.rows; row++, i++) {
            const double centred = (k * product[row] - own.sums[row] * sum) / k;
            real_set(&c, i,
                     centred * factors[row] * factor + joining * gap[row] +
                         (adds ? real_get(&c, i) : 0));
        }
    }
}

/* A column's size is taken from its squares. A larger one could push earlier rows out of range. */
static void set_means(starata_accumulator *acc, const struct centring *c)
{
    struct means *means = &acc->block_means;
    scales_forget(&acc->block_scales);
    means->weight = c->rows;
    for (int64_t col = 0; col < means->width; col++) {
        const double squares = ((const double *)c->product.data)[col * (c->product.cs + 1)];
        acc->block_scales.largest[col] = sqrt(squares / c->rows);
        means->origin[col] = round(c->sums[col] / c->rows);
        means->offset[col] = (c->sums[col] - c->rows * means->origin[col]) / c->rows;
    }
}

static int add_block(starata_accumulator *acc, struct rows block, _Atomic int64_t *totals)
{
    const struct view a = block.a;
    const int64_t n = a.cols;
    struct sums *s = &acc->sums;
    const bool in_place = !s->started && s->c.precision == PRECISION_DOUBLE;
    if (!in_place && !room_reserve(&acc->wide, n * n, sizeof(double)))
        return FAIL(NO_MEMORY, "no memory for the product of a block");
    ask_for_huge_pages(acc->wide.data, acc->wide.bytes);
    double *sums = acc->gap + n;
    const struct centring c = {
        acc, in_place ? s->c : view_of(acc->wide.data, PRECISION_DOUBLE, n, n, n, true), sums,
        (double)a.rows};
    int status = bytes_multiply("dsyrk", a, block.range, c.product, (struct factors){.alpha = 1},
                                &acc->settings);
    if (status != OK)
        return status;
    pass_run(&(struct pass){"sums", sum_share, &(struct summing){a, totals},
                            divide_up(a.rows, SHARE_ROWS) * divide_up(n, SHARE_COLS),
                            (double)(a.rows * n), NULL},
             &acc->settings);
    for (int64_t col = 0; col < n; col++)
        sums[col] = (double)atomic_exchange(&totals[col], 0);
    set_means(acc, &c);
    if ((status = statistics_join_block(acc)) != OK)
        return status;
    sums_count_call(s, a.rows);
    pass_run(&(struct pass){"centre", centre_band, &c, divide_up(n, BAND),
                            (double)(n * n) * sizeof(double), NULL},
             &acc->settings);
    s->started = true;
    return OK;
}

int centred_bytes_add(starata_accumulator *acc, struct rows block)
{
    _Atomic int64_t *totals = calloc((size_t)block.a.cols, sizeof *totals);
    int status = totals ? OK : FAIL(NO_MEMORY, "no memory for the columns' sums");
    const int64_t rows = even_piece(block.a.rows, MOST_ROWS, 1);
    for (int64_t first = 0; status == OK && first < block.a.rows; first += rows)
        status = add_block(acc, rows_from(block, first, rows), totals);
    free((void *)totals);
    return status;
}
