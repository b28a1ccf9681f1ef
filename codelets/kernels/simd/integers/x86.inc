/* The vector operations of the x86 integer kernels. The including file sets VECTOR_BITS and VNNI.
 */
#include <immintrin.h>

typedef real vec __attribute__((vector_size(VECTOR_BITS / 8)));

#if VECTOR_BITS == 512
#define SIMD __attribute__((target("avx512f,avx512bw")))
#define OP(name) _mm512_##name
#define WHOLE(name) _mm512_##name##_si512
#define ENCODING ""
typedef __m512i raw;
#else
#define SIMD __attribute__((target("avx2")))
#define OP(name) _mm256_##name
#define WHOLE(name) _mm256_##name##_si256
#define ENCODING "%{vex%} "
typedef __m256i raw;
#endif

enum {
    LANES = sizeof(vec) / sizeof(real),
    /* As for floats. But without VNNI the products need a register, and AVX2 has none to spare. */
    NR = LANES / 2,
    PLAIN_MR = VECTOR_BITS == 512 || VNNI ? 3 : 2,
    PLAIN_KC = VECTOR_BITS == 512 ? 504 : 384,
    PLAIN_UNROLL = VECTOR_BITS == 512 ? 4 : 12,
    PAIRED_MR = 2,
    PAIRED_KC = 480,
    PAIRED_UNROLL = 12 / (VECTOR_BITS / 256),
    PAIR_PERIOD = VECTOR_BITS == 512 ? 3 : 4,
    HAS_SHORT_SUMS = SUM_BITS == 8 && !VNNI,
};

/* In sum's own register. Left to itself, GCC rotates the micro-tile and spills it. */
static SIMD_INLINE vec vec_accumulate(vec x, vec y, vec sum)
{
#if VNNI
    __asm__ volatile(ENCODING "vpdpbusd %2, %1, %0" : "+v"(sum) : "v"(x), "v"(y));
#else
    vec products;
    if (SUM_BITS == 8)
        __asm__ volatile("vpmaddubsw %3, %2, %1\n vpaddw %1, %0, %0"
                         : "+v"(sum), "=&v"(products)
                         : "v"(x), "v"(y));
    else
        __asm__ volatile("vpmaddwd %3, %2, %1\n vpaddd %1, %0, %0"
                         : "+v"(sum), "=&v"(products)
                         : "v"(x), "v"(y));
#endif
    return sum;
}

static SIMD_INLINE vec vec_widened(vec sums)
{
    return HAS_SHORT_SUMS ? (vec)OP(madd_epi16)((raw)sums, OP(set1_epi16)(1)) : sums;
}

static SIMD_INLINE void vec_stream(vec *to, vec x)
{
    WHOLE(stream)((raw *)to, (raw)x);
}

#if VECTOR_BITS == 512
#define LOAD_QUARTER _mm_loadu_si128
#define LOAD_HALF _mm256_loadu_si256
#else
#define LOAD_QUARTER _mm_loadl_epi64
#define LOAD_HALF _mm_loadu_si128
#endif

static SIMD_INLINE vec vec_of_bytes(const void *from)
{
    return (vec)OP(cvtepu8_epi32)(LOAD_QUARTER(from));
}

static SIMD_INLINE vec vec_of_digits(const void *from)
{
    return (vec)(SUM_BITS == 8 ? WHOLE(loadu)(from) : OP(cvtepu8_epi16)(LOAD_HALF(from)));
}

struct pair {
    vec x, y;
};

static SIMD_INLINE struct pair vec_zip(struct pair p)
{
    const raw x = (raw)p.x, y = (raw)p.y;
#if VECTOR_BITS == 512
    const vec lanes = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
    return (struct pair){(vec)_mm512_permutex2var_epi32(x, (raw)lanes, y),
                         (vec)_mm512_permutex2var_epi32(x, (raw)(lanes + LANES / 2U), y)};
#else
    const raw first = _mm256_unpacklo_epi32(x, y), second = _mm256_unpackhi_epi32(x, y);
    return (struct pair){(vec)_mm256_permute2x128_si256(first, second, 0x20),
                         (vec)_mm256_permute2x128_si256(first, second, 0x31)};
#endif
}

#include "codelets/kernels/simd/integers/integers.inc"
