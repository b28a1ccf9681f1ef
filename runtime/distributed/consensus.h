/* Makes all ranks go on, or all fail alike. */
#ifndef STARATA_DISTRIBUTED_CONSENSUS_H
#define STARATA_DISTRIBUTED_CONSENSUS_H

#include "runtime/base/comm.h"
#include "runtime/base/status.h"

enum { EQUAL_TERMS = 24, MAXIMUM_TERMS = 8 };

struct terms {
    /* Values that must be the same on all ranks, up to the first with no name. */
    struct equal_term {
        const char *name;
        int64_t value;
    } equal[EQUAL_TERMS];
    /* Values that become the largest of any rank's. */
    int64_t maximum[MAXIMUM_TERMS];
};

/* The first term of each call, so that ranks in different functions find out. */
struct equal_term term_of_function(const char *name);

/*
 * Collective. If any rank's status is a failure, all get the first such rank's, with its message.
 * `comm` and `terms` may be NULL. Every consensus has one size, so mismatched ones do not hang.
 */
enum status consensus(const struct comm *comm, enum status own, struct terms *terms);

#endif
