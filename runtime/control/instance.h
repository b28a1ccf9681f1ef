/* The process's one StarPU, ours or the program's, and the calls that share it. */
#ifndef STARATA_CONTROL_INSTANCE_H
#define STARATA_CONTROL_INSTANCE_H

#include "runtime/control/worker_set.h"

/* False inside a task, where waiting could deadlock, and after fork, which leaves no workers. */
bool instance_is_usable(void);

bool instance_is_forked(void);

bool instance_is_the_programs(void);

/* Whether our own workers exist, which watch the workspaces that are kept. */
bool instance_is_ours(void);

/* The workers that a call plans for. It starts nothing. */
int instance_workers(const struct settings *settings);

/* Keeps StarPU started, and scratch memory for each worker, until instance_release(). */
enum status instance_acquire(const struct settings *settings, struct worker_set *workers);
void instance_release(const struct worker_set *workers);

/* Between those two: gives back all but so many, as worker_set_narrow() chooses. */
void instance_narrow(struct worker_set *workers, int64_t count);

/* Keeps StarPU as it is, for the sake of some handles, until instance_unref(). */
enum status instance_ref(const struct settings *settings);
void instance_unref(void);

/* Waits for all calls, then frees the memory that is kept for them, and stops StarPU if it is ours
 * and has no reference. */
void instance_stop(void);

#endif
