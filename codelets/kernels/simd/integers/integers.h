/*
 * What an integer kernel's file starts from. It is compiled for each value of SUM_BITS that it has
 * an instruction for. Before it includes integers.inc it defines:
 *
 *   SIMD, NAME, MICRO_NAME   its target attribute, and its names for people and for the linker
 *   vec and the block sizes  as in simd.h
 *   HAS_SHORT_SUMS           as in struct micro_kernel
 *   vec_accumulate           adds the products of the entries of x and y to their lane of `sum`
 *   vec_widened              makes each lane of such sums one 32-bit integer
 *   vec_of_bytes             loads a byte for each lane; vec_of_digits one for each entry
 *   vec_zip, vec_stream      as in simd.h
 */
#ifndef STARATA_KERNELS_SIMD_INTEGERS_INTEGERS_H
#define STARATA_KERNELS_SIMD_INTEGERS_INTEGERS_H

#include "codelets/kernels/simd/simd.h"

#include <string.h>

/* To the loops that they share with floats, a lane is one number, which wraps. */
typedef uint32_t real, real_bits;

#if SUM_BITS == 8
typedef uint8_t digit;
#define TYPED(name) name##_8
#define SUM_NAME "int8"
#elif SUM_BITS == 16
typedef uint16_t digit;
#define TYPED(name) name##_16
#define SUM_NAME "int16"
#else
#error "SUM_BITS must be 8 or 16"
#endif

enum { DIGITS = 32 / SUM_BITS };

/* A lane with a 1 for each of its entries. */
#define ONES (UINT32_MAX / (digit)-1)

#endif
