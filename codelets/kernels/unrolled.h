/* Marks a loop over an array that must live in registers, which takes unrolling it in full. */
#ifndef STARATA_KERNELS_UNROLLED_H
#define STARATA_KERNELS_UNROLLED_H

#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

#endif
