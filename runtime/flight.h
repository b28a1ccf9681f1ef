/* One call's tasks in flight. StarPU's own waits and throttles would take in the program's too. */
#ifndef STARATA_RUNTIME_FLIGHT_H
#define STARATA_RUNTIME_FLIGHT_H

#include "codelets/codelets.h"

#include <semaphore.h>
#include <stdatomic.h>

struct flight {
    int64_t limit; /* the most tasks in flight */
    int64_t flying, submitted;
    int error; /* StarPU's, if it refused a task */
    bool awake;
    atomic_int unfinished; /* tasks, and 1 for the submitter until it is done */
    sem_t landed;
    atomic_bool worked[STARPU_NMAXWORKERS];
};

/* The engine must be acquired. */
void flight_begin(struct flight *flight, int workers);

/* Waits for room, and returns how to insert the next task. flight_count() takes the result. */
struct dispatch flight_next(struct flight *flight, int worker, int priority);
void flight_count(struct flight *flight, int error);

/* Waits for all tasks, and returns how many workers ran any. */
int flight_end(struct flight *flight);

#endif
