/* The AVX-512 kernels: this file gives the vector operations, the included bodies the loops. */
#include "codelets/kernels/kernel.h"
#include "codelets/kernels/micro.h"

#include <immintrin.h>

#define SIMD __attribute__((target("avx512f")))
#define SIMD_INLINE SIMD __attribute__((always_inline)) inline

typedef real vec __attribute__((vector_size(64)));

#if REAL_BITS == 32
typedef __mmask16 lane_mask;
#define OP(name) _mm512_##name##_ps
#define FMA "vfmadd231ps"
#define ZIP_INDEX(h)                                                                               \
    _mm512_add_epi32(_mm512_set1_epi32(h),                                                         \
                     _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23))
#else
typedef __mmask8 lane_mask;
#define OP(name) _mm512_##name##_pd
#define FMA "vfmadd231pd"
#define ZIP_INDEX(h)                                                                               \
    _mm512_add_epi64(_mm512_set1_epi64(h), _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11))
#endif

#ifndef KC
#define KC 384
#endif
enum {
    LANES = sizeof(vec) / sizeof(real),
    PANEL_COLS = 8,
    /* 24 sums, 3 vectors of A and a broadcast: 28 of the 32 registers. */
    PLAIN_STRIPS = 3,
    PLAIN_DEPTH = KC,
    /* 16 sums, 6 vectors of A, 3 broadcasts and 2 temporaries. */
    PAIRED_STRIPS = 2,
    PAIRED_DEPTH = 480,
};

static SIMD_INLINE vec vec_all(real x)
{
    return OP(set1)(x);
}

static SIMD_INLINE vec vec_fma(vec x, vec y, vec sum)
{
    return OP(fmadd)(x, y, sum);
}

/* x·y + sum in sum's own register. Left to itself, GCC rotates the micro-tile and spills it. */
static SIMD_INLINE vec vec_accumulate(vec x, vec y, vec sum)
{
    __asm__ volatile(FMA " %2, %1, %0" : "+v"(sum) : "v"(x), "v"(y));
    return sum;
}

/* Lanes `from` to `to` − 1; either may lie outside the vector. */
static SIMD_INLINE lane_mask lanes_between(int64_t from, int64_t to)
{
    const unsigned below_to = (1U << min64(max64(to, 0), LANES)) - 1;
    const unsigned below_from = (1U << min64(max64(from, 0), LANES)) - 1;
    return (lane_mask)(below_to & ~below_from);
}

/* Memory outside the mask is not touched, and reads as zero. */
static SIMD_INLINE vec vec_load(const real *from, lane_mask mask)
{
    return OP(maskz_loadu)(mask, from);
}

static SIMD_INLINE void vec_store(real *to, lane_mask mask, vec x)
{
    OP(mask_storeu)(to, mask, x);
}

#include "codelets/kernels/unrolled.h"

/* Interleaving the first half of the rows with the second, log₂ LANES times, transposes. */
static SIMD_INLINE void vec_transpose(vec square[LANES])
{
    UNROLLED
    for (int round = 0; round < __builtin_ctz(LANES); round++) {
        vec zipped[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++)
            zipped[i] = OP(permutex2var)(square[i / 2], ZIP_INDEX(i % 2 ? LANES / 2 : 0),
                                         square[i / 2 + LANES / 2]);
        UNROLLED
        for (int i = 0; i < LANES; i++)
            square[i] = zipped[i];
    }
}

#include "codelets/kernels/simd_multiply.inc"
#include "codelets/kernels/simd_pack.inc"
#include "codelets/kernels/simd_store.inc"

void TYPED(avx512_plain)(const struct product *product, const struct workspace *workspace)
{
    static const struct micro_kernel micro = {
        LANES, PANEL_COLS, PLAIN_STRIPS,   PLAIN_UNROLL, PLAIN_DEPTH,
        pack,  NULL,       multiply_plain, store,
    };
    TYPED(fused_multiply)(&micro, product, workspace);
}

void TYPED(avx512_paired)(const struct product *product, const struct workspace *workspace)
{
    static const struct micro_kernel micro = {
        LANES, PANEL_COLS,    PAIRED_STRIPS,   PAIRED_UNROLL, PAIRED_DEPTH,
        pack,  correct_pairs, multiply_paired, store,
    };
    TYPED(fused_multiply)(&micro, product, workspace);
}
