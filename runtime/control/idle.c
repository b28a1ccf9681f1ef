/*
 * Sleeps in StarPU's idle hook. starpu_pause() would be simpler, but a program may join our StarPU
 * at any time, by a starpu_init() of its own, and its tasks must then run. StarPU tells nobody of a
 * new task, so one worker looks for them, and wakes the rest. That look takes a lock of StarPU's,
 * so there is none during our own calls. The workers share only atomic words, and sleep on a futex.
 */
#include "runtime/control/idle.h"

#include "runtime/base/clock.h"
#include "runtime/control/workspace.h"

#include <starpu.h>

#include <limits.h>
#include <linux/futex.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
    /* After one of our tasks, a worker stays awake for a few times what a wake-up would take. */
    SPIN_MICROSECONDS = 200,
    SLOW_YIELD_MICROSECONDS = 1000,
    NO_YIELD_MICROSECONDS = 250 * 1000,
    /* While other tasks run. It leaves the core to a thread that submits or that serves MPI. */
    NAP_NANOSECONDS = 50 * 1000,
    /* While there is no task at all: the worker that polls, and the others, which may have data to
       move. */
    POLL_NANOSECONDS = 4 * 1000 * 1000,
    SLEEP_NANOSECONDS = 250 * 1000 * 1000,
    /* StarPU counts a task a moment longer than its callback, which may have woken the caller. */
    SETTLING_YIELDS = 16,
    SETTLING_NAPS = 4,
    /* Between two looks, by whichever workers. */
    LOOK_MICROSECONDS = 200,
    /* Workers wait on the futex by one of these each, so that a call wakes only its own. */
    FUTEX_BITS = 32,
};

static int hook = -1;
static atomic_bool may_sleep;
static atomic_int holds;
static atomic_int holds_on[STARPU_NMAXWORKERS]; /* each worker */
static atomic_bool found_tasks;                 /* at the last look */
static _Atomic double next_look;
static atomic_uint wake_ups; /* the futex */
static atomic_int sleepers[FUTEX_BITS];
static _Thread_local double spins_until, yields_from;

static void wake(uint32_t bits)
{
    wake_ups++;
    bool finds_any = false;
    for (int bit = 0; bit < FUTEX_BITS; bit++)
        finds_any |= (bits >> bit & 1) && sleepers[bit] > 0;
    if (finds_any)
        syscall(SYS_futex, &wake_ups, FUTEX_WAKE_BITSET_PRIVATE, INT_MAX, NULL, NULL, bits);
}

/* It returns at once if there has been a wake-up since `seen`. */
static void sleep_for(long nanoseconds, unsigned seen)
{
    const long second = 1000L * 1000 * 1000;
    const int bit = starpu_worker_get_id() % FUTEX_BITS;
    struct timespec end;
    clock_gettime(CLOCK_MONOTONIC, &end);
    end.tv_sec += (end.tv_nsec + nanoseconds) / second;
    end.tv_nsec = (end.tv_nsec + nanoseconds) % second;
    sleepers[bit]++;
    syscall(SYS_futex, &wake_ups, FUTEX_WAIT_BITSET_PRIVATE, seen, &end, NULL, UINT32_C(1) << bit);
    sleepers[bit]--;
}

static void look_for_tasks(void)
{
    const double now = starpu_timing_now();
    double due = next_look;
    if (holds > 0 || now < due ||
        !atomic_compare_exchange_strong(&next_look, &due, now + LOOK_MICROSECONDS))
        return;
    const bool found = starpu_task_nsubmitted() > 0;
    if (!atomic_exchange(&found_tasks, found) && found)
        wake(FUTEX_BITSET_MATCH_ANY);
}

static bool is_busy(void)
{
    return holds_on[starpu_worker_get_id()] > 0 || found_tasks;
}

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
}

static bool may_yield(void)
{
    return clock_seconds() >= yields_from;
}

/* A yield may hand a busy neighbour a whole time slice, whereas a thread that is woken runs at
 * once. So after a slow yield, the thread sleeps in place of yielding, for a while. */
static void yield(void)
{
    const double before = clock_seconds();
    sched_yield();
    const double now = clock_seconds();
    if (now - before > 1e-6 * SLOW_YIELD_MICROSECONDS)
        yields_from = now + 1e-6 * NO_YIELD_MICROSECONDS;
}

/* With no task anywhere it waits to be woken, so that a caller on its core can submit all. */
static void spin(void)
{
    const unsigned seen = wake_ups;
    const bool busy = is_busy();
    do
        yield();
    while (!busy && wake_ups == seen && starpu_timing_now() < spins_until);
}

static void sleep_or_nap(void)
{
    const unsigned seen = wake_ups;
    if (!may_sleep)
        return;
    workspace_watch();
    look_for_tasks();
    if (is_busy()) {
        nap();
        return;
    }
    sleep_for(starpu_worker_get_id() == 0 ? POLL_NANOSECONDS : SLEEP_NANOSECONDS, seen);
    look_for_tasks();
}

static unsigned idle_hook(void *unused)
{
    (void)unused;
    if (starpu_timing_now() < spins_until && may_yield())
        spin();
    else
        sleep_or_nap();
    return 1;
}

void idle_begin(void)
{
    next_look = 0; /* StarPU's clock starts again */
    found_tasks = false;
    may_sleep = true;
    hook = starpu_idle_hook_register(idle_hook, NULL);
}

void idle_end(void)
{
    if (hook >= 0)
        starpu_idle_hook_deregister(hook);
    hook = -1;
    may_sleep = false;
    wake(FUTEX_BITSET_MATCH_ANY);
}

/* Between memory nodes, a worker with no task may still have data to move. Returns the bits of all
 * that it counts. */
static uint32_t count_hold(const struct worker_set *workers, int change)
{
    holds += change;
    const bool all = workers->is_part && starpu_memory_nodes_get_count() > 1;
    uint32_t bits = 0;
    for (int i = 0; i < (all ? STARPU_NMAXWORKERS : workers->count); i++) {
        const int worker = all ? i : workers->worker[i];
        holds_on[worker] += change;
        bits |= UINT32_C(1) << worker % FUTEX_BITS;
    }
    return bits;
}

void idle_hold(const struct worker_set *workers)
{
    const uint32_t bits = count_hold(workers, 1);
    found_tasks = false; /* a look may have found this call's first tasks */
    wake(bits);
}

void idle_release(const struct worker_set *workers)
{
    count_hold(workers, -1);
}

void idle_after_task(void)
{
    spins_until = starpu_timing_now() + SPIN_MICROSECONDS;
    workspace_watch();
}

bool idle_finds_no_task(void)
{
    for (int i = 0; i < SETTLING_YIELDS && starpu_task_nsubmitted() > 0 && may_yield(); i++)
        yield();
    for (int naps = 0; naps < SETTLING_NAPS && starpu_task_nsubmitted() > 0; naps++)
        nap();
    return starpu_task_nsubmitted() == 0;
}
