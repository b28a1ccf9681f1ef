/* Products of tiles with no Strassen step. They need no memory but their worker's own. */
#ifndef STARATA_KERNELS_CLASSICAL_CLASSICAL_H
#define STARATA_KERNELS_CLASSICAL_CLASSICAL_H

#include "codelets/kernels/simd/kernel.h"

/* It pairs, and takes 3M for 4M, only if the product is exact, or has scales and need not fall
 * back. */
void multiply_classically(const struct kernel *kernel, struct product product,
                          const struct scratch *scratch);

/* Adds what a step has left out of a product that did not fall back. It ignores β. */
void multiply_aside(const struct kernel *kernel, struct product product,
                    const struct scratch *scratch);

/* Whether a product with k rows and an m×n result is one for multiply_directly. */
bool direct_suits(enum precision precision, int64_t k, int64_t m, int64_t n);

/* One of so many runs of a triangle's columns, which different threads may compute. */
struct strip {
    int64_t index, count;
};

#define ONE_STRIP ((struct strip){0, 1})

int64_t direct_most_strips(int64_t k, int64_t n);

/* Such a product on a plain kernel of ours, with no scales. The views are as for blas_product.
 * The weights are contiguous, or NULL. A conversion, if there is one, is that of both operands. */
void multiply_directly(const struct micro_kernel *micro, const struct view *a, const void *weights,
                       const struct conversion *conversion, const struct view *b,
                       const struct view *c, enum shape shape, const struct factors *factors,
                       struct strip strip, const struct scratch *scratch);

/* The `blas` kernel's form of that. It ignores the scales, and needs the scratch only
 * if B has factors or a conversion. */
void multiply_in_place(const struct product *product, const struct scratch *scratch);

#endif
