/*
 * Reduction is delayed for as many rows as a double can add up exactly. Large entries are split
 * as x = low + B·high, and by Karatsuba's identity their product takes three of the same form:
 *
 *   XᵀX = (1 − B)·lowᵀlow + (B² − B)·highᵀhigh + B·(low + high)ᵀ(low + high)
 *
 * With no modulus the total is kept modulo 2⁶⁴, which is right since the result fits.
 */
#include "lib/exact/limbs.h"

#include "codelets/kernels/packing/exact.h"
#include "lib/exact/bytes.h"
#include "lib/exact/entries.h"
#include "runtime/driver/driver.h"
#include "runtime/driver/pass.h"

#include <math.h>
#include <string.h>

enum {
    BASE = 1 << 16,
    /* Blocks of fewer rows lose more to their reductions than three products would cost. */
    LEAST_ROWS = 512,
    /* Up to so many rows, a longer block is worth more than a level. */
    AMPLE_ROWS = 4096,
    /* A block has as many rows as columns, or else these rows or entries. */
    LONG_ROWS = 8192,
    LONG_ENTRIES = 1 << 22,
    BAND = 32, /* the columns of a share */
};

enum limb { LIMB_ALL, LIMB_LOW, LIMB_HIGH, LIMB_BOTH };

static const int64_t weights[] = {1, 1 - BASE, (int64_t)BASE *BASE - BASE, BASE};

/* One product, of a limb of a block. */
struct term {
    const struct wide_product *p;
    enum limb limb;
    struct view copy;
    struct view sums; /* doubles */
    int64_t *totals;  /* of the terms before it, column by column of the triangle */
    bool is_first, is_last;
};

static bool copy_segment(void *state, const void *from, int64_t at, int64_t count)
{
    const struct term t = *(const struct term *)state;
    int64_t x[MOST_IN_SEGMENT];
    if (!entries_read(from, t.p->a.precision, count, t.p->modulus, x))
        return false;
    for (int64_t i = 0; t.limb != LIMB_ALL && i < count; i++) {
        const int64_t low = ((x[i] + BASE / 2) & (BASE - 1)) - BASE / 2, high = (x[i] - low) / BASE;
        x[i] = t.limb == LIMB_LOW ? low : t.limb == LIMB_HIGH ? high : low + high;
    }
    for (int64_t i = 0; is_byte(t.copy.precision) && i < count; i++)
        ((int8_t *)t.copy.data)[at + i] = (int8_t)x[i];
    for (int64_t i = 0; !is_byte(t.copy.precision) && i < count; i++)
        ((float *)t.copy.data)[at + i] = (float)x[i];
    return true;
}

/* From 0 on, for a quotient below 2⁵³. A division would take ten times as long on some CPUs. */
static int64_t residue(int64_t x, int64_t modulus, double inverse)
{
    x -= (int64_t)((double)x * inverse) * modulus;
    x += -(int64_t)(x < 0) & modulus;
    return (uint64_t)x < (uint64_t)modulus ? x : (x % modulus + modulus) % modulus;
}

static void add_band(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    const struct term t = *(const struct term *)state;
    const struct view c = t.p->c;
    const int64_t n = c.cols, modulus = t.p->modulus;
    const int64_t weight = modulus ? weights[t.limb] % modulus : weights[t.limb];
    const double inverse = 1 / (double)max64(modulus, 1);
    for (int64_t col = index * BAND; col < min64((index + 1) * BAND, n); col++) {
        const int64_t start = col * (2 * n - col - 1) / 2;
        for (int64_t row = col; row < n; row++) {
            double sum = 0; /* C may be in its place */
            memcpy(&sum, (const double *)t.sums.data + col * t.sums.cs + row, sizeof sum);
            int64_t x = modulus ? residue((int64_t)sum, modulus, inverse) : (int64_t)sum;
            x = (int64_t)((uint64_t)x * (uint64_t)weight +
                          (t.is_first ? 0 : (uint64_t)t.totals[start + row]));
            x = modulus && !(t.is_first && t.is_last) ? residue(x, modulus, inverse) : x;
            if (t.is_last)
                result_set(&c, col * c.cs + row, x);
            else
                t.totals[start + row] = x;
        }
    }
}

