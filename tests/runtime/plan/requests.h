/* Random small requests for plans. */
#ifndef STARATA_TESTS_REQUESTS_H
#define STARATA_TESTS_REQUESTS_H

#include "runtime/plan/plan.h"
#include "tests/support/random.h"

enum { MAX_EDGE = 40 };

static inline struct plan_request random_request(uint64_t seed)
{
    uint64_t state = seed * 7919 + 1;
    struct plan_request r = {.symmetric = random_between(&state, 0, 2) > 0};
    r.size[AXIS_K] = random_between(&state, 1, MAX_EDGE);
    r.size[AXIS_M] = random_between(&state, 1, seed % 4 ? MAX_EDGE : 6);
    r.size[AXIS_N] =
        r.symmetric ? r.size[AXIS_M] : random_between(&state, 1, seed % 4 ? MAX_EDGE : 6);
    r.executors = (int)random_between(&state, 1, 20);
    r.paper_tree = random_between(&state, 0, 1);
    r.tile = random_between(&state, 0, 12);
    r.tile_limit[random_between(&state, 0, AXES - 1)] = random_between(&state, 0, 9) == 0;
    r.cutoff = random_between(&state, 1, 4);
    r.max_levels = (int)random_between(&state, 0, 3);
    return r;
}

#endif
