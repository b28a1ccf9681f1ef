/* Clocks, medians, and the wait for other contenders' threads. */
#ifndef STARATA_BENCH_TIMING_H
#define STARATA_BENCH_TIMING_H

double wall_seconds(void);

/* Sorts the values. */
double median(double *values, int count);

/* BLAS threads spin for a while after a call, and would take cores from the next contender. */
void wait_until_idle(void);

#endif
