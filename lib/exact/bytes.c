/* One pass checks the entries, finds their range and copies them. Most floats fail a sample first.
 */
#include "lib/exact/bytes.h"

#include "codelets/kernels/matrix/lanes.h"
#include "lib/exact/entries.h"
#include "runtime/driver/driver.h"
#include "runtime/driver/plan_input.h"

enum {
    /* With fewer columns the pass takes what bytes gain, and with fewer rows writing C does. */
    LEAST_COLS = 128,
    LEAST_ROWS = 128,
    /* Entries in a loop that compilers vectorise. */
    RUN = 64,
    /* It reads so many rows, so that a single column of fractions shows, and a stretch of others.
     */
    SAMPLED_LINES = 3,
    SAMPLED_ENTRIES = 64,
};

struct narrowing {
    enum precision precision;
    uint8_t *to; /* or NULL */
    _Atomic int64_t most, most_negated;
};

struct segment {
    struct narrowing *n;
    const void *from;
    int64_t at, count;
    bool *fits;
};

/*
 * Each gives x + 256 if x is whole and from −256 to 255, and otherwise 512 or more. Adding 1.5·2⁵²
 * leaves a double's whole part in its low bits, and unlike a cast it is defined for all.
 */
ALWAYS_INLINE uint64_t double_plus_256(double x)
{
    const double shift = 0x1.8p52, sum = x + shift;
    uint64_t bits = 0;
    memcpy(&bits, &sum, sizeof bits);
    return (bits - 0x4338000000000000U + 256) | -(uint64_t)(sum - shift != x);
}

ALWAYS_INLINE uint32_t float_plus_256(float x)
{
    const float shift = 0x1.8p23F, sum = x + shift;
    uint32_t bits = 0;
    memcpy(&bits, &sum, sizeof bits);
    return (bits - 0x4b400000U + 256) | -(uint32_t)(sum - shift != x);
}

/* An unsigned type's largest numbers would wrap. */
#define INTEGER_PLUS_256(type, x)                                                                  \
    (((uint64_t)(x) + 256) | ((type)-1 > 0 ? (uint64_t)(x) >> 9 << 9 : 0))

/* Sets so many of `x` to the entries plus 256, and returns whether all of those are under 512. */
ALWAYS_INLINE bool read_run(const void *restrict from, enum precision precision, int64_t count,
                            int16_t *restrict x)
{
#define READ_RUN(name, type, bits, value)                                                          \
    case name: {                                                                                   \
        bits all = 0;                                                                              \
        for (int64_t i = 0; i < count; i++) {                                                      \
            const type entry = ((const type *)from)[i];                                            \
            all |= (bits)(value);                                                                  \
            x[i] = (int16_t)(value);                                                               \
        }                                                                                          \
        return all < 512;                                                                          \
    }
#define READ_WIDE(name, type) READ_RUN(name, type, UNSIGNED(type), INTEGER_PLUS_256(type, entry))
#define UNSIGNED(type) __typeof__(__builtin_choose_expr(sizeof(type) > 4, (uint64_t)0, (uint32_t)0))
    switch (precision) {
        READ_RUN(PRECISION_DOUBLE, double, uint64_t, double_plus_256(entry))
        READ_RUN(PRECISION_SINGLE, float, uint32_t, float_plus_256(entry))
        READ_RUN(PRECISION_INT8, int8_t, uint16_t, entry + 256)
        READ_RUN(PRECISION_UINT8, uint8_t, uint16_t, entry + 256)
        WIDE_INTEGERS(READ_WIDE)
    default:
        return false;
    }
}

struct extremes {
    int16_t least[RUN], most[RUN];
};

ALWAYS_INLINE bool narrow_run(const void *from, enum precision precision, int64_t count,
                              struct extremes *restrict e, uint8_t *restrict to)
{
    int16_t x[RUN];
    const bool fits = read_run(from, precision, count, x);
    for (int64_t i = 0; i < count; i++) {
        e->least[i] = (int16_t)(x[i] < e->least[i] ? x[i] : e->least[i]);
        e->most[i] = (int16_t)(x[i] > e->most[i] ? x[i] : e->most[i]);
    }
    for (int64_t i = 0; !is_byte(precision) && i < count; i++)
        to[i] = (uint8_t)x[i];
    return fits;
}

ALWAYS_INLINE void narrow_typed(const struct segment s, enum precision precision)
{
    const int64_t size = element_size(precision);
    struct extremes e;
    for (int i = 0; i < RUN; i++)
        e.least[i] = e.most[i] = 256;
    bool fits = true;
    for (int64_t i = 0; i < s.count; i += RUN) {
        const char *from = (const char *)s.from + i * size;
        uint8_t *to = is_byte(precision) ? NULL : s.n->to + s.at + i;
        for (int64_t line = 0; line < RUN * size; line += CACHE_LINE)
            prefetch_past(from, LOOP_LEAD + line);
        fits &= i + RUN <= s.count ? narrow_run(from, precision, RUN, &e, to)
                                   : narrow_run(from, precision, s.count - i, &e, to);
    }
    int16_t least = 256, most = 256;
    for (int i = 0; i < RUN; i++) {
        least = (int16_t)(e.least[i] < least ? e.least[i] : least);
        most = (int16_t)(e.most[i] > most ? e.most[i] : most);
    }
    raise_to(&s.n->most, most - 256);
    raise_to(&s.n->most_negated, 256 - least);
    *s.fits = fits;
}

