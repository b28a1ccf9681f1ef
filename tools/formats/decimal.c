/*
 * Rounds digits · 10^exponent correctly with one floating-point operation (Clinger) or one integer
 * product (after Eisel and Lemire), and gives up where these cannot be sure.
 */
#include "tools/formats/decimal.h"

#include "tools/formats/powers.h"

#include <float.h>

enum {
    MOST_DIGITS = 19, /* that always fit in 64 bits */
    MOST_EXACT_POWER = 22,
    /*
     * In units of the product's last bit, how far it can be below the truth: 1 each for the cut
     * power and the cut product, and 2^64 / 10^18 more for cut digits.
     */
    SLACK = 3,
    SLACK_OF_CUT_DIGITS = SLACK + 19,
};

static const uint64_t each_byte = UINT64_MAX / 0xFF;
static const double signs[] = {1, -1};

static inline bool round_product(uint64_t digits, int64_t exponent, uint64_t slack, double *value)
{
    if (exponent < -MOST_POWER || exponent > MOST_POWER)
        return false;
    const struct power power = powers_of_ten[MOST_POWER + exponent];
    const int zeros = __builtin_clzll(digits);
    const uint64_t product = high_product(digits << zeros, power.bits);

    /* The product has 63 or 64 bits, of which a double keeps 53. */
    const int spare = 63 - DBL_MANT_DIG + (int)(product >> 63);
    const uint64_t half = (uint64_t)1 << (spare - 1), rest = product & (2 * half - 1);
    const int biased = power.shift + 64 - zeros + spare + DBL_MANT_DIG + DBL_MAX_EXP - 2;
    if (half - rest <= slack || biased < 1 || biased >= 2 * DBL_MAX_EXP - 2)
        return false;
    /* The leading bit adds 1 to the exponent, and a carry from rounding adds another. */
    const uint64_t bits =
        ((uint64_t)(biased - 1) << (DBL_MANT_DIG - 1)) + (product >> spare) + (rest > half);
    memcpy(value, &bits, sizeof bits);
    return true;
}

