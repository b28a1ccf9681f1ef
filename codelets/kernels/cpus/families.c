/* For a new CPU, copy the nearest entry and put it before that one. */
#include "codelets/kernels/cpus/families.h"

#include <stdatomic.h>

#ifdef HAVE_X86_KERNELS
#include <cpuid.h>
#endif

/*
 * Pairing turns three rows into two FMAs and two additions. It gains where additions have pipes of
 * their own, and runs at three quarters of the plain speed elsewhere. Streaming makes AMD's cores a
 * fifth faster at writing sums, and Intel's a third slower.
 */
// clang-format off
static const struct cpu_family families[] = {
    /* Zen 5. */
    {.needs = {512, 0x1a, true}, .kernel = KERNEL_AVX512_PAIRED,
     .speed = {682, 512, 288, 256, 512}, .word_cost = 26, .streams = true, .small_syrk = {32, 128}},
    /* Zen 4, and Zen 5 in halves. Wide vectors gain only registers and fewer instructions. */
    {.needs = {512, 0x19}, .kernel = KERNEL_AVX512,
     .speed = {240, 320, 288, 256, 320}, .word_cost = 26, .streams = true, .small_syrk = {32, 128}},
    /* Intel's Skylake and later servers. */
    {.needs = {512}, .kernel = KERNEL_AVX512,
     .speed = {384, 512, 192, 256, 512}, .word_cost = 26, .small_syrk = {32, 128}},
    /* Zen 3. With AVX2's few registers, the loads limit what pairing gains. */
    {.needs = {256, 0x19}, .kernel = KERNEL_AVX2_PAIRED,
     .speed = {0, 0, 288, 256, 256}, .word_cost = 26, .streams = true, .small_syrk = {16, 16}},
    /* AMD up to Zen 2. */
    {.needs = {256, 1}, .kernel = KERNEL_AVX2,
     .speed = {0, 0, 192, 256, 256}, .word_cost = 26, .streams = true, .small_syrk = {16, 16}},
    /* Intel's Haswell, and later ones with no AVX-512. */
    {.needs = {256}, .kernel = KERNEL_AVX2,
     .speed = {0, 0, 192, 256, 256}, .word_cost = 26, .small_syrk = {16, 16}},
    /* Any other. Every 64-bit CPU has vectors of 128 bits. */
    {.kernel = KERNEL_BLAS,
     .speed = {0, 0, 0, 0, 128}, .word_cost = 26, .small_syrk = {16, 16}},
};
// clang-format on

/* A Zen 5 takes 512 bits as two halves in a laptop, or if its firmware says so. A hypervisor may
 * hide FP512, so its absence alone proves nothing. */
const struct cpu_family *cpu_family_of(struct cpu cpu)
{
    enum { FP256 = 1 << 2, FP512 = 1 << 3 };
    const bool in_halves = (cpu.datapath & (FP256 | FP512)) == FP256;
    const struct cpu_family *family = families;
    while (cpu.vector_bits < family->needs.vector_bits ||
           cpu.amd_family < family->needs.amd_family || (in_halves && family->needs.whole_vectors))
        family++;
    return family;
}

static struct cpu this_cpu(void)
{
    struct cpu cpu = {0};
#ifdef HAVE_X86_KERNELS
    unsigned eax, ebx, ecx, edx;
    __builtin_cpu_init(); /* a program's constructor may call us before the one that does this */
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        cpu.vector_bits = __builtin_cpu_supports("avx512f") ? 512 : 256;
    if (__builtin_cpu_is("amd") && __get_cpuid(1, &eax, &ebx, &ecx, &edx))
        cpu.amd_family = (int)((eax >> 8 & 0xf) + (eax >> 20 & 0xff));
    if (cpu.amd_family && __get_cpuid(0x8000001a, &eax, &ebx, &ecx, &edx))
        cpu.datapath = (int)eax;
#endif
    return cpu;
}

/* It is asked once, since CPUID is slow in a virtual machine. */
const struct cpu_family *cpu_family(void)
{
    static const struct cpu_family *_Atomic known;
    if (!known)
        known = cpu_family_of(this_cpu());
    return known;
}

unsigned cpu_extensions(void)
{
    enum { KNOWN = 1 << 8 };
    static _Atomic unsigned known;
#ifdef HAVE_X86_KERNELS
    unsigned eax, ebx, ecx, edx, found = KNOWN;
    if (known)
        return known;
    if (__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx))
        found |= (ebx >> 30 & 1 ? HAS_AVX512_BW : 0) | (ecx >> 11 & 1 ? HAS_AVX512_VNNI : 0);
    if (__get_cpuid_count(7, 1, &eax, &ebx, &ecx, &edx))
        found |= eax >> 4 & 1 ? HAS_AVX_VNNI : 0;
    known = found;
#endif
    return known;
}
