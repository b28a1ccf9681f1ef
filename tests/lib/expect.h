/* Judges a call that has run: its result against plain loops, and its verbose line. */
#ifndef STARATA_TESTS_LIB_EXPECT_H
#define STARATA_TESTS_LIB_EXPECT_H

#include "tests/lib/call.h"

/* The second holds for noise about a large mean, which centring takes out. */
enum { ERROR_BOUND = 512, CENTRED_BOUND = 32 };

struct verdict {
    double error; /* of the worst entry, which the other members describe */
    int64_t row, col;
    double complex got, wanted;
};

/*
 * e = max |Ĉᵢⱼ − Cᵢⱼ| / (u·(|α|·‖aᵢ‖·‖bⱼ‖ + |β|·|C⁰ᵢⱼ|)), beyond what plain loops lose to
 * underflow. It is infinite, never NaN, if a NaN or Inf is misplaced or a sentinel has changed.
 * A complex entry need only be finite or not as a whole, and herk's diagonal must be exactly real.
 */
struct verdict judge(const struct call *call);

/* e over all of a lower AᵀA in single precision, if each row of A is plus or minus the first. */
double error_of_rank_one(const struct call *call);

/* Expects e ≤ bound, and returns e. */
double expect_within(const struct call *call, double bound);

/* Likewise for ERROR_BOUND. */
double expect_accurate(const struct call *call);

/* The same, but e = 0 for small integers in double precision. */
void expect_right(const struct call *call);

/* Prepares, runs and frees a call, and expects it to be right. The verbose line stays. */
void check_call(struct call *call);

/* Checks a call that must run Strassen tasks, as it does after use_small_tiles. */
struct call check_strassen_call(void);

void expect_printed(const struct call *call, const char *text);
void expect_levels(const struct call *call, int levels);

/* Expects that Strassen tasks ran, if the configured method is `fast`. */
void expect_strassen_if_fast(const struct call *call);

/* Expects that a status refuses an argument, and that the message starts with its name. */
void expect_refusal(int status, const char *name);

#endif
