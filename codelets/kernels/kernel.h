/* The kernels that this build has, and which of them suits the CPU. */
#ifndef STARATA_KERNELS_KERNEL_H
#define STARATA_KERNELS_KERNEL_H

#include "codelets/kernels/product.h"

enum { MAX_KERNELS = 8 };

struct kernel {
    const char *name;
    bool (*runs_here)(void);
    multiply_fn *multiply[REAL_PRECISIONS];
    /* Its form for unscaled columns, which has the BLAS's rounding: itself, unless it pairs. */
    const struct kernel *plain;
    int64_t cutoff;  /* the least edge at which a Strassen step still gains */
    int vector_bits; /* 0 for the widest that the CPU has */
};

/* The kernels that this CPU can run, from index 0; NULL past the last. */
const struct kernel *kernel_at(int index);

const struct kernel *kernel_fastest(void);

static inline bool kernel_pairs(const struct kernel *kernel)
{
    return kernel->plain != kernel;
}

bool kernel_is_blas(const struct kernel *kernel);

/* A rough, positive speed of one of this CPU's cores with the kernel. Only ratios have a meaning.
 */
int kernel_speed(const struct kernel *kernel);

multiply_fn blas_multiply_s, blas_multiply_d;
multiply_fn avx2_plain_s, avx2_plain_d, avx2_paired_s, avx2_paired_d;
multiply_fn avx512_plain_s, avx512_plain_d, avx512_paired_s, avx512_paired_d;

#endif
