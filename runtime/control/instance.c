/* Starts StarPU on first need unless the program has. */
#include "runtime/control/instance.h"

#include "codelets/scratch.h"
#include "runtime/base/guard.h"
#include "runtime/base/print.h"
#include "runtime/control/caller_scratch.h"
#include "runtime/control/forks.h"
#include "runtime/control/idle.h"
#include "runtime/control/launch.h"
#include "runtime/control/worker_count.h"
#include "runtime/control/workspace.h"
#include "runtime/machine/topology.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t idle = PTHREAD_COND_INITIALIZER;
static struct binding ours; /* no workers unless we started StarPU */
static int calls, references;
static int calls_on[STARPU_NMAXWORKERS]; /* each worker */
/* Whether a call's limit has kept ours smaller, and whether a second call has found it so. */
static bool is_limited, is_shared;
static atomic_bool forked;

static void after_fork_in_child(void)
{
    if (pthread_mutex_trylock(&lock) != 0) {
        forked = true;
        return;
    }
    forked = starpu_is_initialized();
    pthread_mutex_unlock(&lock);
}

/* At load time, since the program may start StarPU and fork before its first call. It may even
 * load us only in the child. */
__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(NULL, NULL, after_fork_in_child);
    forked = starpu_is_inherited();
}

bool instance_is_forked(void)
{
    return forked;
}

bool instance_is_usable(void)
{
    return !forked && starpu_worker_get_id() < 0;
}

static bool is_the_programs(void)
{
    return !ours.workers && starpu_is_initialized();
}

bool instance_is_ours(void)
{
    return instance_is_usable() && starpu_is_initialized() && !instance_is_the_programs();
}

bool instance_is_the_programs(void)
{
    if (forked)
        return false;
    pthread_mutex_lock(&lock);
    const bool theirs = is_the_programs();
    pthread_mutex_unlock(&lock);
    return theirs;
}

/* A scheduling context belongs to one run of StarPU, as handles do. */
static bool is_fixed(const struct settings *settings)
{
    return is_the_programs() ||
           (ours.workers && (references > 0 || settings->of[SETTING_SCHED_CTX]));
}

static int unlimited_workers(const struct settings *settings)
{
    return workers_for(settings, topology_cores(settings->share));
}

static void warn_of_limit(const struct settings *settings)
{
    static bool warned;
    const int64_t wanted = workers_asked_for(settings);
    if (wanted <= STARPU_MAXCPUS || warned)
        return;
    warned = true;
    print_line("starata: %" PRId64 " workers were asked for, but this build of StarPU allows %d\n",
               wanted, STARPU_MAXCPUS);
}

int instance_workers(const struct settings *settings)
{
    struct worker_set workers;
    workers.count = 0;
    if (!forked) {
        pthread_mutex_lock(&lock);
        if (is_fixed(settings))
            worker_set_find(&workers, settings, false, calls_on);
        pthread_mutex_unlock(&lock);
    }
    return workers.count > 0 ? workers.count
                             : (int)min64(unlimited_workers(settings), settings->limit);
}

/* If the program has joined, StarPU goes on as the program's. */
static void stop_ours(void)
{
    if (!ours.workers)
        return;
    idle_end();
    stop_starpu();
    ours.workers = 0;
}

static void free_and_stop(void *even_if_referenced)
{
    scratch_free_all();
    workspace_free_kept();
    if (references == 0 || *(bool *)even_if_referenced)
        stop_ours();
}

/*
 * A clean stop writes StarPU's models and traces. With a call still running there can be none.
 * This comes after the program's own exit handlers and destructors, which may still use matrices.
 */
__attribute__((destructor)) static void stop_at_exit(void)
{
    if (!instance_is_usable() || pthread_mutex_trylock(&lock) != 0)
        return;
    if (calls == 0 && ours.workers)
        guard_run(free_and_stop, &(bool){true});
    pthread_mutex_unlock(&lock);
}

/* Where nothing depends on it, gets StarPU onto the cores that the next call wants. */
static enum status start(const struct settings *settings)
{
    if (!is_the_programs())
        warn_of_limit(settings);
    if (calls > 0 || is_fixed(settings) || starpu_worker_get_id() >= 0)
        return OK;
    static struct binding_inputs last;
    const struct binding_inputs inputs = binding_inputs_of(settings);
    if (ours.workers && !(is_limited && is_shared) && memcmp(&inputs, &last, sizeof last) == 0)
        return OK;
    last = inputs;
    /* A limit starts no more workers than it allows, and stops none: those just sleep. */
    const int most = unlimited_workers(settings);
    const int workers = is_shared ? most : (int)min64(max64(ours.workers, settings->limit), most);
    is_limited = workers < most;
    struct binding wanted;
    binding_choose(&wanted, workers, settings->share);
    if (binding_equals(&wanted, &ours))
        return OK;

