/* Follows the array's contiguous lines. */
#include "lib/exact/entries.h"

#include "codelets/kernels/matrix/lanes.h"
#include "runtime/driver/pass.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    SHARE_BYTES = 4 << 20,
    SHARE_COLS = 128,
    /* A view that changes its order does so by squares of this edge. */
    TURNED_EDGE = 64,
};

struct visiting {
    const char *data;
    int64_t count, length, ld, size; /* all entries; those of a line; to the next; their bytes */
    segment_visitor *visit;
    void *state;
    atomic_bool *ends;
};

static void visit_share(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct visiting *v = state;
    const int64_t share = SHARE_BYTES / v->size, end = min64((index + 1) * share, v->count);
    int64_t at = index * share, line = at / v->length, along = at % v->length;
    while (at < end && !atomic_load_explicit(v->ends, memory_order_relaxed)) {
        const int64_t count = min64(min64(v->length - along, end - at), MOST_IN_SEGMENT);
        if (!v->visit(v->state, v->data + (line * v->ld + along) * v->size, at, count))
            *v->ends = true;
        at += count;
        along = along + count < v->length ? along + count : 0;
        line += along == 0;
    }
}

bool entries_visit(const char *name, struct view a, segment_visitor *visit, void *state,
                   const struct settings *settings)
{
    const int64_t length = view_is_column_major(a) ? a.rows : a.cols, count = a.rows * a.cols;
    const int64_t size = element_size(a.precision), ld = view_ld(a);
    atomic_bool ends = false;
    const struct visiting v = {a.data, count, ld == length ? count : length, ld, size, visit,
                               state,  &ends};
    pass_run(&(struct pass){name, visit_share, &v, divide_up(count * size, SHARE_BYTES),
                            (double)(count * size), NULL},
             settings);
    return !ends;
}

static bool read_floats(const void *from, bool single, int64_t count, int64_t *to)
{
    for (int64_t i = 0; i < count; i++) {
        const double x = number_at(from, i, single);
        if (!isless(fabs(x), 0x1p53) || (double)(to[i] = (int64_t)x) != x)
            return false;
    }
    return true;
}

static void reduce(int64_t *x, int64_t count, int64_t modulus)
{
    const int64_t least = -(modulus / 2), most = least + modulus - 1;
    for (int64_t i = 0; i < count; i++) {
        int64_t r = x[i] > -modulus && x[i] < modulus ? x[i] : x[i] % modulus;
        r -= -(int64_t)(r > most) & modulus;
        x[i] = r + (-(int64_t)(r < least) & modulus);
    }
}

bool entries_read(const void *from, enum precision precision, int64_t count, int64_t modulus,
                  int64_t *to)
{
#define READ(name, type)                                                                           \
    case name:                                                                                     \
        for (int64_t i = 0; i < count; i++)                                                        \
            to[i] = ELEMENT_VALUE(name, int64_t, ((const type *)from)[i]);                         \
        break;
    switch (precision) {
        BYTES(READ)
        WIDE_INTEGERS(READ)
    default:
        if (!read_floats(from, precision == PRECISION_SINGLE, count, to))
            return false;
    }
    for (int64_t i = 0; precision == PRECISION_UINT64 && i < count; i++)
        if (to[i] < 0)
            to[i] = modulus ? (int64_t)((uint64_t)to[i] % (uint64_t)modulus) : INT64_MAX;
    if (modulus)
        reduce(to, count, modulus);
    return true;
}

enum status entries_not_whole(void)
{
    return FAIL(BAD_ARGUMENT, "a has an entry that is not a whole number below 2^53 in size");
}

static void convert_line(const void *from, enum precision precision, int64_t count, struct view to,
                         int64_t step)
{
#define CONVERT(name, type)                                                                        \
    case name:                                                                                     \
        for (int64_t i = 0; i < count; i++)                                                        \
            ((double *)to.data)[i * step] = ELEMENT_VALUE(name, double, ((const type *)from)[i]);  \
        break;
    switch (is_byte(to.precision) ? PRECISION_COUNT : precision) {
        BYTES(CONVERT)
        WIDE_INTEGERS(CONVERT)
    default:
        if (step == 1)
            memcpy(to.data, from, (size_t)count);
        for (int64_t i = 0; step != 1 && i < count; i++)
            ((char *)to.data)[i * step] = ((const char *)from)[i];
    }
}

