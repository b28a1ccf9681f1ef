/* One call's tasks and messages in flight. StarPU's own waits would take in the program's too. */
#ifndef STARATA_RUNTIME_FLIGHT_H
#define STARATA_RUNTIME_FLIGHT_H

#include "runtime/crew.h"
#include "runtime/profile.h"

#include <inttypes.h>

/* A tile's coordinates, or a block's first row and column, in a task's name. */
#define AT "[%" PRId64 ",%" PRId64 "]"

struct flight {
    starpu_pthread_mutex_t lock; /* StarPU's kind, on which its simulated threads can wait too */
    starpu_pthread_cond_t landed;
    int64_t limit;   /* the most in flight */
    int64_t flying;  /* with 1 for the submitter, until it is done */
    int64_t awaited; /* a thread waits until no more than these are flying */
    int64_t submitted;
    int error;    /* StarPU's, if it refused a task */
    int priority; /* the caller's, which replaces ours unless it is 0 */
    unsigned sched_ctx;
    void (*end)(void *state);
    void *state;
    struct profile profile;
};

/* The engine must be acquired. Unless `throttled`, submitting never waits. */
void flight_begin(struct flight *flight, const struct crew *crew, const struct settings *settings,
                  bool throttled);

/* Waits for room, and returns how to insert the next task. flight_count() takes the result. */
struct dispatch flight_next(struct flight *flight, int priority, const char *name_format, ...)
    __attribute__((format(printf, 3, 4)));
void flight_count(struct flight *flight, int error);

/* Counts a message out. Its callback is flight_message_landed(), with the flight. */
void flight_message(struct flight *flight);
void flight_message_landed(void *flight);

/* One of these two ends a flight. This one waits for all to land. */
void flight_wait(struct flight *flight);

/* This one returns at once. `end` runs on the thread that lands last, and may free the flight. */
void flight_leave(struct flight *flight, void (*end)(void *state), void *state);

#endif
