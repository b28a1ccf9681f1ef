/* The AVX-512 kernels: this file gives the vector operations, the included bodies the loops. */
#include "codelets/kernels/matrix/real.h"
#include "codelets/kernels/simd/simd.h"

#include <immintrin.h>

#define SIMD __attribute__((target("avx512f")))
#define SIMD_NAME(name) TYPED(avx512_##name)

typedef real vec __attribute__((vector_size(64)));

struct pair {
    vec x, y;
};

#if REAL_BITS == 32
typedef __mmask16 lane_mask;
#define OP(name) _mm512_##name##_ps
#define FMA "vfmadd231ps"
#define ZIP_INDEX(h)                                                                               \
    _mm512_add_epi32(_mm512_set1_epi32(h),                                                         \
                     _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23))
#define UNZIP_INDEX(odd)                                                                           \
    _mm512_add_epi32(_mm512_set1_epi32(odd),                                                       \
                     _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30))
#else
typedef __mmask8 lane_mask;
#define OP(name) _mm512_##name##_pd
#define FMA "vfmadd231pd"
#define ZIP_INDEX(h)                                                                               \
    _mm512_add_epi64(_mm512_set1_epi64(h), _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11))
#define UNZIP_INDEX(odd)                                                                           \
    _mm512_add_epi64(_mm512_set1_epi64(odd), _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14))
#endif

enum {
    LANES = sizeof(vec) / sizeof(real),
    NR = 8,
    /* 24 sums, 3 vectors of A and a broadcast: 28 of the 32 registers. */
    PLAIN_MR = 3,
    PLAIN_KC = 504,
    PLAIN_UNROLL = 4,
    /* 16 sums, 6 vectors of A, 3 broadcasts and 2 temporaries. */
    PAIRED_MR = 2,
    PAIRED_KC = 480,
    PAIRED_UNROLL = 6,
    /* A pair and a plain row take two additions and two FMAs: a turn for each pipe. */
    PAIR_PERIOD = 3,
};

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
    return (lane_mask)bits_between(from, to, LANES);
}

static SIMD_INLINE vec vec_load(const real *from, lane_mask mask)
{
    return OP(maskz_loadu)(mask, from);
}

static SIMD_INLINE void vec_store(real *to, lane_mask mask, vec x)
{
    OP(mask_storeu)(to, mask, x);
}

static SIMD_INLINE void vec_stream(vec *to, vec x)
{
    OP(stream)((real *)to, x);
}

static SIMD_INLINE struct pair vec_zip(struct pair p)
{
    return (struct pair){OP(permutex2var)(p.x, ZIP_INDEX(0), p.y),
                         OP(permutex2var)(p.x, ZIP_INDEX(LANES / 2), p.y)};
}

static SIMD_INLINE struct pair vec_unzip(struct pair p)
{
    return (struct pair){OP(permutex2var)(p.x, UNZIP_INDEX(0), p.y),
                         OP(permutex2var)(p.x, UNZIP_INDEX(1), p.y)};
}

#include "codelets/kernels/simd/transpose.inc"

#include "codelets/kernels/simd/kernels.inc"
