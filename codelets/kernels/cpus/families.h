/* All that is tuned for a family of CPUs. The block sizes of a kernel stand with its vectors. */
#ifndef STARATA_KERNELS_CPUS_FAMILIES_H
#define STARATA_KERNELS_CPUS_FAMILIES_H

#include <stdbool.h>

/* The widest first, and each paired kernel before its plain form. */
enum kernel_id {
    KERNEL_AVX512_PAIRED,
    KERNEL_AVX512,
    KERNEL_AVX2_PAIRED,
    KERNEL_AVX2,
    KERNEL_BLAS,
    KERNELS
};

struct cpu_family {
    /* A CPU belongs to the first family whose needs it meets. */
    struct {
        int vector_bits, amd_family; /* the least */
        bool whole_vectors;          /* 512 bits go through its pipes in one turn */
    } needs;
    enum kernel_id kernel; /* the fastest */
    int speed[KERNELS];    /* as the vector bits of an equally fast plain one; 0 if it cannot run */
    int word_cost;         /* multiplications at a speed of 512, while a core moves a word */
    bool streams;          /* it writes to memory faster past its caches than through them */
    struct {
        int cols, rows;
    } small_syrk; /* up to which OpenBLAS's gemm is faster than its syrk */
};

/* What CPUID says. The last two are 0 for another maker than AMD. */
struct cpu {
    int vector_bits; /* the widest for which this build has a kernel, or 0 */
    int amd_family;
    int datapath; /* EAX of leaf 0x8000001A */
};

const struct cpu_family *cpu_family_of(struct cpu cpu);

/* This CPU's. */
const struct cpu_family *cpu_family(void);

enum { HAS_AVX512_BW = 1, HAS_AVX512_VNNI = 2, HAS_AVX_VNNI = 4 };

/* Those that CPUID lists. They count only where the family has vectors of their width. */
unsigned cpu_extensions(void);

#endif
