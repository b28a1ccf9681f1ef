/* Writes to a temporary file beside the target, and renames it once it is whole. */
#include "tools/formats/output.h"

#include "tools/command.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

enum { SIGNAL_COUNT = sizeof signals / sizeof *signals };

struct target {
    char path[PATH_MAX]; /* with symbolic links followed */
    mode_t mode;
};

/* Static, for the signal handler. mkstemp fills in the name before the file exists. */
static char temporary[PATH_MAX];

static void remove_and_die(int number)
{
    unlink(temporary);
    signal(number, SIG_DFL);
    raise(number);
}

static void catch_signals(struct sigaction saved[SIGNAL_COUNT])
{
    for (int i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(signals[i], NULL, &saved[i]);
        /* With SIGXFSZ ignored, a limit on file size fails a write just as a full disk does. */
        const bool ignore = saved[i].sa_handler == SIG_IGN || signals[i] == SIGXFSZ;
        const struct sigaction action = {.sa_handler = ignore ? SIG_IGN : remove_and_die};
        sigaction(signals[i], &action, NULL);
    }
}

static void restore_signals(const struct sigaction saved[SIGNAL_COUNT])
{
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaction(signals[i], &saved[i], NULL);
}

/* This and the steps below return NULL, or the reason why they failed. */
static const char *find_target(const char *path, struct target *target)
{
    struct stat status;
    if (lstat(path, &status) != 0) {
        if (errno != ENOENT)
            return strerror(errno);
        const mode_t mask = umask(0);
        umask(mask);
        target->mode = 0666 & ~mask;
        snprintf(target->path, sizeof target->path, "%s", path);
        return NULL;
    }
    /* A rename would replace a read-only file or a device without complaint. */
    if (!realpath(path, target->path) || stat(path, &status) != 0 || access(path, W_OK) != 0)
        return strerror(errno);
    target->mode = status.st_mode & 0777;
    return S_ISREG(status.st_mode) ? NULL : "it is not a regular file";
}

static const char *name_temporary(const struct target *target)
{
    const char *slash = strrchr(target->path, '/');
    const int folder = slash ? (int)(slash - target->path) + 1 : 0;
    const int length =
        snprintf(temporary, sizeof temporary, "%.*s.starata-XXXXXX", folder, target->path);
    return length < (int)sizeof temporary ? NULL : strerror(ENAMETOOLONG);
}

/* Closes the descriptor. */
static const char *fill(int descriptor, matrix_writer *writer, const struct matrix *m)
{
    FILE *out = fdopen(descriptor, "wb");
    if (!out) {
        close(descriptor);
        return strerror(ENOMEM);
    }
    writer(out, m);
    /* Some file systems report a full disk only at fsync or close. */
    int error = fflush(out) != 0 || ferror(out) || fsync(descriptor) != 0 ? errno : 0;
    if (fclose(out) != 0 && !error)
        error = errno;
    return error ? strerror(error) : NULL;
}

/* With no writer, it only tries whether the temporary file can be made. */
static const char *replace(const struct target *target, matrix_writer *writer,
                           const struct matrix *m)
{
    const int descriptor = mkstemp(temporary);
    if (descriptor < 0)
        return strerror(errno);
    if (!writer) {
        close(descriptor);
        unlink(temporary);
        return NULL;
    }
    /* This fails where the file system has no permissions, which is no reason to lose a result. */
    fchmod(descriptor, target->mode);

    const char *fault = fill(descriptor, writer, m);
    if (!fault && rename(temporary, target->path) != 0)
        fault = strerror(errno);
    if (fault)
        unlink(temporary);
    return fault;
}

bool output_write(const char *path, matrix_writer *writer, const struct matrix *m)
{
    struct target target = {0};
    const char *fault = find_target(path, &target);
    if (!fault)
        fault = name_temporary(&target);
    if (!fault) {
        struct sigaction saved[SIGNAL_COUNT];
        catch_signals(saved);
        fault = replace(&target, writer, m);
        restore_signals(saved);
    }
    if (fault)
        complain("cannot write %s: %s", path, fault);
    return !fault;
}

/* The trial file goes at once, so that even a kill during a long computation leaves no litter. */
bool output_check(const char *path)
{
    return output_write(path, NULL, NULL);
}
