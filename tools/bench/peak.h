/* The most that a classical method could reach: FMAs on registers alone. */
#ifndef STARATA_BENCH_PEAK_H
#define STARATA_BENCH_PEAK_H

#include <stdbool.h>

/* GFLOP/s of so many threads on the CPU's widest vectors; NaN where it cannot be measured. */
double fma_peak(int threads, bool single);

#endif
