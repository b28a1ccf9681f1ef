/* Products of tiles with no Strassen step. They need no memory but their worker's own. */
#ifndef STARATA_KERNELS_CLASSICAL_H
#define STARATA_KERNELS_CLASSICAL_H

#include "codelets/kernels/kernel.h"

/* It pairs, and takes 3M for 4M, only if the product has scales and they suffice. */
void multiply_classically(const struct kernel *kernel, struct product product,
                          const struct scratch *scratch);

/* The `blas` kernel's form of that. It ignores the scales. */
void multiply_in_place(const struct product *product);

#endif
