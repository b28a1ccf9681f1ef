/*
 * Counts tasks out and, through their callbacks, back in.
 *
 * Idle workers spin, and the calling thread has no core of its own: it would wait a time slice for
 * one. So the workers wake only when there is work, and the last task puts them back to sleep.
 */
#include "runtime/flight.h"

#include "runtime/engine.h"

enum {
    /* A task and its arguments take about 5 KiB, so this is 10 MiB. */
    TASKS_PER_WORKER = 2048,
    /* Submitting so many takes about a time slice. */
    TASKS_BEFORE_WAKING = 256,
};

static void wake(struct flight *flight)
{
    if (!flight->awake)
        engine_wake();
    flight->awake = true;
}

static void finish_one(struct flight *flight)
{
    if (atomic_fetch_sub(&flight->unfinished, 1) == 1)
        engine_rest();
}

static void land(void *state)
{
    struct flight *flight = state;
    const int worker = starpu_worker_get_id();
    if (worker >= 0)
        atomic_store_explicit(&flight->worked[worker], true, memory_order_relaxed);
    finish_one(flight);
    sem_post(&flight->landed);
}

static void wait_until(struct flight *flight, int64_t flying)
{
    while (flight->flying > flying)
        flight->flying -= sem_wait(&flight->landed) == 0; /* a signal may end the wait */
}

void flight_begin(struct flight *flight, int workers)
{
    *flight = (struct flight){.limit = (int64_t)workers * TASKS_PER_WORKER, .unfinished = 1};
    sem_init(&flight->landed, 0, 0);
}

struct dispatch flight_next(struct flight *flight, int worker, int priority)
{
    if (flight->submitted >= TASKS_BEFORE_WAKING)
        wake(flight);
    wait_until(flight, flight->limit - 1);
    flight->unfinished++;
    return (struct dispatch){worker, priority, land, flight};
}

void flight_count(struct flight *flight, int error)
{
    if (error) {
        flight->unfinished--;
        flight->error = error;
    } else {
        flight->flying++;
        flight->submitted++;
    }
}

int flight_end(struct flight *flight)
{
    wake(flight);
    finish_one(flight);
    wait_until(flight, 0);
    sem_destroy(&flight->landed);

    int busy = 0;
    for (int worker = 0; worker < STARPU_NMAXWORKERS; worker++)
        busy += flight->worked[worker];
    return busy;
}
