/*
 * What the library exports for the drop-ins, the command and the Python package alone. It is no
 * interface. But one of them may meet the library of another release, so each function keeps its
 * form.
 */
#ifndef STARATA_LIB_PRIVATE_FUNCTIONS_H
#define STARATA_LIB_PRIVATE_FUNCTIONS_H

#include "lib/starata.h"

/* Later calls, of this thread or else of the process, use at most so many workers. 0 lifts that. */
STARATA_API void starata_private_limit(int workers, int for_this_thread);

/* Whether this thread's last failure came after the call had begun to write C. */
STARATA_API int starata_private_spoiled(void);

/* One of floats that sums in `c`, a square of zeros. Its only result must go there too. */
STARATA_API int starata_private_accumulator_create_in(starata_context *ctx, starata_type type,
                                                      int64_t n, int centre, void *c,
                                                      starata_accumulator **acc);

/* All that an accumulator knows, as so many doubles. To load them adds those rows to another of its
 * kind. lib/statistics/state.h has their order. */
STARATA_API int64_t starata_private_accumulator_count(const starata_accumulator *acc);
STARATA_API int starata_private_accumulator_save(starata_accumulator *acc, double *state);
STARATA_API int starata_private_accumulator_load(starata_accumulator *acc, const double *state,
                                                 int64_t count);

#endif
