/* Starts and stops StarPU so that the program around us notices nothing. One thread at a time. */
#ifndef STARATA_RUNTIME_LAUNCH_H
#define STARATA_RUNTIME_LAUNCH_H

#include "runtime/status.h"

#include <stdbool.h>

/* Starts `workers` CPU workers, on the hardware threads that `places` names. */
enum status launch_starpu(int workers, const unsigned *places);

/* Whether a StarPU that we start writes a trace. */
bool launch_traces(void);

void stop_starpu(void);

#endif
