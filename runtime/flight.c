/* Counts tasks and messages out and, through their callbacks, back in. */
#include "runtime/flight.h"

#include "runtime/doze.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    /* A task and its arguments take about 5 KiB, so this is 10 MiB. */
    TASKS_PER_WORKER = 2048,
    /* The calling thread has no core of its own, so a short plan is all submitted before the
     * workers wake. So many tasks take about a time slice. */
    TASKS_BEFORE_WAKING = 256,
};

static void finish(struct flight *flight)
{
    starpu_pthread_cond_destroy(&flight->landed);
    starpu_pthread_mutex_destroy(&flight->lock);
    profile_end(&flight->profile);
    if (flight->end)
        flight->end(flight->state);
}

static void land(struct flight *flight, bool is_task)
{
    starpu_pthread_mutex_lock(&flight->lock);
    if (is_task)
        profile_add(&flight->profile, starpu_worker_get_id(), last_deed());
    const bool last = --flight->flying == 0;
    if (flight->flying == flight->awaited)
        starpu_pthread_cond_signal(&flight->landed);
    starpu_pthread_mutex_unlock(&flight->lock);
    if (last)
        finish(flight);
}

static void task_landed(void *flight)
{
    land(flight, true);
}

void flight_message_landed(void *flight)
{
    land(flight, false);
}

/* With the lock held. */
static void wait_until(struct flight *flight, int64_t flying)
{
    flight->awaited = flying;
    while (flight->flying > flying)
        starpu_pthread_cond_wait(&flight->landed, &flight->lock);
    flight->awaited = -1;
}

void flight_begin(struct flight *flight, const struct crew *crew, const struct settings *settings,
                  bool throttled)
{
    *flight = (struct flight){
        .limit = throttled ? (int64_t)crew->count * TASKS_PER_WORKER : INT64_MAX,
        .flying = 1,
        .awaited = -1,
        .priority = (int32_t)settings->of[SETTING_PRIORITY],
        .sched_ctx = crew->sched_ctx,
    };
    starpu_pthread_mutex_init(&flight->lock, NULL);
    starpu_pthread_cond_init(&flight->landed, NULL);
    profile_begin(&flight->profile);
}

struct dispatch flight_next(struct flight *flight, int priority, const char *name_format, ...)
{
    if (flight->submitted == TASKS_BEFORE_WAKING)
        doze_interrupt();
    starpu_pthread_mutex_lock(&flight->lock);
    /* Room for an eighth at a time spares the submitter a wake-up for each task. */
    if (flight->flying > flight->limit)
        wait_until(flight, flight->limit - flight->limit / 8);
    flight->flying++;
    starpu_pthread_mutex_unlock(&flight->lock);

    struct dispatch dispatch = {
        ANY_WORKER,        NULL,        flight->priority ? flight->priority : priority,
        flight->sched_ctx, task_landed, .state = flight};
    va_list args;
    va_start(args, name_format);
    vsnprintf(dispatch.name, sizeof dispatch.name, name_format, args);
    va_end(args);
    /* StarPU 1.3 does not quote a name in paje.trace, which a space would make unreadable. */
    for (char *space = dispatch.name; (space = strchr(space, ' '));)
        *space = '_';
    return dispatch;
}

void flight_count(struct flight *flight, int error)
{
    if (error) {
        flight->error = error;
        land(flight, false);
    } else {
        flight->submitted++;
    }
}

/* It never waits, and widens the limit: a rank that held back a message could stop all the others.
 */
void flight_message(struct flight *flight)
{
    starpu_pthread_mutex_lock(&flight->lock);
    flight->flying++;
    flight->limit += flight->limit < INT64_MAX ? 2 : 0;
    starpu_pthread_mutex_unlock(&flight->lock);
}

void flight_wait(struct flight *flight)
{
    doze_interrupt();
    starpu_pthread_mutex_lock(&flight->lock);
    wait_until(flight, 1);
    starpu_pthread_mutex_unlock(&flight->lock);
    finish(flight);
}

void flight_leave(struct flight *flight, void (*end)(void *state), void *state)
{
    doze_interrupt();
    flight->end = end;
    flight->state = state;
    land(flight, false);
}
