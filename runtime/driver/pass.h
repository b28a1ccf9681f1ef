/* Passes over a caller's arrays, in shares that the calling thread and the workers take. */
#ifndef STARATA_DRIVER_PASS_H
#define STARATA_DRIVER_PASS_H

#include "codelets/codelets.h"
#include "runtime/base/settings.h"

/* The scratch is a worker's, or the pass's. */
typedef void pass_share(const void *state, int64_t index, const struct scratch *scratch);

struct pass {
    const char *name;
    pass_share *share;
    const void *state;
    int64_t shares; /* no result depends on who runs them */
    double bytes;   /* that all of them touch, or that memory would bring in their time */
    const struct scratch *scratch; /* for the calling thread; NULL if shares need none */
};

/* Waits for all. It runs all itself if they are short, or StarPU cannot. */
void pass_run(const struct pass *pass, const struct settings *settings);

#endif
