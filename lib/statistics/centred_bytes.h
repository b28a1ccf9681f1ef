/* Centres a block of bytes after its product, where that is exact: RᵀR = AᵀA − ssᵀ/k for sums s. */
#ifndef STARATA_LIB_STATISTICS_CENTRED_BYTES_H
#define STARATA_LIB_STATISTICS_CENTRED_BYTES_H

#include "lib/statistics/statistics.h"

/* For one with its range and no weights. */
int centred_bytes_add(starata_accumulator *acc, struct rows block);

#endif