/* Floats hold a limb in half the memory, and become doubles as they are packed. */
static enum status multiply_floats(const struct term *t, struct range range,
                                   const struct settings *settings)
{
    const struct view a = t->copy;
    struct problem p = {
        .name = t->p->name,
        .types = floating_types(PRECISION_DOUBLE),
        .size = {a.rows, a.cols, a.cols},
        .triangle = true,
        .b_is_a = true,
        .factors.alpha = 1,
        .array = {a, a, t->sums},
        .conversion = &(struct conversion){a, .to = PRECISION_DOUBLE},
    };
    p.types.scales = false;
    p.types.range = range;
    return driver_run(&p, settings, NULL);
}

static enum status add_term(struct term *t, struct view block, struct range range,
                            const struct settings *settings)
{
    if (!t->p->are_bytes && !entries_visit("limbs", block, copy_segment, t, settings))
        return entries_not_whole();
    const enum status status = is_byte(t->copy.precision)
                                   ? bytes_multiply(t->p->name, t->copy, range, t->sums,
                                                    (struct factors){.alpha = 1}, settings)
                                   : multiply_floats(t, range, settings);
    const int64_t n = block.cols;
    if (status == OK)
        pass_run(&(struct pass){"reduce", add_band, t, divide_up(n, BAND),
                                (double)(n * n) * sizeof(double), NULL},
                 settings);
    return status;
}

/* The rows whose sums stay exact at so many levels. */
static double exact_rows(int64_t size, int levels)
{
    return floor(0x1p53 / exact_growth(levels) / (double)size / (double)size);
}

static int64_t block_rows(struct view a, int64_t size)
{
    const double exact =
        fmax(exact_rows(size, MAX_INNER_LEVELS), fmin(exact_rows(size, 0), AMPLE_ROWS));
    const int64_t ample = max64(max64(a.cols, LONG_ROWS), LONG_ENTRIES / a.cols);
    return even_piece(a.rows, (int64_t)fmin(exact, (double)ample), 1);
}

enum status limbs_multiply(const struct wide_product *p, const struct settings *settings)
{
    const struct view a = p->a, c = p->c;
    const bool are_bytes = p->are_bytes;
    const struct range residues = {(int32_t) - (p->modulus / 2), (int32_t)(p->modulus - 1) / 2};
    const bool takes_bytes = are_bytes || (p->modulus && p->modulus <= UINT8_MAX + 1 &&
                                           bytes_beat_doubles(residues, settings));
    const bool splits = !takes_bytes && exact_rows(max64(p->size, 1), 0) < LEAST_ROWS;
    const int32_t size = (int32_t)(splits ? BASE / 2 + p->size / BASE + 1 : max64(p->size, 1));
    const struct range range = are_bytes     ? p->range
                               : takes_bytes ? residues
                                             : (struct range){-size, size};
    const enum precision type = takes_bytes ? PRECISION_INT8 : PRECISION_SINGLE;
    const int64_t rows = takes_bytes ? a.rows : block_rows(a, size), n = a.cols;
    const bool is_one = !splits && rows == a.rows;
    const bool in_place = is_one && element_size(c.precision) == sizeof(double);

    struct workspace copy = {0}, sums = {0};
    const int64_t words = in_place ? 0 : n * n + (is_one ? 0 : n * (n + 1) / 2);
    enum status status = OK;
    if (!workspace_take(&copy, FOR_OPERAND,
                        are_bytes ? 0 : (size_t)(rows * n * element_size(type))) ||
        !workspace_take(&sums, FOR_MESSAGES, (size_t)words * sizeof(double)))
        status = FAIL(NO_MEMORY, "no memory for the limbs and their product");
    struct term t = {p,
                     .sums = view_of(in_place ? c.data : sums.data, PRECISION_DOUBLE, n, n,
                                     in_place ? c.cs : n, true),
                     .totals = is_one || status != OK ? NULL : (int64_t *)sums.data + n * n,
                     .is_first = true};
    const enum limb first = splits ? LIMB_LOW : LIMB_ALL, last = splits ? LIMB_BOTH : LIMB_ALL;
    for (int64_t row = 0; status == OK && row < a.rows; row += rows) {
        const struct view block = view_window(a, row, 0, rows, n);
        t.copy = are_bytes ? block : entries_copy(block, copy.data, type);
        for (t.limb = first; status == OK && t.limb <= last; t.limb++, t.is_first = false) {
            t.is_last = t.limb == last && row + rows >= a.rows;
            status = add_term(&t, block, range, settings);
        }
    }
    driver_give_back(&copy);
    driver_give_back(&sums);
    return status;
}
