/* Gives starpu_init a state folder that it can write, and undoes what it does to the caller. */
#include "runtime/launch.h"

#include "runtime/defaults.h"
#include "runtime/versions.h"

#include <fcntl.h>
#include <ftw.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* StarPU cuts its paths at 256 bytes, after adding a model's and the host's names. */
enum { FOLDER_BYTES = 160, WALK_DESCRIPTORS = 8 };

static const char folder_variable[] = "STARPU_PERF_MODEL_DIR";

/* The folder made in place of one that could not be written; "" if there is none. */
static char stand_in[FOLDER_BYTES];

static bool join(char path[FOLDER_BYTES], const char *folder, const char *name)
{
    return folder && snprintf(path, FOLDER_BYTES, "%s/%s", folder, name) < FOLDER_BYTES;
}

/* Where StarPU would keep its calibration, with a final slash. */
static bool usual_folder(char path[FOLDER_BYTES])
{
    if (getenv(folder_variable))
        return join(path, getenv(folder_variable), "");
    const char *home = getenv("XDG_CACHE_HOME");
    home = home ? home : getenv("STARPU_HOME");
    return join(path, home ? home : getenv("HOME"), ".starpu/sampling/");
}

/* Only a trial tells: access() is wrong for root, and on a full disk. */
static bool make_writable(char path[FOLDER_BYTES])
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    char trial[FOLDER_BYTES];
    return join(trial, path, "XXXXXX") && mkdtemp(trial) && rmdir(trial) == 0;
}

static bool make_stand_in(void)
{
    const char *const parents[] = {getenv("TMPDIR"), "/tmp"};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++)
        if (join(stand_in, parents[i], "starata-XXXXXX") && mkdtemp(stand_in))
            return true;
    stand_in[0] = '\0';
    return false;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_stand_in(void)
{
    if (stand_in[0])
        nftw(stand_in, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS);
    stand_in[0] = '\0';
}

/* StarPU 1.3, if built with FxT, would trace every run into /tmp, and 1.4 none. */
bool launch_traces(void)
{
    if (!HAS_FXT)
        return false;
    const char *wanted = getenv("STARPU_FXT_TRACE");
    return wanted ? strcmp(wanted, "0") != 0 : getenv("STARPU_FXT_PREFIX") != NULL;
}

/* StarPU takes these settings from the environment alone, and only in starpu_init. */
static int init_quietly(struct starpu_conf *conf)
{
    const char *old_folder = getenv(folder_variable);
    char *saved_folder = old_folder ? strdup(old_folder) : NULL;
    if (old_folder && !saved_folder)
        return -ENOMEM;
    const char *silent = set_default("STARPU_SILENT", "1");
    const char *trace = set_default("STARPU_FXT_TRACE", launch_traces() ? "1" : "0");
    if (stand_in[0])
        setenv(folder_variable, stand_in, 1);

    const int error = starpu_init(conf);

    unset_default(silent);
    unset_default(trace);
    if (stand_in[0] && saved_folder)
        setenv(folder_variable, saved_folder, 1);
    else if (stand_in[0])
        unsetenv(folder_variable);
    free(saved_folder);
    return error;
}

static void configure(struct starpu_conf *conf, int workers, const unsigned *places)
{
    starpu_conf_init(conf);
    conf->precedence_over_environment_variables = 1;
    conf->catch_signals = 0;
    conf->ncpus = workers;
    conf->ncuda = 0; /* a device's worker would take a core, and we have only CPU codelets */
    conf->nopencl = 0;
    /* A scheduler that uses models would switch calibration on in the middle of a task. After a
     * restart, StarPU 1.3 then takes that task's time for negative, and aborts. */
    if (conf->sched_policy_name && conf->calibrate <= 0)
        conf->calibrate = 1;
    conf->use_explicit_workers_bindid = 1;
    for (int i = 0; i < STARPU_NMAXWORKERS; i++)
        conf->workers_bindid[i] = places[i % workers];
}

enum status launch_starpu(int workers, const unsigned *places)
{
    remove_stand_in();
    char folder[FOLDER_BYTES];
    const bool usual = usual_folder(folder) && make_writable(folder);
    if (!usual && !make_stand_in())
        return FAIL(NO_RUNTIME, "StarPU needs a folder that it can write; set %s", folder_variable);

    /* First runs that start together would read each other's half-written calibration. */
    const int turn = usual ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (turn >= 0)
        flock(turn, LOCK_EX);
    /* The calibration moves the calling thread from core to core. */
    cpu_set_t binding;
    const bool bound = sched_getaffinity(0, sizeof binding, &binding) == 0;

    struct starpu_conf conf;
    configure(&conf, workers, places);
    const int error = init_quietly(&conf);

    if (bound)
        sched_setaffinity(0, sizeof binding, &binding);
    if (turn >= 0) {
        flock(turn, LOCK_UN);
        close(turn);
    }
    if (!error)
        return OK;
    remove_stand_in();
    if (error == -ENOMEM)
        return FAIL(NO_MEMORY, "no memory to start StarPU");
    return FAIL(NO_RUNTIME, "StarPU did not start: %s", strerror(-error));
}

void stop_starpu(void)
{
    starpu_shutdown();
    /* If a program has joined, StarPU will still write its models there. */
    if (!starpu_is_initialized())
        remove_stand_in();
}
