/* Seeded random numbers that are the same on every machine. */
#ifndef STARATA_TESTS_RANDOM_H
#define STARATA_TESTS_RANDOM_H

#include <stdint.h>

/* A 64-bit linear congruential generator; only its high bits are used. Any state is a seed. */
static inline double random_unit(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*state >> 12) + 0.5) * 0x1p-52;
}

/* An integer from `least` to `most`. */
static inline int64_t random_between(uint64_t *state, int64_t least, int64_t most)
{
    return least + (int64_t)(random_unit(state) * (double)(most - least + 1));
}

#endif
