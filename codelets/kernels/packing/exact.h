/* What the entries' range allows an exact product, so that none of its sums can overflow or round.
 */
#ifndef STARATA_KERNELS_PACKING_EXACT_H
#define STARATA_KERNELS_PACKING_EXACT_H

#include "codelets/kernels/packing/micro.h"

/* Whether the micro-kernel can take its sums at so many levels, over so many rows in all. */
bool exact_allows(const struct micro_kernel *micro, struct types types, int levels, int64_t rows);

/* How many times the largest result a sum of doubles can be on its way. */
double exact_growth(int levels);

/* All zeros for doubles. */
struct bias exact_bias(const struct micro_kernel *micro, struct types types, int levels,
                       enum role role);

/* The packed rows that the registers can add up: a multiple of KR, or 0. */
int64_t exact_run(const struct micro_kernel *micro, struct types types, int levels);

#endif
