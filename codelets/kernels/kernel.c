/* The table of kernels, and the choice among them by the CPU's features and maker. */
#include "codelets/kernels/kernel.h"

/* Fused sums cost an extra read while packing. Stored ones cost a write and a read more. */
enum { FUSED_CUTOFF = 768, STORED_CUTOFF = 1536 };

static bool always(void)
{
    return true;
}

static const struct kernel blas = {
    "blas", always, {blas_multiply_s, blas_multiply_d}, &blas, STORED_CUTOFF};

#ifdef HAVE_X86_KERNELS
static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void)
{
    return __builtin_cpu_supports("avx512f");
}

/* Pairing gains where additions have pipes of their own. Every AMD core with AVX-512 has them. */
static bool pairing_gains(void)
{
    return __builtin_cpu_is("amd") && has_avx512();
}

static const struct kernel avx2 = {
    "avx2", has_avx2, {avx2_plain_s, avx2_plain_d}, &avx2, FUSED_CUTOFF};
static const struct kernel avx2_paired = {
    "avx2-paired", has_avx2, {avx2_paired_s, avx2_paired_d}, &avx2, FUSED_CUTOFF};
static const struct kernel avx512 = {
    "avx512", has_avx512, {avx512_plain_s, avx512_plain_d}, &avx512, FUSED_CUTOFF};
static const struct kernel avx512_paired = {
    "avx512-paired", has_avx512, {avx512_paired_s, avx512_paired_d}, &avx512, FUSED_CUTOFF};

/* The widest first, and each paired kernel before its plain form. */
static const struct kernel *const kernels[] = {&avx512_paired, &avx512, &avx2_paired, &avx2, &blas};
#else
static bool pairing_gains(void)
{
    return false;
}

static const struct kernel *const kernels[] = {&blas};
#endif

const struct kernel *kernel_at(int index)
{
    for (size_t i = 0; i < sizeof kernels / sizeof(const struct kernel *); i++)
        if (kernels[i]->runs_here() && index-- == 0)
            return kernels[i];
    return NULL;
}

const struct kernel *kernel_fastest(void)
{
    const struct kernel *widest = kernel_at(0);
    return pairing_gains() ? widest : widest->plain;
}

bool kernel_is_blas(const struct kernel *kernel)
{
    return kernel == &blas;
}
