/* Counts tasks out and, through their callbacks, back in. */
#include "runtime/flight.h"

/* A task and its arguments take about 5 KiB, so this is 10 MiB. */
enum { TASKS_PER_WORKER = 2048 };

static void land(void *state)
{
    struct flight *flight = state;
    const int worker = starpu_worker_get_id();
    if (worker >= 0)
        atomic_store_explicit(&flight->worked[worker], true, memory_order_relaxed);
    sem_post(&flight->landed);
}

static void wait_until(struct flight *flight, int64_t flying)
{
    while (flight->flying > flying)
        flight->flying -= sem_wait(&flight->landed) == 0; /* a signal may end the wait */
}

void flight_begin(struct flight *flight, int workers)
{
    *flight = (struct flight){.limit = (int64_t)workers * TASKS_PER_WORKER};
    sem_init(&flight->landed, 0, 0);
}

struct dispatch flight_next(struct flight *flight, int worker, int priority)
{
    wait_until(flight, flight->limit - 1);
    return (struct dispatch){worker, priority, land, flight};
}

void flight_count(struct flight *flight, int error)
{
    flight->flying += !error;
    flight->submitted += !error;
    if (!flight->error)
        flight->error = error;
}

int flight_end(struct flight *flight)
{
    wait_until(flight, 0);
    sem_destroy(&flight->landed);
    int busy = 0;
    for (int worker = 0; worker < STARPU_NMAXWORKERS; worker++)
        busy += flight->worked[worker];
    return busy;
}
