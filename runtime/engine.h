/* The process's one StarPU, ours or the program's, and the calls that share it. */
#ifndef STARATA_RUNTIME_ENGINE_H
#define STARATA_RUNTIME_ENGINE_H

#include "runtime/status.h"

#include <stdbool.h>

/* False inside a task, where waiting could deadlock, and after fork, which leaves no workers. */
bool engine_is_usable(void);

/* The workers that a call plans for, given the setting. It starts nothing. */
int engine_workers(int wanted);

/*
 * Keeps StarPU started, and a workspace for each worker, until engine_release(). *placeable says
 * whether they are ours and numbered 0 to `workers` − 1, so that a task may be tied to one.
 */
enum status engine_acquire(int workers, bool *placeable);
void engine_release(void);

/* While the engine is acquired, our workers run from a wake to its rest, and otherwise sleep. */
void engine_wake(void);
void engine_rest(void);

/* Waits for all calls, then frees the workspaces, and stops StarPU if it is ours. */
void engine_stop(void);

#endif
