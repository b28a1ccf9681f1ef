/* ScaLAPACK as a contender. The functions are collective, and an int result is an exit code. */
#ifndef STARATA_BENCH_SCALAPACK_H
#define STARATA_BENCH_SCALAPACK_H

#include "tools/bench/contenders.h"

/* Appends it to the contenders, with so many BLAS threads on this rank. */
int scalapack_add(struct bench *bench, int threads);

/* Times every grid and some block sizes on a smaller shape, and lays out `work` in the fastest. */
int scalapack_prepare(const struct bench *bench, struct contender *who,
                      const struct workload *work);
void scalapack_clear(void);

#endif
