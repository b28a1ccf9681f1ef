/* The process's one StarPU, ours or the program's, and the calls that share it. */
#ifndef STARATA_RUNTIME_ENGINE_H
#define STARATA_RUNTIME_ENGINE_H

#include "runtime/crew.h"

/* False inside a task, where waiting could deadlock, and after fork, which leaves no workers. */
bool engine_is_usable(void);

bool engine_is_orphaned(void);

bool engine_is_the_programs(void);

/* The workers that a call plans for. It starts nothing. */
int engine_workers(const struct settings *settings);

/* Keeps StarPU started, and a workspace for each worker, until engine_release(). */
enum status engine_acquire(const struct settings *settings, struct crew *crew);
void engine_release(void);

/* Keeps StarPU as it is, for the sake of some handles, until engine_let_go(). */
enum status engine_hold(const struct settings *settings);
void engine_let_go(void);

/* Waits for all calls, then frees the workspaces, and stops StarPU if it is ours and not held. */
void engine_stop(void);

#endif
