/* The CPU workers that a call runs on, in the order of the tree's executors: domain by domain. */
#ifndef STARATA_CONTROL_WORKER_SET_H
#define STARATA_CONTROL_WORKER_SET_H

#include "codelets/codelets.h"
#include "runtime/base/settings.h"

struct worker_set {
    int count, domains;
    unsigned sched_ctx;
    bool alone;   /* StarPU is ours and has no other task, so ours may be bound to one worker */
    bool is_part; /* of the context's CPU workers, as under the call's limit */
    const cpu_set_t *unbound_in; /* NULL, or where bound workers may run during this call */
    uint32_t members[MASK_WORDS];
    int worker[STARPU_NMAXWORKERS];
    int domain[STARPU_NMAXWORKERS];                /* of each, numbered from 0 */
    uint32_t mask[STARPU_NMAXWORKERS][MASK_WORDS]; /* the workers of each domain */
};

/* StarPU must be running. The count is 0 if the scheduling context has no CPU worker. Workers that
 * are not bound to cores count as one domain. A limit leaves those that have the fewest calls. */
void worker_set_find(struct worker_set *workers, const struct settings *settings, bool are_bound,
                     const int calls_on[STARPU_NMAXWORKERS]);

/* Keeps at most so many, and none whose place is on the calling thread's core. The domains' masks
 * stay as they were. */
void worker_set_narrow(struct worker_set *workers, int64_t count);

#endif
