/* Runs a planned call as tasks, and waits for them. */
#ifndef STARATA_RUNTIME_EXECUTE_H
#define STARATA_RUNTIME_EXECUTE_H

#include "runtime/call.h"
#include "runtime/route.h"

struct outcome {
    int64_t tasks;
    int busy; /* workers that ran any */
};

/* Takes all its memory before the first task, so a lack of it leaves C untouched. */
enum status execute(const struct call *call, const struct route *route, struct outcome *outcome);

#endif
