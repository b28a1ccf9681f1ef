/* Gives each call to StarAtA or to the program's BLAS, whichever should be faster. */
#include "lib/dropin/dispatch.h"

#include "lib/dropin/errors.h"
#include "lib/dropin/host.h"
#include "lib/dropin/library.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Below a square A of this edge, a BLAS's threads may be faster than our tasks. */
enum { DEFAULT_MIN_SIZE = 512 };

static double least_work; /* n²k */
static bool verbose;

/* Set while we dispatch a call: a CBLAS may be built on the Fortran names, which are ours. */
static _Thread_local bool dispatching;

static long long read_min_size(void)
{
    const char *text = getenv("STARATA_BLAS_MIN_SIZE");
    if (!text || !*text)
        return DEFAULT_MIN_SIZE;
    char *end = NULL;
    errno = 0;
    const long long size = strtoll(text, &end, 10);
    if (!errno && !*end && size >= 0)
        return size;
    fprintf(stderr,
            "starata-blas: STARATA_BLAS_MIN_SIZE is '%.40s'; it must be a whole number from 0. "
            "Using %d\n",
            text, DEFAULT_MIN_SIZE);
    return DEFAULT_MIN_SIZE;
}

static void read_settings(void)
{
    const double size = (double)read_min_size();
    const char *text = getenv("STARATA_VERBOSE");
    least_work = size * size * size;
    verbose = text && (strcmp(text, "1") == 0 || strcmp(text, "2") == 0);
}

/* The BLAS cannot return an error, so its user hears of the first one here. */
static const char *warn_of(const char *failure)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    if (failure && !atomic_flag_test_and_set(&warned))
        fprintf(stderr, "starata-blas: %s. Using the program's BLAS\n", failure);
    return failure;
}

/* A BLAS starts a thread on each hardware thread, but gains nothing from the second of a core. */
static int useful_threads(int threads, int cores)
{
    cpu_set_t cpus;
    const bool share_cores = threads > cores && sched_getaffinity(0, sizeof cpus, &cpus) == 0 &&
                             threads <= CPU_COUNT(&cpus);
    return share_cores ? cores : threads;
}

/* NULL if the call should be ours. */
static const char *reason_to_pass_on(const struct update *update, const void *routine)
{
    if (least_work == 0 || !routine)
        return NULL;
    if ((double)update->n * update->n * update->k < least_work)
        return "it is below STARATA_BLAS_MIN_SIZE";

    int workers = 0;
    int cores = 0;
    const char *failure = warn_of(library_capacity(&workers, &cores));
    if (failure)
        return failure;
    return workers < useful_threads(host_threads(routine), cores)
               ? "that has more threads than StarPU can give workers"
               : NULL;
}

static void pass_on(const struct update *update)
{
    /* Where the program has no BLAS, libstarata has brought one by now. */
    void *routine = host_routine(update);
    if (!routine) {
        /* To return would be to give a wrong result. */
        fprintf(stderr, "starata-blas: no shared BLAS has %s; link one\n", update_symbol(update));
        abort();
    }
    host_run(routine, update);
}

static void choose_and_run(const struct update *update)
{
    const char *reason = reason_to_pass_on(update, host_routine(update));
    if (!reason)
        reason = warn_of(library_run(update));
    if (!reason)
        return;
    if (verbose)
        fprintf(stderr, "starata-blas: %s n=%d k=%d goes to the program's BLAS: %s\n",
                update_symbol(update), update->n, update->k, reason);
    pass_on(update);
}

void dispatch_update(const struct update *update)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (dispatching) {
        pass_on(update);
    } else if (errors_check(update)) {
        pthread_once(&once, read_settings);
        dispatching = true;
        choose_and_run(update);
        dispatching = false;
    }
}
