/* The kernels that this build has. */
#ifndef STARATA_KERNELS_SIMD_KERNEL_H
#define STARATA_KERNELS_SIMD_KERNEL_H

#include "codelets/kernels/cpus/families.h"
#include "codelets/kernels/packing/micro.h"

/* A kernel takes the first of these that the CPU can run, from its own on. */
enum integer_kernel_id {
    INTEGERS_AVX512_VNNI_PAIRED,
    INTEGERS_AVX512_VNNI,
    INTEGERS_AVX512,
    INTEGERS_AVX_VNNI,
    INTEGERS_AVX2,
    INTEGERS_PORTABLE,
    INTEGER_KERNELS
};

struct kernel {
    enum kernel_id id;
    enum integer_kernel_id integers;
    const char *name;
    const struct micro_kernel *micro[2]; /* for floats and for doubles */
    /* Its form for unscaled columns, which has the BLAS's rounding: itself, unless it pairs. */
    const struct kernel *plain;
};

/* The kernels that this CPU can run, from index 0; NULL past the last. */
const struct kernel *kernel_at(int index);

const struct kernel *kernel_fastest(void);

static inline bool kernel_pairs(const struct kernel *kernel)
{
    return kernel->plain != kernel;
}

const struct micro_kernel *kernel_micro(const struct kernel *kernel, struct types types);

/* For an exact product of bytes. Its sums are bytes too, if the kernel can take their range. */
struct types kernel_integer_types(const struct kernel *kernel, enum precision in,
                                  struct range range, enum precision out);

/* Whether it leaves the products of these types to the BLAS. */
static inline bool kernel_is_blas(const struct kernel *kernel, struct types types)
{
    return kernel->id == KERNEL_BLAS && !is_integer(types.sum);
}

static inline const char *kernel_name(const struct kernel *kernel, struct types types)
{
    return is_integer(types.sum) ? kernel_micro(kernel, types)->name : kernel->name;
}

static inline int kernel_speed(const struct kernel *kernel)
{
    return cpu_family()->speed[kernel->id];
}

static inline struct format kernel_format(const struct kernel *kernel, struct types types)
{
    return micro_format(kernel_micro(kernel, types), types);
}

#endif
