/* The CPU workers that a call runs on, in the order of the tree's owners: domain by domain. */
#ifndef STARATA_RUNTIME_CREW_H
#define STARATA_RUNTIME_CREW_H

#include "codelets/codelets.h"
#include "runtime/context.h"

struct crew {
    int count, domains;
    unsigned sched_ctx;
    bool alone; /* StarPU is ours and has no other task, so ours may be tied to one worker */
    int worker[STARPU_NMAXWORKERS];
    int domain[STARPU_NMAXWORKERS];                /* of each, numbered from 0 */
    uint32_t mask[STARPU_NMAXWORKERS][MASK_WORDS]; /* the workers of each domain */
};

/* StarPU must be running. The count is 0 if the scheduling context has no CPU worker. */
void crew_find(struct crew *crew, const struct settings *settings);

#endif
