/* ScaLAPACK as a contender. Its functions are collective, and those that return int give an exit
 * code. */
#ifndef STARATA_BENCH_SCALAPACK_H
#define STARATA_BENCH_SCALAPACK_H

#include "tools/bench/race.h"

/* Appends it to the field, with so many BLAS threads on this rank. */
int scalapack_enter(struct field *field, int threads);

/* Tries every grid and some block sizes on a smaller job, and lays this one out for the fastest. */
int scalapack_prepare(const struct field *field, struct contender *who, const struct job *job);
void scalapack_clear(void);

#endif