void entries_convert(struct view from, struct view to)
{
    if (!view_is_column_major(from)) {
        from = view_transposed(from);
        to = view_transposed(to);
    }
    const int64_t length = to.rs == 1 ? max64(from.rows, 1) : TURNED_EDGE;
    for (int64_t row = 0; row < from.rows; row += length)
        for (int64_t col = 0; col < from.cols; col++)
            convert_line(view_at(from, row, col), from.precision, min64(length, from.rows - row),
                         view_window(to, row, col, 1, 1), to.rs);
}

void result_set(const struct view *c, int64_t index, int64_t x)
{
    if (c->precision == PRECISION_INT64)
        ((int64_t *)c->data)[index] = x;
    else if (c->precision == PRECISION_INT32)
        ((int32_t *)c->data)[index] = (int32_t)x;
    else if (c->precision == PRECISION_DOUBLE)
        ((double *)c->data)[index] = (double)x;
    else
        ((float *)c->data)[index] = (float)x;
}

enum status result_too_large(int64_t col, int64_t limit)
{
    return FAIL(OUT_OF_RANGE,
                "entry (%" PRId64 ", %" PRId64 ") of the result, counted from 0, is beyond %" PRId64
                ", the most that is exact in its type",
                col, col, limit);
}

struct checking {
    struct view a;
    uint64_t limit;
    _Atomic int64_t *size, *last_beyond;
    atomic_bool *is_whole;
};

/* A square or a sum that would pass 2⁶³ stays there. */
static void add_squares(const int64_t *x, int64_t count, uint64_t *sums, int64_t step,
                        uint64_t *largest)
{
    const uint64_t most = (uint64_t)1 << 63, root = 3037000499;
    uint64_t found = *largest;
    for (int64_t i = 0; i < count; i++) {
        const uint64_t size = x[i] < 0 ? -(uint64_t)x[i] : (uint64_t)x[i];
        const uint64_t sum = size > root ? most : sums[i * step] + size * size;
        sums[i * step] = sum < most ? sum : most;
        found = size > found ? size : found;
    }
    *largest = found;
}

static void check_share(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct checking *c = state;
    const struct view a = view_window(c->a, 0, index * SHARE_COLS, c->a.rows, SHARE_COLS);
    const bool by_columns = a.rs == 1;
    uint64_t sums[SHARE_COLS] = {0}, largest = 0;
    int64_t x[MOST_IN_SEGMENT];
    for (int64_t col = 0; col < (by_columns ? a.cols : 1); col++) {
        for (int64_t row = 0; row < a.rows; row += by_columns ? MOST_IN_SEGMENT : 1) {
            const int64_t count = by_columns ? min64(MOST_IN_SEGMENT, a.rows - row) : a.cols;
            if (!entries_read(view_at(a, row, col), a.precision, count, 0, x)) {
                *c->is_whole = false;
                return;
            }
            add_squares(x, count, sums + col, !by_columns, &largest);
        }
    }
    for (int64_t col = 0; col < a.cols; col++)
        if (sums[col] > c->limit)
            raise_to(c->last_beyond, index * SHARE_COLS + col);
    raise_to(c->size, (int64_t)(largest & INT64_MAX));
}

enum status entries_check(struct view a, int64_t limit, int64_t *size,
                          const struct settings *settings)
{
    _Atomic int64_t largest = 0, last_beyond = -1;
    atomic_bool is_whole = true;
    const struct checking c = {a, (uint64_t)limit, &largest, &last_beyond, &is_whole};
    pass_run(&(struct pass){"squares", check_share, &c, divide_up(a.cols, SHARE_COLS),
                            (double)(a.rows * a.cols * (int64_t)sizeof(int64_t)), NULL},
             settings);
    *size = largest;
    return !is_whole         ? entries_not_whole()
           : last_beyond < 0 ? OK
                             : result_too_large(last_beyond, limit);
}