/* Eight bytes from 0 to 9, the first lowest, as a number: sums of pairs, of fours, and of all. */
static inline uint64_t join_digits(uint64_t v)
{
    v = (v * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
    v = (v * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
    return (v * ((uint64_t)10000 << 32 | 1)) >> 32;
}

/* Eight bytes of text, the first lowest, in which digits have become their values. */
static inline bool load_word(const char *at, const char *end, uint64_t *word)
{
    if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || end - at < 8)
        return false;
    memcpy(word, at, sizeof *word);
    *word ^= '0' * each_byte;
    return true;
}

/* Its lowest set bit is in the word's first byte that is no digit. */
static inline uint64_t other_bytes(uint64_t word)
{
    return (word | (word + 6 * each_byte)) & 0xF0 * each_byte;
}

/*
 * Takes up to eight digits at a time, since a loop's end would be mispredicted wherever lengths
 * vary. The sum wraps if there are more than MOST_DIGITS.
 */
static inline const char *add_digits(const char *at, const char *end, uint64_t *sum)
{
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    for (uint64_t v; load_word(at, end, &v); at += 8) {
        const uint64_t others = other_bytes(v);
        if (others) {
            const unsigned count = (unsigned)__builtin_ctzll(others) / 8;
            *sum = *sum * tens[count] + join_digits(v << 8 << (56 - 8 * count));
            return at + count;
        }
        *sum = *sum * 100000000 + join_digits(v);
    }
    for (; is_digit(*at); at++)
        *sum = *sum * 10 + (uint64_t)(*at - '0');
    return at;
}

/* Sums the first MOST_DIGITS digits after any leading zeros, and counts those that are left. */
static inline int64_t cut_digits(const char *at, const char *end, uint64_t *sum)
{
    int64_t count = 0;
    for (*sum = 0; at < end; at++)
        if (is_digit(*at) && (count > 0 || *at != '0') && count++ < MOST_DIGITS)
            *sum = *sum * 10 + (uint64_t)(*at - '0');
    return count > MOST_DIGITS ? count - MOST_DIGITS : 0;
}

/* Reads what follows an e. */
static inline const char *add_exponent(const char *at, int64_t *exponent)
{
    const bool negative = *at == '-';
    const char *first = at + (negative || *at == '+');
    uint64_t size = 0;
    at = add_digits(first, first, &size);
    if (at == first || at - first > 9)
        return NULL;
    *exponent += negative ? -(int64_t)size : (int64_t)size;
    return at;
}

static inline __attribute__((always_inline)) const char *scan(struct span text, char mark,
                                                              double *value)
{
    static const double exact[MOST_EXACT_POWER + 1] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

    /* Signs come at random, so a branch on them would often be mispredicted. */
    const bool negative = *text.begin == '-';
    const char *first = text.begin + (negative | (*text.begin == '+'));
    uint64_t digits = 0;
    const char *at = add_digits(first, text.end, &digits);
    int64_t count = at - first, exponent = 0;
    if (*at == mark && at < text.end) {
        const char *fraction = at + 1;
        at = add_digits(fraction, text.end, &digits);
        if (at == fraction && mark == ',')
            return NULL;
        exponent = fraction - at;
        count -= exponent;
    }
    if (count == 0)
        return NULL;
    const int64_t cut = count > MOST_DIGITS ? cut_digits(first, at, &digits) : 0;
    exponent += cut;
    if ((*at | ' ') == 'e' && !(at = add_exponent(at + 1, &exponent)))
        return NULL;

    double size = 0;
    if (FLT_EVAL_METHOD == 0 && count <= DBL_DIG && exponent >= -MOST_EXACT_POWER &&
        exponent <= MOST_EXACT_POWER)
        size = exponent < 0 ? (double)(int64_t)digits / exact[-exponent]
                            : (double)(int64_t)digits * exact[exponent];
    else if (digits && !round_product(digits, exponent, cut ? SLACK_OF_CUT_DIGITS : SLACK, &size))
        return NULL;
    *value = size * signs[negative];
    return at;
}

const char *scan_decimal(struct span text, char mark, double *value)
{
    return scan(text, mark, value);
}

/* Short whole numbers are the most cells that a megabyte can hold, and need little of scan(). */
static inline int64_t scan_wholes(struct span *row, char delimiter, int64_t most, double *values)
{
    const char *at = row->begin;
    int64_t count = 0;
    for (uint64_t v; count < most && load_word(at, row->end, &v); count++) {
        const unsigned negative = *at == '-';
        v ^= negative * (uint64_t)('-' ^ '0'); /* a leading zero */
        const unsigned length = (unsigned)__builtin_ctzll(other_bytes(v) | UINT64_C(1) << 63) / 8;
        if (length == negative || at[length] != delimiter)
            break;
        values[count] = (double)(int64_t)join_digits(v << (64 - 8 * length)) * signs[negative];
        at += length + 1;
    }
    row->begin = at;
    return count;
}

int64_t scan_decimals(struct span *row, char delimiter, char mark, int64_t most, double *values)
{
    int64_t count = scan_wholes(row, delimiter, most, values);
    const char *next = row->begin, *end = row->end;
    const char bare_mark = (char)(mark == delimiter ? 0 : mark);
    while (count < most) {
        const char *at = next;
        while (*at == ' ')
            at++;
        if (*at == '"') {
            at = scan_decimal((struct span){at + 1, end}, mark, values + count);
            at = at && *at == '"' ? at + 1 : NULL;
        } else {
            at = scan((struct span){at, end}, bare_mark, values + count);
        }
        if (!at || (*at != delimiter && at != end))
            break;
        count++;
        next = at + 1;
        if (at == end)
            break;
    }
    row->begin = next;
    return count;
}
