/* Starts StarPU on first need unless the program has. */
#include "runtime/control/instance.h"

#include "codelets/scratch.h"
#include "runtime/base/topology.h"
#include "runtime/control/caller_scratch.h"
#include "runtime/control/idle.h"
#include "runtime/control/launch.h"
#include "runtime/control/workspace.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct binding {
    int workers;
    unsigned places[STARPU_MAXCPUS];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t idle = PTHREAD_COND_INITIALIZER;
static struct binding ours; /* no workers unless we started StarPU */
static int calls, references;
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

/* At load time, since the program may start StarPU and fork before its first call. */
__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(NULL, NULL, after_fork_in_child);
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

static int workers_to_start(const struct settings *settings)
{
    const char *starpu_ncpu = getenv("STARPU_NCPU");
    int64_t wanted = settings->of[SETTING_WORKERS];
    if (wanted <= 0 && starpu_ncpu)
        wanted = strtol(starpu_ncpu, NULL, 10);
    return (int)min64(wanted > 0 ? wanted : topology_places(settings->share, NULL, 0),
                      STARPU_MAXCPUS);
}

int instance_workers(const struct settings *settings)
{
    struct worker_set workers;
    workers.count = 0;
    if (!forked) {
        pthread_mutex_lock(&lock);
        if (is_fixed(settings))
            worker_set_find(&workers, settings);
        pthread_mutex_unlock(&lock);
    }
    return workers.count > 0 ? workers.count : workers_to_start(settings);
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

/* A clean stop writes StarPU's models and traces. With a call still running there can be none. */
static void stop_at_exit(void)
{
    if (!instance_is_usable() || pthread_mutex_trylock(&lock) != 0)
        return;
    if (calls == 0) {
        scratch_free_all();
        workspace_free_kept();
        stop_ours();
    }
    pthread_mutex_unlock(&lock);
}

/* Where nothing depends on it, gets StarPU onto the cores that the next call wants. */
static enum status start(const struct settings *settings)
{
    static bool exit_is_watched;
    if (calls > 0 || is_fixed(settings) || starpu_worker_get_id() >= 0)
        return OK;
    struct binding wanted = {.workers = workers_to_start(settings)};
    topology_places(settings->share, wanted.places, wanted.workers);
    if (memcmp(&wanted, &ours, sizeof wanted) == 0)
        return OK;

    scratch_free_all();
    stop_ours();
    if (is_the_programs())
        return OK;
    const enum status status = launch_starpu(wanted.workers, wanted.places);
    if (status != OK)
        return status;
    idle_begin();
    ours = wanted;
    if (!exit_is_watched)
        exit_is_watched = atexit(stop_at_exit) == 0;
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

enum status instance_acquire(const struct settings *settings, struct worker_set *workers)
{
    if (forked)
        return refuse_after_fork();
    pthread_mutex_lock(&lock);
    enum status status = start(settings);
    if (status == OK) {
        worker_set_find(workers, settings);
        workers->alone = ours.workers > 0 && calls == 0 && idle_finds_no_task();
        status = reserve_scratch(workers);
    }
    calls += status == OK;
    pthread_mutex_unlock(&lock);
    return status;
}

void instance_release(void)
{
    pthread_mutex_lock(&lock);
    if (--calls == 0)
        pthread_cond_broadcast(&idle);
    pthread_mutex_unlock(&lock);
}

enum status instance_ref(const struct settings *settings)
{
    if (forked)
        return refuse_after_fork();
    pthread_mutex_lock(&lock);
    const enum status status = start(settings);
    references += status == OK;
    pthread_mutex_unlock(&lock);
    return status;
}

void instance_unref(void)
{
    pthread_mutex_lock(&lock);
    references--;
    pthread_mutex_unlock(&lock);
}

void instance_stop(void)
{
    caller_scratch_free();
    if (!instance_is_usable())
        return;
    pthread_mutex_lock(&lock);
    while (calls > 0)
        pthread_cond_wait(&idle, &lock);
    scratch_free_all();
    workspace_free_kept();
    if (references == 0)
        stop_ours();
    pthread_mutex_unlock(&lock);
}
