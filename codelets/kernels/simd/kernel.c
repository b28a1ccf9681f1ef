/* The tables of kernels. */
#include "codelets/kernels/simd/kernel.h"

#include "codelets/kernels/packing/exact.h"

extern const struct micro_kernel generic_s, generic_d;
extern const struct micro_kernel avx2_plain_s, avx2_plain_d, avx2_paired_s, avx2_paired_d;
extern const struct micro_kernel avx512_plain_s, avx512_plain_d, avx512_paired_s, avx512_paired_d;
extern const struct micro_kernel portable_plain_8, portable_plain_16, avx2_plain_8, avx2_plain_16;
extern const struct micro_kernel avx512_plain_8, avx512_plain_16;
extern const struct micro_kernel avx_vnni_plain_8, avx512_vnni_plain_8, avx512_vnni_paired_8;

#define KERNEL(id, name, micro, integers, plain)                                                   \
    [KERNEL_##id] = {KERNEL_##id,                                                                  \
                     INTEGERS_##integers,                                                          \
                     name,                                                                         \
                     {&micro##_s, &micro##_d},                                                     \
                     &kernels[KERNEL_##plain]}

static const struct kernel kernels[KERNELS] = {
#ifdef HAVE_X86_KERNELS
    KERNEL(AVX512_PAIRED, "avx512-paired", avx512_paired, AVX512_VNNI_PAIRED, AVX512),
    KERNEL(AVX512, "avx512", avx512_plain, AVX512_VNNI, AVX512),
    KERNEL(AVX2_PAIRED, "avx2-paired", avx2_paired, AVX_VNNI, AVX2),
    KERNEL(AVX2, "avx2", avx2_plain, AVX_VNNI, AVX2),
#endif
    KERNEL(BLAS, "blas", generic, PORTABLE, BLAS),
};

static const struct {
    unsigned needs; /* beyond what its kernel does */
    const struct micro_kernel *bytes, *halves;
} integer_kernels[INTEGER_KERNELS] = {
#ifdef HAVE_X86_KERNELS
    [INTEGERS_AVX512_VNNI_PAIRED] = {HAS_AVX512_BW | HAS_AVX512_VNNI, &avx512_vnni_paired_8, NULL},
    [INTEGERS_AVX512_VNNI] = {HAS_AVX512_BW | HAS_AVX512_VNNI, &avx512_vnni_plain_8, NULL},
    [INTEGERS_AVX512] = {HAS_AVX512_BW, &avx512_plain_8, &avx512_plain_16},
    [INTEGERS_AVX_VNNI] = {HAS_AVX_VNNI, &avx_vnni_plain_8, NULL},
    [INTEGERS_AVX2] = {0, &avx2_plain_8, &avx2_plain_16},
#endif
    [INTEGERS_PORTABLE] = {0, &portable_plain_8, &portable_plain_16},
};

const struct kernel *kernel_at(int index)
{
    for (int id = 0; id < KERNELS; id++)
        if (cpu_family()->speed[id] > 0 && index-- == 0)
            return &kernels[id];
    return NULL;
}

const struct kernel *kernel_fastest(void)
{
    return &kernels[cpu_family()->kernel];
}

const struct micro_kernel *kernel_micro(const struct kernel *kernel, struct types types)
{
    if (!is_integer(types.sum))
        return kernel->micro[types.sum];
    enum integer_kernel_id id = kernel->integers;
    while (integer_kernels[id].needs & ~cpu_extensions())
        id++;
    return types.sum == PRECISION_INT8 ? integer_kernels[id].bytes : integer_kernels[id].halves;
}

struct types kernel_integer_types(const struct kernel *kernel, enum precision in,
                                  struct range range, enum precision out)
{
    struct types types = {in, PRECISION_INT8, PRECISION_INT32, out, false, range};
    if (!exact_allows(kernel_micro(kernel->plain, types), types, 0, 1))
        types.sum = PRECISION_INT16;
    return types;
}
