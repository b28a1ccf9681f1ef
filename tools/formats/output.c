/* Writes to a temporary file beside the target, and renames it once it is whole. */
#include "tools/formats/output.h"

#include "tools/command.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

enum {
    SIGNAL_COUNT = sizeof signals / sizeof *signals,
    PIECE_BYTES = 8 << 20, /* the disk takes one piece while the next is written */
};

struct target {
    char path[PATH_MAX]; /* with symbolic links followed */
    mode_t mode;
    bool exists;
};

/* The temporary file. */
struct sink {
    int descriptor;
    bool durable;           /* it replaces a file, so a power cut must not find it half written */
    off_t written, started; /* bytes, and those of them that are on their way to the disk */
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
    target->exists = true;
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

static ssize_t write_pieces(void *cookie, const char *bytes, size_t size)
{
    struct sink *sink = cookie;
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(sink->descriptor, bytes + done,
                                    size - done < PIECE_BYTES ? size - done : PIECE_BYTES);
        if (count <= 0)
            return (ssize_t)done;
        done += (size_t)count;
        sink->written += count;
        if (sink->durable && sink->written - sink->started >= PIECE_BYTES) {
            sync_file_range(sink->descriptor, sink->started, 0, SYNC_FILE_RANGE_WRITE);
            sink->started = sink->written;
        }
    }
    return (ssize_t)size;
}

/* Closes the descriptor. */
static const char *fill(struct sink *sink, matrix_writer *writer, const struct matrix *m)
{
    FILE *out = fopencookie(sink, "wb", (cookie_io_functions_t){.write = write_pieces});
    if (!out) {
        close(sink->descriptor);
        return strerror(ENOMEM);
    }
    writer(out, m);
    const bool failed =
        fflush(out) != 0 || ferror(out) || (sink->durable && fsync(sink->descriptor) != 0);
    int error = !failed ? 0 : errno ? errno : EIO;
    fclose(out);
    /* Some file systems report a full disk only here. */
    if (close(sink->descriptor) != 0 && !error)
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

    const char *fault =
        fill(&(struct sink){.descriptor = descriptor, .durable = target->exists}, writer, m);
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
