/* Chooses, from the settings and the shape, between the BLAS and tasks, and what the tasks do. */
#ifndef STARATA_DRIVER_ROUTE_H
#define STARATA_DRIVER_ROUTE_H

#include "runtime/tasks/job.h"

/* Whether the call is so small that not even planning would pay. */
bool route_is_tiny(const struct settings *settings, const int64_t size[AXES], bool symmetric);

/* The kernel for a large call. */
const struct kernel *route_kernel(const struct settings *settings);

/* Chooses the job's kernel, and completes its request, which has the sizes, storage and executors.
 */
void route_choose(struct job *job, enum precision precision);

/* Sets that request's budget, for a job that is one of so many ranks'. */
void route_budget(struct job *job, int ranks);

/* Whether one call of the BLAS should be faster than the job's plan for one process. */
bool route_prefers_blas(const struct job *job);

/* "fast" or "classical", for the job's own plan or for the one between ranks. */
const char *route_path(const struct job *job, const struct plan *plan);

#endif
