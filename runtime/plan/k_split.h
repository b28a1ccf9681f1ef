/* The first cut between ranks, along k: each group of ranks takes all of C for some rows of A. */
#ifndef STARATA_PLAN_K_SPLIT_H
#define STARATA_PLAN_K_SPLIT_H

#include "runtime/plan/partition.h"
#include "runtime/plan/request.h"

struct cluster {
    int ranks;
    int64_t workers;      /* of all ranks together */
    const double *speeds; /* each positive, in any unit */
};

/* Split i has the rows from cuts[i], and the executors from firsts[i], up to those of the next. */
struct k_split {
    int count;
    int64_t *cuts;
    int *firsts;
};

/* The number of splits that should take the least time, for work and for words moved. */
int k_split_count(const struct plan_request *request, const struct cluster *cluster);

/*
 * Both fill in `splits`, whose arrays have room for one more than the ranks. This one makes `count`
 * splits, with rows in proportion to speed, and ends them at tiles of `stored` where that is near.
 */
void k_split_by_speed(struct k_split *splits, int count, const struct cluster *cluster,
                      struct partition stored);

/* This one leaves each row with the rank that holds it. Returns false if that is no good plan. */
bool k_split_in_place(struct k_split *splits, const struct plan_request *request,
                      const struct cluster *cluster, const struct grid *a, const struct grid *b,
                      const int *rank_of);

#endif
