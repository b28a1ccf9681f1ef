/* What the ranks do together in a benchmark. With one rank, each of these does nothing. */
#ifndef STARATA_BENCH_WORLD_H
#define STARATA_BENCH_WORLD_H

/* A barrier that is sharp, and may spin. */
void world_barrier(void);

/* ranks_agree(), with the ranks that come early asleep. */
int world_agree(int code);

double world_max(double value);
double world_sum(double value);
void world_sum_each(double *values, int count);

#endif
