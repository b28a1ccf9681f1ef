/* Times StarAtA and its peers in turns on one workload, and checks what they computed. */
#ifndef STARATA_BENCH_ROUNDS_H
#define STARATA_BENCH_ROUNDS_H

#include "tools/bench/contenders.h"

enum { MAX_RUNS = 1000 };

struct score {
    double seconds, gflops; /* medians */
    double best_seconds;
    double error;
    double ratio, least_ratio, most_ratio; /* of a peer: its time over ours in the same round */
};

/* All three are collective, and return an exit code. */

/* Gives a score for each contender that has operands. */
int run_rounds(const struct bench *bench, const struct workload *work, struct score *scores);

/* The seconds of one call. */
int time_turn(const struct turn *turn, bool first, double *seconds);

/* One call, which is not timed. */
int call_once(const struct turn *turn);

#endif
