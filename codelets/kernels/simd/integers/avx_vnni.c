/* Integers on AVX-VNNI, whose vpdpbusd takes any bytes. */
#include "codelets/kernels/simd/integers/integers.h"

#define NAME "avx-vnni"
#define MICRO_NAME(form) TYPED(avx_vnni_##form)
#define VECTOR_BITS 256
#define VNNI 1

#include "codelets/kernels/simd/integers/x86.inc"
