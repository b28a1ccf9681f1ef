/* Starts StarPU on first need unless the program has, and keeps our idle workers asleep. */
#include "runtime/engine.h"

#include "codelets/workspace.h"
#include "runtime/launch.h"
#include "runtime/topology.h"

#include <starpu.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct crew {
    int workers;
    unsigned places[STARPU_MAXCPUS];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t idle = PTHREAD_COND_INITIALIZER;
static struct crew ours; /* no workers unless we started StarPU */
static int calls;
static int wakers; /* ours is paused while there is none */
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

bool engine_is_usable(void)
{
    return !orphaned && starpu_worker_get_id() < 0;
}

static bool is_the_programs(void)
{
    return !ours.workers && starpu_is_initialized();
}

int engine_workers(int wanted)
{
    if (engine_is_usable()) {
        pthread_mutex_lock(&lock);
        const int given = is_the_programs() ? (int)starpu_cpu_worker_get_count() : 0;
        pthread_mutex_unlock(&lock);
        if (given > 0)
            return given;
    }
    const char *starpu_ncpu = getenv("STARPU_NCPU");
    if (wanted <= 0 && starpu_ncpu)
        wanted = (int)min64(strtol(starpu_ncpu, NULL, 10), STARPU_MAXCPUS);
    return (int)min64(wanted > 0 ? wanted : topology_places(NULL, 0), STARPU_MAXCPUS);
}

static void stop_ours(void)
{
    workspaces_free();
    if (!ours.workers)
        return;
    starpu_resume();
    stop_starpu();
    ours.workers = 0;
}

/* A clean stop writes StarPU's models and traces. With a call still running there can be none. */
static void stop_at_exit(void)
{
    if (!engine_is_usable() || pthread_mutex_trylock(&lock) != 0)
        return;
    if (calls == 0)
        stop_ours();
    pthread_mutex_unlock(&lock);
}

/* With no call running, gets StarPU onto the crew that the next one wants. */
static enum status start_ours(int workers)
{
    static bool exit_is_watched;
    struct crew crew = {.workers = workers};
    topology_places(crew.places, workers);
    if (memcmp(&crew, &ours, sizeof crew) == 0)
        return OK;

    stop_ours();
    const enum status status = launch_starpu(workers, crew.places);
    if (status != OK)
        return status;
    starpu_pause();
    ours = crew;
    if (!exit_is_watched)
        exit_is_watched = atexit(stop_at_exit) == 0;
    return OK;
}

static enum status reserve_workspaces(void)
{
    if (starpu_cpu_worker_get_count() == 0)
        return FAIL(NO_RUNTIME, "StarPU was started with no CPU worker");
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++)
        if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER &&
            !workspace_reserve(worker, topology_l2_bytes()))
            return FAIL(NO_MEMORY, "no memory for a worker's %zu MiB", WORKSPACE_BYTES >> 20);
    return OK;
}

enum status engine_acquire(int workers, bool *placeable)
{
    pthread_mutex_lock(&lock);
    enum status status = OK;
    if (calls == 0 && !is_the_programs())
        status = start_ours((int)min64(workers, STARPU_MAXCPUS));
    if (status == OK)
        status = reserve_workspaces();
    calls += status == OK;
    *placeable = ours.workers == workers;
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

void engine_wake(void)
{
    pthread_mutex_lock(&lock);
    if (wakers++ == 0 && ours.workers)
        starpu_resume();
    pthread_mutex_unlock(&lock);
}

void engine_rest(void)
{
    pthread_mutex_lock(&lock);
    if (--wakers == 0 && ours.workers)
        starpu_pause();
    pthread_mutex_unlock(&lock);
}

void engine_stop(void)
{
    if (!engine_is_usable())
        return;
    pthread_mutex_lock(&lock);
    while (calls > 0)
        pthread_cond_wait(&idle, &lock);
    stop_ours();
    pthread_mutex_unlock(&lock);
}
