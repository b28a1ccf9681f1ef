/* The AVX2 and FMA kernels: this file gives the vector operations, the included bodies the loops.
 */
#include "codelets/kernels/matrix/real.h"
#include "codelets/kernels/simd/simd.h"

#include <immintrin.h>

#define SIMD __attribute__((target("avx2,fma")))
#define SIMD_NAME(name) TYPED(avx2_##name)

typedef real vec __attribute__((vector_size(32)));

struct pair {
    vec x, y;
};

#if REAL_BITS == 32
typedef int32_t lane_index;
#define OP(name) _mm256_##name##_ps
#define FMA "vfmadd231ps"
#define LANE_NUMBERS 0, 1, 2, 3, 4, 5, 6, 7
#define EVEN_LANES 0x88
#define ODD_LANES 0xdd
#else
typedef int64_t lane_index;
#define OP(name) _mm256_##name##_pd
#define FMA "vfmadd231pd"
#define LANE_NUMBERS 0, 1, 2, 3
#define EVEN_LANES 0x0
#define ODD_LANES 0xf
#endif

typedef lane_index lane_indices __attribute__((vector_size(32)));

enum {
    LANES = sizeof(vec) / sizeof(real),
    NR = 4,
    /* 12 sums, 3 vectors of A and a broadcast: all 16 registers. */
    PLAIN_MR = 3,
    PLAIN_KC = 384,
    PLAIN_UNROLL = 12,
    /* 8 sums, 4 vectors of A, 2 broadcasts and 2 temporaries. */
    PAIRED_MR = 2,
    PAIRED_KC = 384,
    PAIRED_UNROLL = 12,
    /* The loads of a pair and two plain rows take as long as their FMAs. More pairs gain nothing.
     */
    PAIR_PERIOD = 4,
};

/* Masked moves are slow here, on AMD above all, so whole vectors avoid them. */
typedef struct {
    int64_t from, to;
} lane_mask;

static SIMD_INLINE vec vec_all(real x)
{
    return OP(set1)(x);
}

static SIMD_INLINE vec vec_fma(vec x, vec y, vec sum)
{
    return OP(fmadd)(x, y, sum);
}

static SIMD_INLINE lane_mask lanes_between(int64_t from, int64_t to)
{
    return (lane_mask){from, to};
}

static SIMD_INLINE __m256i mask_bits(lane_mask mask)
{
    const lane_indices lane = {LANE_NUMBERS};
    return (__m256i)((lane >= (lane_index)min64(max64(mask.from, 0), LANES)) &
                     (lane < (lane_index)min64(max64(mask.to, 0), LANES)));
}

static SIMD_INLINE vec vec_load(const real *from, lane_mask mask)
{
    if (mask.from <= 0 && mask.to >= LANES)
        return OP(loadu)(from);
    return OP(maskload)(from, mask_bits(mask));
}

static SIMD_INLINE void vec_store(real *to, lane_mask mask, vec x)
{
    if (mask.from <= 0 && mask.to >= LANES)
        OP(storeu)(to, x);
    else
        OP(maskstore)(to, mask_bits(mask), x);
}

static SIMD_INLINE void vec_stream(vec *to, vec x)
{
    OP(stream)((real *)to, x);
}

/* The low halves of both, then their high halves. */
static SIMD_INLINE struct pair swap_halves(vec x, vec y)
{
    return (struct pair){OP(permute2f128)(x, y, 0x20), OP(permute2f128)(x, y, 0x31)};
}

static SIMD_INLINE struct pair vec_zip(struct pair p)
{
    return swap_halves(OP(unpacklo)(p.x, p.y), OP(unpackhi)(p.x, p.y));
}

static SIMD_INLINE struct pair vec_unzip(struct pair p)
{
    p = swap_halves(p.x, p.y);
    return (struct pair){OP(shuffle)(p.x, p.y, EVEN_LANES), OP(shuffle)(p.x, p.y, ODD_LANES)};
}

/* Transposes the squares inside the 128-bit halves by interleaving, then swaps two of them. */
static SIMD_INLINE void vec_transpose(vec square[LANES])
{
    enum { HALF = LANES / 2 };
    UNROLLED
    for (int round = 0; round < __builtin_ctz(HALF); round++) {
        vec zipped[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++) {
            const vec *x = &square[i - i % HALF + i % HALF / 2];
            zipped[i] = i % 2 ? OP(unpackhi)(x[0], x[HALF / 2]) : OP(unpacklo)(x[0], x[HALF / 2]);
        }
        UNROLLED
        for (int i = 0; i < LANES; i++)
            square[i] = zipped[i];
    }
    UNROLLED
    for (int i = 0; i < HALF; i++) {
        const struct pair swapped = swap_halves(square[i], square[i + HALF]);
        square[i] = swapped.x;
        square[i + HALF] = swapped.y;
    }
}

#include "codelets/kernels/simd/kernels.inc"
