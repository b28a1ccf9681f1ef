/* Starts StarPU on first need unless the program has. */
#include "runtime/engine.h"

#include "codelets/workspace.h"
#include "runtime/doze.h"
#include "runtime/launch.h"
#include "runtime/topology.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct seating {
    int workers;
    unsigned places[STARPU_MAXCPUS];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t idle = PTHREAD_COND_INITIALIZER;
static struct seating ours; /* no workers unless we started StarPU */
static int calls, holds;
static atomic_bool orphaned;

static void after_fork_in_child(void)
{
    if (pthread_mutex_trylock(&lock) != 0) {
        orphaned = true;
        return;
    }
    orphaned = starpu_is_initialized();
    pthread_mutex_unlock(&lock);
}

/* At load time, since the program may start StarPU and fork before its first call. */
__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(NULL, NULL, after_fork_in_child);
}

bool engine_is_orphaned(void)
{
    return orphaned;
}

bool engine_is_usable(void)
{
    return !orphaned && starpu_worker_get_id() < 0;
}

static bool is_the_programs(void)
{
    return !ours.workers && starpu_is_initialized();
}

bool engine_is_the_programs(void)
{
    if (orphaned)
        return false;
    pthread_mutex_lock(&lock);
    const bool theirs = is_the_programs();
    pthread_mutex_unlock(&lock);
    return theirs;
}

/* A scheduling context belongs to one run of StarPU, as handles do. */
static bool is_fixed(const struct settings *settings)
{
    return is_the_programs() || (ours.workers && (holds > 0 || settings->of[SETTING_SCHED_CTX]));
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

int engine_workers(const struct settings *settings)
{
    struct crew crew;
    crew.count = 0;
    if (!orphaned) {
        pthread_mutex_lock(&lock);
        if (is_fixed(settings))
            crew_find(&crew, settings);
        pthread_mutex_unlock(&lock);
    }
    return crew.count > 0 ? crew.count : workers_to_start(settings);
}

/* If the program has joined, StarPU goes on as the program's. */
static void stop_ours(void)
{
    if (!ours.workers)
        return;
    doze_end();
    stop_starpu();
    ours.workers = 0;
}

/* A clean stop writes StarPU's models and traces. With a call still running there can be none. */
static void stop_at_exit(void)
{
    if (!engine_is_usable() || pthread_mutex_trylock(&lock) != 0)
        return;
    if (calls == 0) {
        workspaces_free();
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
    struct seating wanted = {.workers = workers_to_start(settings)};
    topology_places(settings->share, wanted.places, wanted.workers);
    if (memcmp(&wanted, &ours, sizeof wanted) == 0)
        return OK;

    workspaces_free();
    stop_ours();
    if (is_the_programs())
        return OK;
    const enum status status = launch_starpu(wanted.workers, wanted.places);
    if (status != OK)
        return status;
    doze_begin();
    ours = wanted;
    if (!exit_is_watched)
        exit_is_watched = atexit(stop_at_exit) == 0;
    return OK;
}

/* For all CPU workers, since the program may move them between scheduling contexts. */
static enum status reserve_workspaces(const struct crew *crew)
{
    if (crew->count == 0)
        return FAIL(NO_RUNTIME, "StarPU has no CPU worker in scheduling context %u",
                    crew->sched_ctx);
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++)
        if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER &&
            !workspace_reserve(worker, topology_l2_bytes()))
            return FAIL(NO_MEMORY, "no memory for a worker's %zu MiB", WORKSPACE_BYTES >> 20);
    return OK;
}

static enum status refuse_orphan(void)
{
    return FAIL(NO_RUNTIME, "StarPU's workers did not survive fork, so only array calls work");
}

enum status engine_acquire(const struct settings *settings, struct crew *crew)
{
    if (orphaned)
        return refuse_orphan();
    pthread_mutex_lock(&lock);
    enum status status = start(settings);
    if (status == OK) {
        crew_find(crew, settings);
        crew->alone = ours.workers > 0 && calls == 0 && doze_finds_no_task();
        status = reserve_workspaces(crew);
    }
    calls += status == OK;
    pthread_mutex_unlock(&lock);
    return status;
}

void engine_release(void)
{
    pthread_mutex_lock(&lock);
    if (--calls == 0)
        pthread_cond_broadcast(&idle);
    pthread_mutex_unlock(&lock);
}

enum status engine_hold(const struct settings *settings)
{
    if (orphaned)
        return refuse_orphan();
    pthread_mutex_lock(&lock);
    const enum status status = start(settings);
    holds += status == OK;
    pthread_mutex_unlock(&lock);
    return status;
}

void engine_let_go(void)
{
    pthread_mutex_lock(&lock);
    holds--;
    pthread_mutex_unlock(&lock);
}

void engine_stop(void)
{
    if (!engine_is_usable())
        return;
    pthread_mutex_lock(&lock);
    while (calls > 0)
        pthread_cond_wait(&idle, &lock);
    workspaces_free();
    if (holds == 0)
        stop_ours();
    pthread_mutex_unlock(&lock);
}
