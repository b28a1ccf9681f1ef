/* The first cut between ranks, along k: each group of ranks takes all of C for some rows of A. */
#ifndef STARATA_PLAN_LAYERS_H
#define STARATA_PLAN_LAYERS_H

#include "runtime/plan/grain.h"
#include "runtime/plan/ruler.h"

struct cluster {
    int ranks;
    int64_t workers;      /* of all ranks together */
    const double *speeds; /* each positive, in any unit */
};

/* Layer i has the rows from cuts[i], and the owners from firsts[i], up to those of the next. */
struct layers {
    int count;
    int64_t *cuts;
    int *firsts;
};

/* The number of layers that should take the least time, for work and for words moved. */
int layers_count(const struct plan_request *request, const struct cluster *cluster);

/*
 * Both fill in `layers`, whose arrays have room for one more than the ranks. This one makes `count`
 * layers, with rows in proportion to speed, and ends them at tiles of `stored` where that is near.
 */
void layers_by_speed(struct layers *layers, int count, const struct cluster *cluster,
                     struct ruler stored);

/* This one leaves each row with the rank that holds it. Returns false if that is no good plan. */
bool layers_in_place(struct layers *layers, const struct plan_request *request,
                     const struct cluster *cluster, const struct grid *a, const struct grid *b,
                     const int *rank_of);

#endif
