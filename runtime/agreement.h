/* Makes all ranks go on, or all fail alike. */
#ifndef STARATA_RUNTIME_AGREEMENT_H
#define STARATA_RUNTIME_AGREEMENT_H

#include "runtime/status.h"
#include "runtime/team.h"

enum { MAX_CLAIMS = 24, MAX_BIDS = 8 };

struct terms {
    /* Values that must be the same on all ranks, up to the first with no name. */
    struct claim {
        const char *name;
        int64_t value;
    } claim[MAX_CLAIMS];
    /* Values that become the largest of any rank's. */
    int64_t bid[MAX_BIDS];
};

/* The first claim of each call, so that ranks in different functions find out. */
struct claim claim_of_function(const char *name);

/*
 * Collective. If any rank's status is a failure, all get the first such rank's, with its message.
 * `terms` may be NULL. All agreements have one size, so that mismatched ones do not hang.
 */
enum status agree(const struct team *team, enum status own, struct terms *terms);

#endif
