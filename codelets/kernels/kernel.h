#include "codelets/kernels/product.h"
