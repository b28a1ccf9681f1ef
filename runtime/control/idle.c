/*
 * Sleeps in StarPU's idle hook. starpu_pause() would be simpler, but a program may join our StarPU
 * at any time, by a starpu_init() of its own, and its tasks must then run. StarPU tells nobody of a
 * new task, so one worker looks for them, and wakes the rest.
 */
#include "runtime/control/idle.h"

#include <starpu.h>

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

enum {
    /* After one of our tasks, a worker stays awake for a few times what a wake-up would take. */
    SPIN_MICROSECONDS = 200,
    /* While other tasks run. It leaves the core to a thread that submits or that serves MPI. */
    NAP_NANOSECONDS = 50 * 1000,
    /* While there is no task at all: the worker that polls, and the others, which may have data to
       move. */
    POLL_NANOSECONDS = 4 * 1000 * 1000,
    SLEEP_NANOSECONDS = 250 * 1000 * 1000,
    /* StarPU counts a task a moment longer than its callback, which may have woken the caller. */
    SETTLING_YIELDS = 16,
    SETTLING_NAPS = 4,
    SECOND = 1000 * 1000 * 1000,
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t wake_up = PTHREAD_COND_INITIALIZER;
static int hook = -1;
static bool may_sleep;
static atomic_uint wake_ups;
static _Thread_local double spins_until;

static void sleep_for(long nanoseconds)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + nanoseconds) / SECOND;
    until.tv_nsec = (until.tv_nsec + nanoseconds) % SECOND;
    pthread_cond_timedwait(&wake_up, &lock, &until);
}

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
}

/* With no task anywhere it waits to be woken, so that a caller on its core can submit all. */
static void spin(void)
{
    const unsigned seen = wake_ups;
    const bool busy = starpu_task_nsubmitted() > 0;
    do
        sched_yield();
    while (!busy && wake_ups == seen && starpu_timing_now() < spins_until);
}

static void sleep_or_nap(void)
{
    pthread_mutex_lock(&lock);
    const bool busy = may_sleep && starpu_task_nsubmitted() > 0;
    if (may_sleep && !busy)
        sleep_for(starpu_worker_get_id() == 0 ? POLL_NANOSECONDS : SLEEP_NANOSECONDS);
    if (may_sleep && starpu_task_nsubmitted() > 0)
        pthread_cond_broadcast(&wake_up);
    pthread_mutex_unlock(&lock);
    if (busy)
        nap();
}

static unsigned idle_hook(void *unused)
{
    (void)unused;
    if (starpu_timing_now() < spins_until)
        spin();
    else
        sleep_or_nap();
    return 1;
}

static void allow_sleep(bool now)
{
    pthread_mutex_lock(&lock);
    may_sleep = now;
    pthread_cond_broadcast(&wake_up);
    pthread_mutex_unlock(&lock);
}

void idle_begin(void)
{
    allow_sleep(true);
    hook = starpu_idle_hook_register(idle_hook, NULL);
}

void idle_end(void)
{
    if (hook >= 0)
        starpu_idle_hook_deregister(hook);
    hook = -1;
    allow_sleep(false);
}

void idle_wake(void)
{
    wake_ups++;
    pthread_mutex_lock(&lock);
    pthread_cond_broadcast(&wake_up);
    pthread_mutex_unlock(&lock);
}

void idle_after_task(void)
{
    spins_until = starpu_timing_now() + SPIN_MICROSECONDS;
}

bool idle_finds_no_task(void)
{
    for (int yields = 0; yields < SETTLING_YIELDS && starpu_task_nsubmitted() > 0; yields++)
        sched_yield();
    for (int naps = 0; naps < SETTLING_NAPS && starpu_task_nsubmitted() > 0; naps++)
        nap();
    return starpu_task_nsubmitted() == 0;
}
