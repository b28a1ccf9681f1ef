/* One rank's messages in a rank plan, and the tasks that pack and sum what they carry. */
#ifndef STARATA_DISTRIBUTED_MESSAGES_H
#define STARATA_DISTRIBUTED_MESSAGES_H

#include "runtime/base/comm.h"
#include "runtime/plan/traffic.h"
#include "runtime/tasks/job.h"

/* All zeros is an empty list. */
struct messages {
    const int64_t *addresses; /* by rank; the caller sets these two */
    int64_t first_tag;

    struct job *job;
    const struct rank_plan *rank_plan;
    const struct comm *comm;
    struct message *list;
    int64_t count, capacity;
    int64_t *buffer_edges, buffers;
    int64_t tags;           /* that all ranks use together */
    int64_t sent, received; /* words */
    bool out_of_memory;
};

/* The first tag past those of the calls that are unfinished on this rank. */
int64_t messages_free_tag(void);

/* Lists the messages, and reserves the job's tiles for them. It comes before job_prepare(). */
enum status messages_plan(struct messages *x, struct job *job, const struct rank_plan *rank_plan,
                          const struct comm *comm);

/* These come before and after the job's own tasks. The first is collective. */
void messages_submit_operands(struct messages *x);
void messages_submit_sums(const struct messages *x);

void messages_free(struct messages *x);

#endif
