/* Starts and stops StarPU so that the program around us notices nothing. One thread at a time. */
#ifndef STARATA_RUNTIME_LAUNCH_H
#define STARATA_RUNTIME_LAUNCH_H

#include "runtime/status.h"

/* Starts `workers` CPU workers, on the hardware threads that `places` names. */
enum status launch_starpu(int workers, const unsigned *places);

/* StarPU must not be paused. */
void stop_starpu(void);

#endif