    scratch_free_all();
    stop_ours();
    if (is_the_programs())
        return OK;
    const enum status status = launch_starpu(&wanted);
    if (status != OK)
        return status;
    idle_begin();
    ours = wanted;
    return OK;
}

/* For all CPU workers, since the program may move them between scheduling contexts. */
static enum status reserve_scratch(const struct worker_set *workers)
{
    if (workers->count == 0)
        return FAIL(NO_RUNTIME, "StarPU has no CPU worker in scheduling context %u",
                    workers->sched_ctx);
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++)
        if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER &&
            !scratch_reserve(worker, topology_l2_bytes()))
            return FAIL(NO_MEMORY, "no memory for a worker's %zu MiB", SCRATCH_BYTES >> 20);
    return OK;
}

static enum status refuse_after_fork(void)
{
    return FAIL(NO_RUNTIME, "StarPU's workers did not survive fork, so only array calls work");
}

/* A limit is for each call, as a BLAS's threads are. So once calls overlap, they need all workers,
 * and StarPU can gain those only between calls. */
static void await_all_workers(const struct settings *settings)
{
    while (calls > 0 && ours.workers && is_limited && !is_fixed(settings)) {
        is_shared = true;
        pthread_cond_wait(&idle, &lock);
    }
}

/* A part of our workers runs as so many would, if no others had been started. */
static void find_workers(const struct settings *settings, struct worker_set *workers)
{
    const bool are_bound = !ours.workers || ours.is_bound;
    const bool unbinds = ours.workers > settings->limit && are_bound &&
                         !binding_binds(settings->limit, settings->share);
    worker_set_find(workers, settings, are_bound && !unbinds, calls_on);
    workers->unbound_in = unbinds ? &ours.cpus : NULL;
    workers->alone = ours.workers > 0 && calls == 0 && idle_finds_no_task();
}

static void count_call(const struct worker_set *workers, int change)
{
    calls += change;
    for (int i = 0; i < workers->count; i++)
        calls_on[workers->worker[i]] += change;
    if (calls == 0)
        pthread_cond_broadcast(&idle);
}

enum status instance_acquire(const struct settings *settings, struct worker_set *workers)
{
    if (forked)
        return refuse_after_fork();
    pthread_mutex_lock(&lock);
    await_all_workers(settings);
    enum status status = start(settings);
    if (status == OK) {
        find_workers(settings, workers);
        status = reserve_scratch(workers);
    }
    if (status == OK)
        count_call(workers, 1);
    pthread_mutex_unlock(&lock);
    return status;
}

void instance_narrow(struct worker_set *workers, int64_t count)
{
    pthread_mutex_lock(&lock);
    count_call(workers, -1);
    worker_set_narrow(workers, count);
    count_call(workers, 1);
    pthread_mutex_unlock(&lock);
}

void instance_release(const struct worker_set *workers)
{
    pthread_mutex_lock(&lock);
    count_call(workers, -1);
    pthread_mutex_unlock(&lock);
}

struct reference {
    const struct settings *settings;
    enum status status;
};

static void add_reference(void *state)
{
    struct reference *reference = state;
    pthread_mutex_lock(&lock);
    reference->status = start(reference->settings);
    references += reference->status == OK;
    pthread_mutex_unlock(&lock);
}

enum status instance_ref(const struct settings *settings)
{
    if (forked)
        return refuse_after_fork();
    struct reference reference = {settings, NO_MEMORY};
    guard_run(add_reference, &reference);
    return reference.status;
}

void instance_unref(void)
{
    pthread_mutex_lock(&lock);
    references--;
    pthread_mutex_unlock(&lock);
}

static void stop_after_calls(void *unused)
{
    (void)unused;
    pthread_mutex_lock(&lock);
    while (calls > 0)
        pthread_cond_wait(&idle, &lock);
    free_and_stop(&(bool){false});
    pthread_mutex_unlock(&lock);
}

void instance_stop(void)
{
    caller_scratch_free();
    if (instance_is_usable())
        guard_run(stop_after_calls, NULL);
}
