/* Integers on AVX2: vpmaddubsw on bytes, and vpmaddwd on 16 bits. */
#include "codelets/kernels/simd/integers/integers.h"

#define NAME "avx2-" SUM_NAME
#define MICRO_NAME(form) TYPED(avx2_##form)
#define VECTOR_BITS 256
#define VNNI 0

#include "codelets/kernels/simd/integers/x86.inc"
