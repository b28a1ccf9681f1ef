/* Inputs for plans. They state their machine, so no test depends on the one that runs it. */
#ifndef STARATA_TESTS_RUNTIME_PLAN_INPUTS_H
#define STARATA_TESTS_RUNTIME_PLAN_INPUTS_H

#include "runtime/plan/node/plan.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

enum { MAX_EDGE = 40 };

/* The word costs of AVX2 with pairing, of AVX-512, and of AVX-512 on a memory bus that is full. */
enum { AVX2_WORD = 15, AVX512_WORD = 26, FULL_BUS_WORD = 61 };

/* A dsyrk with AVX-512 and the default settings. */
static inline struct plan_input syrk_input(int64_t k, int64_t n, int executors)
{
    struct plan_input r = {.size = {k, n, n},
                           .triangle = true,
                           .b_is_a = true,
                           .executors = executors,
                           .max_levels = MAX_LEVELS,
                           .word_cost = executors > 8 ? FULL_BUS_WORD : AVX512_WORD,
                           .format = {floating_types(PRECISION_DOUBLE), 64, false}};
    r.memory = (int64_t)input_default_memory(&r, executors, 1);
    return r;
}

static inline struct plan plan_of(struct plan_input input)
{
    struct plan plan;
    ck_assert(plan_make(&plan, &input));
    return plan;
}

static inline bool same_tiles(const struct plan *x, const struct plan *y)
{
    bool same = x->tree.splits == y->tree.splits;
    for (int axis = 0; axis < AXES; axis++)
        same = same && x->tiling.tile[axis] == y->tiling.tile[axis] &&
               x->tiling.stored[axis] == y->tiling.stored[axis];
    return same;
}

static inline struct plan_input random_input(uint64_t seed)
{
    uint64_t state = seed * 7919 + 1;
    struct plan_input r = {.triangle = random_between(&state, 0, 2) > 0};
    r.size[AXIS_K] = random_between(&state, 1, MAX_EDGE);
    r.size[AXIS_M] = random_between(&state, 1, seed % 4 ? MAX_EDGE : 6);
    r.size[AXIS_N] =
        r.triangle ? r.size[AXIS_M] : random_between(&state, 1, seed % 4 ? MAX_EDGE : 6);
    r.executors = (int)random_between(&state, 1, 20);
    r.paper_tree = random_between(&state, 0, 1);
    r.tile = random_between(&state, 0, 12);
    r.tile_limit[random_between(&state, 0, AXES - 1)] = random_between(&state, 0, 9) == 0;
    r.cutoff = random_between(&state, 1, 4);
    r.max_levels = (int)random_between(&state, 0, MAX_LEVELS);
    r.word_cost = random_between(&state, 1, FULL_BUS_WORD);
    r.memory = (int64_t)1 << random_between(&state, 12, 30);
    r.format.types =
        floating_types(random_between(&state, 0, 1) ? PRECISION_DOUBLE : PRECISION_COMPLEX_SINGLE);
    r.format.vector = 16 << random_between(&state, 0, 2);
    r.format.for_blas = random_between(&state, 0, 3) == 0;
    r.always_scales = random_between(&state, 0, 1);
    r.b_is_a = r.triangle && seed % 5;
    return r;
}

#endif
