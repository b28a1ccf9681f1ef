/* One call's unfinished tasks and messages. StarPU's own waits would take in the program's too. */
#ifndef STARATA_TASKS_SEQUENCE_H
#define STARATA_TASKS_SEQUENCE_H

#include "runtime/control/worker_set.h"
#include "runtime/tasks/profile.h"

#include <fenv.h>

/* Products wait for all the others, and other ranks wait for partial results. Besides, StarPU 1.3
 * leaks where priority 0 waits for a message. */
enum priority {
    PRIORITY_PRODUCT,
    PRIORITY_PARTIAL,
    PRIORITY_SUM,
    PRIORITY_COMBINE,
    PRIORITY_NORMS
};

struct sequence {
    starpu_pthread_mutex_t lock; /* StarPU's kind, on which its simulated threads can wait too */
    starpu_pthread_cond_t completed;
    int64_t limit;           /* the most that may be pending */
    _Atomic int64_t pending; /* with 1 for the submitter, until it is done */
    int64_t awaited;         /* a thread waits until no more than these are pending */
    int64_t submitted;       /* tasks for workers, as in the profile */
    int error;               /* StarPU's, if it refused a task */
    int priority;            /* the caller's, which replaces ours unless it is 0 */
    bool ranks_tasks;        /* by our own priorities */
    struct worker_set *workers;
    fenv_t float_state;     /* the caller's, in which its tasks run */
    bool has_woken;         /* the workers */
    bool (*progress)(void); /* NULL, or as a transport's: the waiting thread calls it */
    void (*end)(void *state);
    void *state;
    struct profile profile;
};

/* The instance must be acquired, and the workers outlast it. Unless `throttled`, submitting never
 * waits. */
void sequence_begin(struct sequence *sequence, struct worker_set *workers,
                    const struct settings *settings, bool throttled);

/* Waits for room, and returns how to insert the next task. sequence_count() takes the result. */
struct task_options sequence_next(struct sequence *sequence, enum priority priority,
                                  starpu_tag_t tag);
void sequence_count(struct sequence *sequence, int error);

/* All of that for an insert_sync(). */
void sequence_sync(struct sequence *sequence, const struct window *awaited, int count,
                   struct window held, bool keeps);

/* Counts a message out. Its callback is sequence_message_done(), with the sequence. */
void sequence_message(struct sequence *sequence);
void sequence_message_done(void *sequence);

/* A failure if StarPU has refused a task. */
enum status sequence_status(const struct sequence *sequence);

/* For a thread that works beside its tasks. The first wakes their workers now. The second stays
 * awake for a moment, unless all have completed. */
void sequence_wake(struct sequence *sequence);
void sequence_poll(struct sequence *sequence);

/* One of these two ends a sequence. This one waits for all to complete, and returns its status. */
enum status sequence_wait(struct sequence *sequence);

/* This one returns at once. `end` runs on the thread that completes last, and may free the
 * sequence. */
void sequence_detach(struct sequence *sequence, void (*end)(void *state), void *state);

#endif
