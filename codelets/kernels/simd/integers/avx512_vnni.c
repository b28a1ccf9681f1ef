/* Integers on AVX-512 VNNI, whose vpdpbusd takes any bytes. */
#include "codelets/kernels/simd/integers/integers.h"

#define NAME "avx512-vnni"
#define MICRO_NAME(form) TYPED(avx512_vnni_##form)
#define VECTOR_BITS 512
#define VNNI 1

#include "codelets/kernels/simd/integers/x86.inc"

INTEGER_KERNEL(paired, PAIRED, true, "-paired")
