/* Counts tasks and messages out and, through their callbacks, back in. */
#include "runtime/tasks/sequence.h"

#include "runtime/control/binding.h"
#include "runtime/control/idle.h"
#include "runtime/tasks/float_state.h"

#include <string.h>

enum {
    /* A task and its arguments take about 5 KiB, so this is 10 MiB. */
    TASKS_PER_WORKER = 2048,
    /* The calling thread has no core of its own, so a short plan is all submitted before the
     * workers wake. So many tasks take about a time slice. */
    TASKS_BEFORE_WAKING = 256,
    /* A few times what a wake-up would take. */
    POLL_MICROSECONDS = 200,
};

void sequence_wake(struct sequence *sequence)
{
    if (!sequence->has_woken)
        idle_hold(sequence->workers);
    sequence->has_woken = true;
}

static void finish(struct sequence *sequence)
{
    if (sequence->has_woken)
        idle_release(sequence->workers);
    starpu_pthread_cond_destroy(&sequence->completed);
    starpu_pthread_mutex_destroy(&sequence->lock);
    profile_end(&sequence->profile);
    if (sequence->end)
        sequence->end(sequence->state);
}

static void complete(struct sequence *sequence, bool is_task)
{
    starpu_pthread_mutex_lock(&sequence->lock);
    if (is_task)
        profile_add(&sequence->profile, starpu_worker_get_id(), last_task_timing());
    const bool last = --sequence->pending == 0;
    if (sequence->pending == sequence->awaited)
        starpu_pthread_cond_signal(&sequence->completed);
    starpu_pthread_mutex_unlock(&sequence->lock);
    if (last)
        finish(sequence);
}

static void task_begins(void *state)
{
    const struct sequence *sequence = state;
    binding_lift(sequence->workers->unbound_in);
    float_state_enter(&sequence->float_state);
}

static void task_done(void *sequence)
{
    float_state_leave();
    idle_after_task();
    complete(sequence, true);
}

void sequence_message_done(void *sequence)
{
    complete(sequence, false);
}

/* With the lock held. */
static void wait_until(struct sequence *sequence, int64_t pending)
{
    sequence->awaited = pending;
    for (bool polls = sequence->progress; polls && sequence->pending > pending;) {
        starpu_pthread_mutex_unlock(&sequence->lock);
        polls = sequence->progress();
        starpu_pthread_mutex_lock(&sequence->lock);
    }
    while (sequence->pending > pending)
        starpu_pthread_cond_wait(&sequence->completed, &sequence->lock);
    sequence->awaited = -1;
}

/* To heteroprio a priority is the number of a bucket, and only the first is sure to exist. */
static bool ranks_by_priority(unsigned sched_ctx)
{
    const struct starpu_sched_policy *policy = starpu_sched_ctx_get_sched_policy(sched_ctx);
    return !policy || !policy->policy_name || strcmp(policy->policy_name, "heteroprio") != 0;
}

void sequence_begin(struct sequence *sequence, struct worker_set *workers,
                    const struct settings *settings, bool throttled)
{
    *sequence = (struct sequence){
        .limit = throttled ? (int64_t)workers->count * TASKS_PER_WORKER : INT64_MAX,
        .pending = 1,
        .awaited = -1,
        .priority = (int32_t)settings->of[SETTING_PRIORITY],
        .ranks_tasks = !settings->of[SETTING_PRIORITY] && ranks_by_priority(workers->sched_ctx),
        .workers = workers,
    };
    starpu_pthread_mutex_init(&sequence->lock, NULL);
    starpu_pthread_cond_init(&sequence->completed, NULL);
    float_state_get(&sequence->float_state);
    profile_begin(&sequence->profile);
}

struct task_options sequence_next(struct sequence *sequence, enum priority priority,
                                  starpu_tag_t tag)
{
    if (sequence->submitted == TASKS_BEFORE_WAKING)
        sequence_wake(sequence);
    starpu_pthread_mutex_lock(&sequence->lock);
    /* Room for an eighth at a time spares the submitter a wake-up for each task. */
    if (sequence->pending > sequence->limit)
        wait_until(sequence, sequence->limit - sequence->limit / 8);
    sequence->pending++;
    starpu_pthread_mutex_unlock(&sequence->lock);

    struct worker_set *workers = sequence->workers;
    return (struct task_options){.worker = ANY_WORKER,
                                 .mask = workers->is_part ? workers->members : NULL,
                                 .priority =
                                     sequence->ranks_tasks ? (int)priority : sequence->priority,
                                 .sched_ctx = workers->sched_ctx,
                                 .begin = task_begins,
                                 .done = task_done,
                                 .state = sequence,
                                 .tag = tag_in_call(sequence->profile.call, tag)};
}

void sequence_count(struct sequence *sequence, int error)
{
    if (error) {
        sequence->error = error;
        complete(sequence, false);
    } else {
        sequence->submitted++;
    }
}

void sequence_sync(struct sequence *sequence, const struct window *awaited, int count,
                   struct window held, bool keeps)
{
    struct task_options options = sequence_next(sequence, PRIORITY_PARTIAL, 0);
    options.begin = NULL;
    options.done = sequence_message_done; /* no worker runs it, so it has no timing */
    const int error = insert_sync(awaited, count, held, keeps, &options);
    if (error)
        sequence_count(sequence, error);
}

/* It never waits, and widens the limit by more than the message, its pack task and its sync task:
 * a rank that held back a message could stop all the others. */
void sequence_message(struct sequence *sequence)
{
    starpu_pthread_mutex_lock(&sequence->lock);
    sequence->pending++;
    sequence->limit += sequence->limit < INT64_MAX ? 4 : 0;
    starpu_pthread_mutex_unlock(&sequence->lock);
}

enum status sequence_status(const struct sequence *sequence)
{
    return sequence->error
               ? FAIL(NO_RUNTIME, "StarPU refused a task: %s", strerror(-sequence->error))
               : OK;
}

void sequence_poll(struct sequence *sequence)
{
    for (const double end = starpu_timing_now() + POLL_MICROSECONDS; starpu_timing_now() < end;) {
        /* A thread that finds the lock taken would sleep too. */
        if (sequence->pending == 1 && starpu_pthread_mutex_trylock(&sequence->lock) == 0) {
            starpu_pthread_mutex_unlock(&sequence->lock);
            return;
        }
    }
}

enum status sequence_wait(struct sequence *sequence)
{
    sequence_wake(sequence);
    starpu_pthread_mutex_lock(&sequence->lock);
    wait_until(sequence, 1);
    starpu_pthread_mutex_unlock(&sequence->lock);
    finish(sequence);
    return sequence_status(sequence);
}

void sequence_detach(struct sequence *sequence, void (*end)(void *state), void *state)
{
    sequence_wake(sequence);
    sequence->end = end;
    sequence->state = state;
    complete(sequence, false);
}
