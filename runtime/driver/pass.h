/* Passes over a caller's arrays, in shares that the calling thread and the workers take. */
#ifndef STARATA_DRIVER_PASS_H
#define STARATA_DRIVER_PASS_H

#include "codelets/codelets.h"
#include "runtime/base/settings.h"

/* It may use SCRATCH_BYTES of memory, unless that is NULL. */
typedef void pass_share(const void *state, int64_t index, void *scratch);

struct pass {
    const char *name;
    pass_share *share;
    const void *state;
    int64_t shares; /* no result depends on who runs them */
    double bytes;   /* that all of them touch, or that memory would bring in their time */
    bool needs_scratch;
};

/* Waits for all. It runs all itself if they are short, or StarPU cannot. Only a pass that needs
 * scratch can fail, and then no share has run. */
enum status pass_run(const struct pass *pass, const struct settings *settings);

#endif
