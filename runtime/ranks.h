/*
 * One call across a team's ranks. Both are collective. A rank whose arguments were wrong passes
 * that as its `own` status, and then neither its settings nor its call are read.
 */
#ifndef STARATA_RUNTIME_RANKS_H
#define STARATA_RUNTIME_RANKS_H

#include "runtime/call.h"
#include "runtime/tile_call.h"

/* The root's call has the arrays, and the others' have only their shapes. It waits for the result.
 */
enum status ranks_run_held(const struct team *team, enum status own,
                           const struct settings *settings, int root, const struct call *call);

/* As tile_call_submit(). Unless StarPU-MPI is the program's, it waits too, and gives no job. */
enum status ranks_submit(const struct team *team, enum status own, const struct settings *settings,
                         const struct tile_call *call, struct job **awaited);

#endif
