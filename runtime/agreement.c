/* Each question is put as a maximum over the ranks. */
#include "runtime/agreement.h"

#include "codelets/kernels/sizes.h"

#include <string.h>

struct ballot {
    int64_t failed; /* 0, or the ranks from this one on, so that the first failure is the largest */
    int64_t most[MAX_CLAIMS], least_inverted[MAX_CLAIMS];
    int64_t bid[MAX_BIDS];
};

struct verdict {
    int64_t status;
    char message[MESSAGE_BYTES];
};

struct claim claim_of_function(const char *name)
{
    uint64_t hash = 0;
    for (; *name; name++)
        hash = mix(hash, (unsigned char)*name);
    return (struct claim){"the function that is called", (int64_t)hash};
}

static enum status adopt_failure(const struct team *team, int rank, enum status own)
{
    int64_t words[sizeof(struct verdict) / sizeof(int64_t)];
    struct verdict verdict = {own, ""};
    memcpy(verdict.message, last_message(), sizeof verdict.message);
    memcpy(words, &verdict, sizeof words);
    for (size_t i = 0; rank != team->rank && i < sizeof words / sizeof *words; i++)
        words[i] = INT64_MIN;
    team->via->maximum(team, words, sizeof words / sizeof *words);
    memcpy(&verdict, words, sizeof verdict);
    return FAIL((enum status)verdict.status, "%s (on rank %d)", verdict.message, rank);
}

enum status agree(const struct team *team, enum status own, struct terms *terms)
{
    struct ballot ballot = {.failed = own == OK ? 0 : team->size - team->rank};
    for (int i = 0; i < MAX_CLAIMS; i++) {
        ballot.most[i] = terms ? terms->claim[i].value : 0;
        ballot.least_inverted[i] = ~ballot.most[i];
    }
    if (terms)
        memcpy(ballot.bid, terms->bid, sizeof ballot.bid);

    int64_t words[sizeof ballot / sizeof(int64_t)];
    memcpy(words, &ballot, sizeof words);
    team->via->maximum(team, words, sizeof words / sizeof *words);
    memcpy(&ballot, words, sizeof ballot);

    if (ballot.failed)
        return adopt_failure(team, team->size - (int)ballot.failed, own);
    for (int i = 0; i < MAX_CLAIMS; i++)
        if (ballot.most[i] != ~ballot.least_inverted[i])
            return FAIL(BAD_ARGUMENT, "%s differs between the ranks; it must be the same on all",
                        terms && terms->claim[i].name ? terms->claim[i].name : "the call");
    if (terms)
        memcpy(terms->bid, ballot.bid, sizeof terms->bid);
    return OK;
}
