/* Integers on the compiler's own vectors, of the 128 bits that every 64-bit CPU has. */
#include "codelets/kernels/simd/integers/integers.h"

#define SIMD
#define NAME "portable-" SUM_NAME
#define MICRO_NAME(form) TYPED(portable_##form)

typedef real vec __attribute__((vector_size(16)));
typedef int32_t signed_lanes __attribute__((vector_size(16)));
typedef uint16_t halves __attribute__((vector_size(16)));
typedef int16_t signed_halves __attribute__((vector_size(16)));

enum {
    LANES = sizeof(vec) / sizeof(real),
    NR = 4,
    PLAIN_MR = 2,
    PLAIN_KC = 384,
    PLAIN_UNROLL = 4,
    PAIRED_UNROLL = 4,
    PAIR_PERIOD = 4,
    HAS_SHORT_SUMS = SUM_BITS == 8,
};

static SIMD_INLINE vec low_half(vec x)
{
    return (vec)((signed_lanes)(x << 16) >> 16);
}

static SIMD_INLINE vec high_half(vec x)
{
    return (vec)((signed_lanes)x >> 16);
}

/* The compiler takes each operand apart once for the whole micro-tile. */
static SIMD_INLINE vec vec_accumulate(vec x, vec y, vec sum)
{
    if (SUM_BITS == 16)
        return sum + low_half(x) * low_half(y) + high_half(x) * high_half(y);
    const halves low = (halves)((signed_halves)((halves)y << 8) >> 8);
    const halves high = (halves)((signed_halves)y >> 8);
    return (vec)((halves)sum + ((halves)x & 0xff) * low + ((halves)x >> 8) * high);
}

static SIMD_INLINE vec vec_widened(vec sums)
{
    return HAS_SHORT_SUMS ? low_half(sums) + high_half(sums) : sums;
}

static SIMD_INLINE void vec_stream(vec *to, vec x)
{
    *to = x;
}

static SIMD_INLINE vec vec_of_bytes(const uint8_t *from)
{
    return (vec){from[0], from[1], from[2], from[3]};
}

static SIMD_INLINE vec vec_of_digits(const uint8_t *from)
{
    vec x = {0};
    UNROLLED
    for (int i = 0; i < LANES * DIGITS; i++)
        x[i / DIGITS] |= (real)from[i] << i % DIGITS * SUM_BITS;
    return x;
}

struct pair {
    vec x, y;
};

static SIMD_INLINE struct pair vec_zip(struct pair p)
{
    return (struct pair){{p.x[0], p.y[0], p.x[1], p.y[1]}, {p.x[2], p.y[2], p.x[3], p.y[3]}};
}

#include "codelets/kernels/simd/integers/integers.inc"
