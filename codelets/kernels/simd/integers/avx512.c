/* Integers on AVX-512BW: vpmaddubsw on bytes, and vpmaddwd on 16 bits. */
#include "codelets/kernels/simd/integers/integers.h"

#define NAME "avx512-" SUM_NAME
#define MICRO_NAME(form) TYPED(avx512_##form)
#define VECTOR_BITS 512
#define VNNI 0

#include "codelets/kernels/simd/integers/x86.inc"
