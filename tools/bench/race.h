/* Times StarAtA and its peers in turns on one job, and checks what they computed. */
#ifndef STARATA_BENCH_RACE_H
#define STARATA_BENCH_RACE_H

#include "tools/bench/peer.h"

enum { MAX_PEERS = 8, MAX_RUNS = 1000 };

struct field {
    starata_context *ctx;
    int runs;
    int peers;
    struct peer peer[MAX_PEERS]; /* the linked OpenBLAS first */
};

struct score {
    double seconds, gflops; /* medians */
    double error;
    double ratio, least_ratio, most_ratio; /* of a peer: its time over ours in the same round */
};

struct scores {
    struct score ours, peer[MAX_PEERS];
};

/* Returns the library's status. */
int race(const struct field *field, const struct job *job, struct scores *scores);

#endif
