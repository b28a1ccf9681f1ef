/* One rank's messages in a spread, and the tasks that pack and sum what they carry. */
#ifndef STARATA_RUNTIME_EXCHANGE_H
#define STARATA_RUNTIME_EXCHANGE_H

#include "runtime/job.h"
#include "runtime/plan/traffic.h"
#include "runtime/team.h"

struct exchange {
    /* The caller sets these, and leaves the others 0. */
    struct job *job;
    const struct spread *spread;
    const struct team *team;
    const int64_t *addresses; /* by rank */
    int64_t first_tag;

    struct move *moves;
    int64_t count, capacity;
    int64_t *parcel_edges, parcels;
    int64_t tags;           /* that all ranks use together */
    int64_t sent, received; /* words */
    bool out_of_memory;
};

/* Lists the moves, and reserves the job's tiles for them. It comes before job_prepare(). */
enum status exchange_plan(struct exchange *x);

/* Submits all of this rank's part: the operands' messages, β, the products, and then the sums. */
void exchange_submit(struct exchange *x);

void exchange_free(struct exchange *x);

#endif
