/*
 * What the file of an instruction set starts from. Before it includes simd_kernels.inc it defines:
 *
 *   SIMD, SIMD_NAME, FMA     its target attribute, its functions' names, and its FMA's mnemonic
 *   vec and the block sizes  LANES, PANEL_COLS, and the strips and depth of each kernel
 *   vec_all, vec_fma, vec_transpose
 *   vec_zip, vec_unzip       which interleave a struct pair of vectors, and undo that
 *   lanes_between(from, to)  a lane_mask of lanes `from` to `to` − 1, which may lie outside
 *   vec_load, vec_store      which touch no memory outside a mask; it reads as zero
 */
#ifndef STARATA_KERNELS_SIMD_H
#define STARATA_KERNELS_SIMD_H

#include "codelets/kernels/kernel.h"
#include "codelets/kernels/micro.h"

#define SIMD_INLINE SIMD __attribute__((always_inline)) inline

/* Marks a loop over an array that must live in registers, which takes unrolling it in full. */
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

#endif
