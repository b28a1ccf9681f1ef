/*
 * What the file of an instruction set starts from. For floats and doubles it includes real.h, and
 * before it includes kernels.inc it defines what follows. integers.h has the list for integers.
 *
 *   SIMD, SIMD_NAME, FMA     its target attribute, its kernels' names, and its FMA's mnemonic
 *   vec and the block sizes  LANES, NR, PAIR_PERIOD, and each kernel's MR, KC and unrolling
 *   vec_all, vec_fma, vec_transpose, and vec_stream, which stores past the caches
 *   vec_zip, vec_unzip       which interleave a struct pair of vectors, and undo that
 *   lanes_between(from, to)  a lane_mask of lanes `from` to `to` − 1, which may lie outside
 *   vec_load, vec_store      which touch no memory outside a mask; it reads as zero
 */
#ifndef STARATA_KERNELS_SIMD_SIMD_H
#define STARATA_KERNELS_SIMD_SIMD_H

#include "codelets/kernels/simd/kernel.h"

#define SIMD_INLINE SIMD __attribute__((always_inline)) inline

/* Marks a loop over an array that must live in registers, which takes unrolling it in full. */
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

/* The plain or the paired forms of what multiply.inc and sum.inc have. */
#define MICRO_FUNCTIONS(name, mr, paired)                                                          \
    static SIMD void multiply_##name(const struct panel_job *job)                                  \
    {                                                                                              \
        multiply_panel(*job, mr, paired);                                                          \
    }                                                                                              \
    static SIMD                                                                                    \
        __attribute__((unused)) void correct_##name(char *panel, int64_t depth, struct bias bias)  \
    {                                                                                              \
        correct((vec *)panel, depth, bias, paired);                                                \
    }                                                                                              \
    static SIMD void write_##name##_sums(const struct sum_job *job)                                \
    {                                                                                              \
        if (job->streams)                                                                          \
            stream_sums(job, paired);                                                              \
        else                                                                                       \
            store_sums(job, paired);                                                               \
    }

/* The last argument of __builtin_prefetch. */
enum { TO_L1 = 3, TO_L2 = 2 };

#endif
