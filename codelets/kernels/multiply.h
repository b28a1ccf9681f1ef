/* Performs any product on a kernel, safely. */
#ifndef STARATA_KERNELS_MULTIPLY_H
#define STARATA_KERNELS_MULTIPLY_H

#include "codelets/kernels/kernel.h"

/* A product with several terms must have scales. The product may be rearranged. */
void multiply(const struct kernel *kernel, struct product *product,
              const struct workspace *workspace);

#endif