ALWAYS_INLINE void narrow_any(const struct segment *s)
{
#define NARROW(name, type)                                                                         \
    if (s->n->precision == (name))                                                                 \
        narrow_typed(*s, name);
    NARROW(PRECISION_DOUBLE, double)
    NARROW(PRECISION_SINGLE, float)
    NARROW(PRECISION_INT8, int8_t)
    NARROW(PRECISION_UINT8, uint8_t)
    WIDE_INTEGERS(NARROW)
}

WITH_WIDEST_VECTORS(narrow, struct segment, narrow_any)

static bool is_one_type(const struct narrowing *n)
{
    return n->most_negated == 0 || (n->most_negated <= -INT8_MIN && n->most <= INT8_MAX);
}

static bool narrow_segment(void *state, const void *from, int64_t at, int64_t count)
{
    bool fits = false;
    narrow(&(struct segment){state, from, at, count, &fits});
    return fits && is_one_type(state);
}

static bool entry_fits(struct view a, int64_t row, int64_t col)
{
    int16_t x;
    return read_run(view_at(a, row, col), a.precision, 1, &x);
}

static bool sample_fits(struct view a)
{
    for (int64_t i = 0; i < SAMPLED_ENTRIES; i++)
        if (!entry_fits(a, i * a.rows / SAMPLED_ENTRIES, i * a.cols / SAMPLED_ENTRIES))
            return false;
    for (int64_t i = 0; i < SAMPLED_LINES; i++)
        for (int64_t col = 0; col < a.cols; col++)
            if (!entry_fits(a, i * (a.rows - 1) / (SAMPLED_LINES - 1), col))
                return false;
    return true;
}

/* Portable vectors have no product of 16 bits that widens. */
bool bytes_beat_doubles(struct range range, const struct settings *settings)
{
    const struct kernel *kernel = kernel_of(settings);
    return kernel->id != KERNEL_BLAS ||
           kernel_integer_types(kernel, PRECISION_INT8, range, PRECISION_DOUBLE).sum ==
               PRECISION_INT8;
}

bool bytes_find(struct bytes *bytes, struct view a, const struct settings *settings)
{
    *bytes = (struct bytes){.a = a, byte_range(PRECISION_BOOL)};
    if (a.precision == PRECISION_BOOL || view_is_empty(a))
        return true;
    const bool copies = !is_byte(a.precision);
    if (copies &&
        (!sample_fits(a) || !workspace_take(&bytes->copy, FOR_OPERAND, (size_t)(a.rows * a.cols))))
        return false;
    struct narrowing n = {a.precision, (uint8_t *)bytes->copy.data, 0, 0};
    const bool fit = entries_visit("bytes", a, narrow_segment, &n, settings);
    bytes->range = (struct range){(int32_t)-n.most_negated, (int32_t)n.most};
    if (!fit || !bytes_beat_doubles(bytes->range, settings)) {
        bytes_free(bytes);
        return false;
    }
    if (copies)
        bytes->a = entries_copy(a, n.to, n.most_negated ? PRECISION_INT8 : PRECISION_UINT8);
    return true;
}

void bytes_free(struct bytes *bytes)
{
    driver_give_back(&bytes->copy);
}

/* The portable kernel may be no faster than a BLAS's floats. A budget has to leave half for the
 * levels. */
bool bytes_may_pay(struct view a, const struct settings *settings)
{
    const int64_t budget = settings->of[SETTING_MEMORY];
    return a.cols >= LEAST_COLS && a.rows >= LEAST_ROWS && !is_complex(a.precision) &&
           settings->of[SETTING_METHOD] == METHOD_AUTO && kernel_of(settings)->id != KERNEL_BLAS &&
           (!budget || a.rows * a.cols <= budget / 2);
}

enum status bytes_multiply(const char *name, struct view a, struct range range, struct view c,
                           struct factors factors, const struct settings *settings)
{
    const struct problem p = {
        .name = name,
        .types = kernel_integer_types(kernel_of(settings), a.precision, range, c.precision),
        .size = {a.rows, a.cols, a.cols},
        .triangle = true,
        .b_is_a = true,
        .factors = factors,
        .array = {a, a, c},
    };
    return driver_run(&p, settings, NULL);
}

enum status bytes_or_floats(const struct problem *p, const struct settings *settings)
{
    const struct view a = p->array[ROLE_A];
    struct bytes bytes;
    if (!p->b_is_a || !bytes_may_pay(a, settings) || p->is_weighted || p->comm ||
        !has_products(p) || !bytes_find(&bytes, a, settings))
        return driver_run(p, settings, NULL);
    struct settings rest = *settings;
    rest.of[SETTING_MEMORY] -= rest.of[SETTING_MEMORY] ? a.rows * a.cols : 0;
    struct problem own = *p;
    own.types =
        kernel_integer_types(kernel_of(settings), bytes.a.precision, bytes.range, p->types.out);
    own.array[ROLE_A] = own.array[ROLE_B] = bytes.a;
    const enum status status = driver_run(&own, &rest, NULL);
    bytes_free(&bytes);
    return status;
}
