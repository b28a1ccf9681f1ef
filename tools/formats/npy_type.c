/* Turns NumPy's numbers into this machine's floats and doubles. */
#include "tools/formats/npy_type.h"

#include <byteswap.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* A sign, 5 bits of exponent and 10 of fraction. */
static double from_half(uint16_t bits)
{
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                        : exponent     ? (1024 + fraction) * 0x1p-25 * (1 << exponent)
                                       : fraction * 0x1p-24;
    return bits >> 15 ? -size : size;
}

/* The bytes may lie anywhere, so each number is copied out of them. */
#define WIDEN(name, type, value)                                                                   \
    static bool name(const char *bytes, size_t count, double *out)                                 \
    {                                                                                              \
        for (size_t i = 0; i < count; i++) {                                                       \
            type x;                                                                                \
            memcpy(&x, bytes + i * sizeof x, sizeof x);                                            \
            out[i] = (double)(value);                                                              \
        }                                                                                          \
        return true;                                                                               \
    }

WIDEN(widen_b1, uint8_t, x != 0)
WIDEN(widen_i1, int8_t, x)
WIDEN(widen_i2, int16_t, x)
WIDEN(widen_i4, int32_t, x)
WIDEN(widen_i8, int64_t, x)
WIDEN(widen_u1, uint8_t, x)
WIDEN(widen_u2, uint16_t, x)
WIDEN(widen_u4, uint32_t, x)
WIDEN(widen_u8, uint64_t, x)
WIDEN(widen_f2, uint16_t, from_half(x))

/* The file does not say how its long doubles are laid out. Like NumPy, we assume this machine's. */
static bool round_long(const char *bytes, size_t count, double *out)
{
    for (size_t i = 0; i < count; i++) {
        long double x;
        memcpy(&x, bytes + i * sizeof x, sizeof x);
        out[i] = (double)x;
        if ((isinf(out[i]) && isfinite(x)) || (out[i] == 0 && x != 0))
            return false;
    }
    return true;
}

bool find_npy_type(const char *name, struct npy_type *type)
{
    static const struct {
        char kind;
        size_t size;
        bool (*widen)(const char *, size_t, double *);
    } known[] = {
        {'b', 1, widen_b1},
        {'i', 1, widen_i1},
        {'i', 2, widen_i2},
        {'i', 4, widen_i4},
        {'i', 8, widen_i8},
        {'u', 1, widen_u1},
        {'u', 2, widen_u2},
        {'u', 4, widen_u4},
        {'u', 8, widen_u8},
        {'f', 2, widen_f2},
        {'f', 4, NULL},
        {'f', 8, NULL},
        {'c', 4, NULL},
        {'c', 8, NULL},
        {'f', sizeof(long double), round_long},
        {'c', sizeof(long double), round_long},
    };
    if (!*name || !strchr("<>|=", *name))
        return false;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        const size_t size = known[i].size;
        const bool swapped = size > 1 && *name == (HOST_IS_BIG_ENDIAN ? '<' : '>');
        *type = (struct npy_type){
            .size = size,
            .is_complex = known[i].kind == 'c',
            .single = !known[i].widen && size == sizeof(float),
            .native = !known[i].widen && !swapped,
            .swapped = swapped,
            .widen = known[i].widen,
            .bytes = size > 1               ? NO_BYTES
                     : known[i].kind == 'i' ? SIGNED_BYTES
                     : known[i].kind == 'u' ? UNSIGNED_BYTES
                                            : BOOLEANS,
        };
        char spelling[32];
        snprintf(spelling, sizeof spelling, "%c%zu", known[i].kind, npy_entry_size(type));
        if (strcmp(name + 1, spelling) == 0)
            return *name != '|' || size == 1;
    }
    return false;
}

static void swap_bytes(char *bytes, size_t count, size_t size)
{
    for (char *number = bytes; number < bytes + count * size; number += size)
        if (size == sizeof(uint64_t)) {
            uint64_t bits;
            memcpy(&bits, number, sizeof bits);
            memcpy(number, &(uint64_t){bswap_64(bits)}, sizeof bits);
        } else {
            for (char *low = number, *high = number + size - 1; low < high; low++, high--) {
                const char byte = *low;
                *low = *high;
                *high = byte;
            }
        }
}

bool convert_entries(const struct npy_type *type, char *bytes, size_t count, void *out)
{
    const size_t numbers = type->is_complex ? 2 * count : count;
    if (type->swapped)
        swap_bytes(bytes, numbers, type->size);
    if (type->widen)
        return type->widen(bytes, numbers, out);
    memcpy(out, bytes, numbers * type->size);
    return true;
}
