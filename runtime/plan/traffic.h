/* The messages of a spread: tiles of A and B go out to the ranks that use them, and sums of C back.
 */
#ifndef STARATA_PLAN_TRAFFIC_H
#define STARATA_PLAN_TRAFFIC_H

#include "runtime/plan/spread.h"

/*
 * The ranks that one tile passes through, as a tree. Stop 0 is its holder, and the others all use
 * it. An operand goes from each stop's parent to the stop, and a sum the other way.
 */
struct relay {
    int64_t i, j;
    int64_t words;
    bool holder_uses;
    int count;
    const struct stop {
        int rank;
        int parent; /* an earlier stop */
    } * stops;
};

typedef void relay_visitor(void *state, enum role role, const struct relay *relay);

/* Visits each tile of A, of B unless it is A, and of C. Returns false if memory ran out. */
bool traffic_visit(const struct spread *spread, relay_visitor *visit, void *state);

/* A sum that is sent from or to part of a tile goes packed, through a buffer of its own. */
static inline bool relay_is_packed(const struct spread *spread, const struct relay *relay)
{
    return relay->words < grid_entries(&spread->grid[ROLE_C], relay->i, relay->j, false);
}

/* Whether the holder has nothing to add to this stop's sum so far, and so can take it in its place.
 */
static inline bool relay_lands_whole(const struct relay *relay, int stop)
{
    if (relay->holder_uses || relay->stops[stop].parent != 0)
        return false;
    while (++stop < relay->count)
        if (relay->stops[stop].parent == 0)
            return false;
    return true;
}

/* One rank's part, in words. Its memory is what it needs beside the tiles that it holds. */
struct load {
    double multiplications;
    int64_t sent, received, memory;
};

/* Fills in a load for each rank, for β = 0. Returns false if memory ran out. */
bool traffic_count(const struct spread *spread, struct load *loads);

#endif
