/* How many workers the settings and the environment give a StarPU that we start. */
#ifndef STARATA_CONTROL_WORKER_COUNT_H
#define STARATA_CONTROL_WORKER_COUNT_H

#include "runtime/base/settings.h"

/* By STARATA_WORKERS or STARPU_NCPU. 0 if the choice is ours. */
int64_t workers_asked_for(const struct settings *settings);

/* Those of so many cores that OMP_NUM_THREADS leaves. */
int cores_to_use(int cores);

/* The first, or else the second, up to what StarPU's build allows. The call's limit is left out. */
int workers_for(const struct settings *settings, int cores);

/* Within the call's limit, by the hardware threads. It takes no lock, and allocates nothing. */
int64_t likely_workers(const struct settings *settings);

#endif
