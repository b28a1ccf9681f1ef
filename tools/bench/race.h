/* Times StarAtA and its peers in turns on one job, and checks what they computed. */
#ifndef STARATA_BENCH_RACE_H
#define STARATA_BENCH_RACE_H

#include "tools/bench/peer.h"

enum { MAX_PEERS = 8, MAX_RUNS = 1000 };

struct turn;

/* Those of its functions that return int give an exit code. */
struct contender {
    struct peer is;
    const char *role; /* of a peer, in JSON */
    bool ours;        /* it is held to our error bound */
    bool alone;       /* it runs on rank 0, while the others sleep */
    int (*run)(const struct turn *turn);
    int (*before)(const struct turn *turn); /* optional, and not timed */
    void (*after)(const struct turn *turn); /* likewise, even if `before` failed */

    /* For the job at hand. Without a stock, it has no turn. */
    const struct stock *stock;
    int result;                   /* which of the stock's */
    char layout[PEER_TEXT_BYTES]; /* where its matrices are, if not in plain arrays */
};

struct field {
    starata_context *ctx;
    const starata_info *info;
    struct form form;
    int runs;
    const char *peer_paths;
    int64_t tile;  /* of --tiles, or 0 */
    int grid_rows; /* of --grid-rows, or 0 */
    int panel;     /* of --panel, or 0 */

    /* The course sets these. */
    int cores;         /* that this rank keeps busy */
    double host_share; /* of the ranks, on this host */
    int count;
    struct contender contender[1 + MAX_PEERS]; /* the others are compared with the first */
};

struct turn {
    const struct field *field;
    const struct contender *who;
    const struct job *job;
};

struct score {
    double seconds, gflops; /* medians */
    double error;
    double ratio, least_ratio, most_ratio; /* of a peer: its time over ours in the same round */
};

/* All three are collective, and return an exit code. */

/* Gives a score for each contender that has a stock. */
int race(const struct field *field, const struct job *job, struct score *scores);

/* The seconds of one call. */
int time_turn(const struct turn *turn, bool first, double *seconds);

/* One call, which is not timed. */
int call_once(const struct turn *turn);

#endif
