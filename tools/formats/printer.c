/*
 * Finds a number's digits with one product by a power of ten, which also shows whether fewer digits
 * read back. printf does the few for which that product cannot be sure.
 */
#include "tools/formats/printer.h"

#include "tools/formats/powers.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FRACTION_BITS = 52,     /* leave room for three digits before the point */
    SLACK = 256,            /* in the fraction's last bit: far more than the product's error */
    MOST_EXACT_POWER = 27,  /* 5^q fits in 64 bits */
    LEAST_SURE_POWER = -12, /* 10^q is more than SLACK */
};

static const struct type {
    int bits;
    int few, all;   /* the digits that the type always keeps, and those that always give it back */
    uint64_t step;  /* 10^(all - few) */
    uint64_t limit; /* 10^all */
    double least;   /* normal number */
    double wholes;  /* 10^few */
} types[] = {
    {DBL_MANT_DIG, DBL_DIG, DBL_DECIMAL_DIG, 100, 100000000000000000, DBL_MIN, 1e15},
    {FLT_MANT_DIG, FLT_DIG, FLT_DECIMAL_DIG, 1000, 1000000000, FLT_MIN, 1e6},
};

/* A number times 10^q. The fraction and `reach`, half the gap to the next number, are fixed-point.
 */
struct scaled {
    uint64_t whole, fraction, reach;
    bool has_more; /* bits that the fraction lacks */
};

/* The number is significand · 2^exponent, with the significand's top bit set. */
static inline struct scaled scale(uint64_t significand, int exponent, int q, const struct type *t)
{
    const struct power *power = &powers_of_ten[MOST_POWER + q];
    const uint64_t carried = high_product(significand, power->low);
    const uint64_t low = significand * power->bits + carried;
    const uint64_t high = high_product(significand, power->bits) + (low < carried);
    const int point = -(exponent + power->shift) - 64; /* the bits of `high` after it */
    const uint64_t fraction = high << (64 - point) | low >> point;
    return (struct scaled){
        .whole = high >> point,
        .fraction = fraction >> (64 - FRACTION_BITS),
        .reach = power->bits >> (point + t->bits + 1 - FRACTION_BITS),
        .has_more = (fraction << FRACTION_BITS | low << (64 - point)) != 0,
    };
}

static inline bool is_near(uint64_t a, uint64_t b)
{
    return a - b + SLACK <= (uint64_t)2 * SLACK;
}

/* `digits` has t->all places, of which the first is worth 10^exponent and `precision` count. */
struct rounded {
    uint64_t digits;
    int exponent, precision;
};

/* For a positive normal number. Returns false where it is not sure. */
static inline bool round_real(double size, const struct type *t, struct rounded *r)
{
    const uint64_t top = UINT64_C(1) << 63, one = UINT64_C(1) << FRACTION_BITS;
    uint64_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    const uint64_t significand = bits << (64 - DBL_MANT_DIG) | top;
    const int binade = (int)(bits >> (DBL_MANT_DIG - 1)) - (DBL_MAX_EXP - 1);

    /* 78913 / 2^18 is log10(2). The estimate is right, or too low by one. */
    int q = t->all - 1 - (binade * 78913 >> 18);
    struct scaled s = scale(significand, binade - 63, q, t);
    if (s.whole >= t->limit)
        s = scale(significand, binade - 63, --q, t);
    r->exponent = t->all - 1 - q;

    /* Few digits read back if they are nearer to this number than to its neighbours. */
    const uint64_t rest = s.whole % t->step, below = rest * one + s.fraction;
    const bool up = 2 * rest >= t->step;
    const uint64_t distance = up ? t->step * one - below : below;
    const uint64_t reach = !up && significand == top ? s.reach / 2 : s.reach;
    bool few = distance < reach;
    if (is_near(distance, reach)) {
        /* Among whole numbers this is a tie, which goes to the even neighbour. */
        if (binade < t->bits || significand == top || q < LEAST_SURE_POWER)
            return false;
        few = !(significand >> (64 - t->bits) & 1);
    }

    r->precision = few ? t->few : t->all;
    if (few)
        r->digits = s.whole - rest + (up ? t->step : 0);
    else if (is_near(s.fraction, one / 2) && (q < 0 || q > MOST_EXACT_POWER))
        return false;
    else
        r->digits = s.whole + (s.fraction + (s.has_more | (s.whole & 1)) > one / 2);
    if (r->digits == t->limit) {
        r->digits /= 10;
        r->exponent++;
    }
    return true;
}

/* Writes the last `count` digits of a number. */
static inline char *put_digits(char *to, uint64_t number, int count)
{
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    char *at = to + count;
    for (; at - to >= 2; number /= 100)
        memcpy(at -= 2, pairs + 2 * (number % 100), 2);
    if (at > to)
        *to = (char)('0' + number % 10);
    return to + count;
}

static inline char *put_whole(char *to, uint64_t number)
{
    int count = 1;
    for (uint64_t limit = 10; number >= limit; limit *= 10)
        count++;
    return put_digits(to, number, count);
}

/* As %g lays digits out. Copies of a constant length are single moves. */
static inline char *put_rounded(char *to, struct rounded r, const struct type *t)
{
    char digits[2 * DBL_DECIMAL_DIG] = "";
    int count = t->all;
    put_digits(digits, r.digits, count);
    while (digits[count - 1] == '0')
        count--;

    const bool plain = r.exponent >= -4 && r.exponent < r.precision;
    if (plain && r.exponent < 0) {
        memcpy(to, "0.000", sizeof "0.000");
        memcpy(to + 1 - r.exponent, digits, DBL_DECIMAL_DIG);
        return to + 1 - r.exponent + count;
    }
    const int lead = plain ? r.exponent + 1 : 1;
    memcpy(to, digits, DBL_DECIMAL_DIG);
    to[lead] = '.';
    memcpy(to + lead + 1, digits + lead, DBL_DECIMAL_DIG - 1);
    to += count > lead ? count + 1 : lead;
    if (plain)
        return to;
    *to++ = 'e';
    *to++ = r.exponent < 0 ? '-' : '+';
    return put_digits(to, (uint64_t)abs(r.exponent), abs(r.exponent) < 100 ? 2 : 3);
}

static char *put_by_printf(char *to, double size, const struct type *t)
{
    const int length = sprintf(to, "%.*g", t->few, size);
    const double back = t->bits == FLT_MANT_DIG ? strtof(to, NULL) : strtod(to, NULL);
    return to + (back == size ? length : sprintf(to, "%.*g", t->all, size));
}

/* Each caller gives a constant type, which turns the divisions into products. */
static inline char *put_size(char *to, double size, const struct type *t)
{
    struct rounded r;
    if (size < t->wholes && size == (double)(int64_t)size)
        return put_whole(to, (uint64_t)(int64_t)size);
    if (isinf(size))
        return mempcpy(to, "inf", 3);
    return size >= t->least && round_real(size, t, &r) ? put_rounded(to, r, t)
                                                       : put_by_printf(to, size, t);
}

__attribute__((flatten)) char *format_real(char to[REAL_TEXT_SIZE], double value, bool single)
{
    /* printf would show a NaN's sign, which means nothing. */
    if (isnan(value))
        return mempcpy(to, "nan", 3);
    *to = '-';
    to += signbit(value) != 0;
    return single ? put_size(to, fabs(value), &types[1]) : put_size(to, fabs(value), &types[0]);
}
