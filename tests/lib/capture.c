/* Points a standard stream's descriptor at a file in memory for a while. */
#include "tests/lib/capture.h"

#include <check.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static struct capture latest;

/* A failed assertion's message would otherwise vanish with the process. */
static void replay(int number)
{
    char text[BUFSIZ];
    (void)number;
    lseek(latest.store, 0, SEEK_SET);
    for (ssize_t length; (length = read(latest.store, text, sizeof text)) > 0;)
        if (write(latest.original, text, (size_t)length) < 0)
            return;
}

struct capture capture_begin(FILE *stream)
{
    fflush(stream);
    latest = (struct capture){stream, dup(fileno(stream)), memfd_create("capture", 0)};
    if (latest.original < 0 || latest.store < 0 || dup2(latest.store, fileno(stream)) < 0)
        ck_abort_msg("cannot redirect descriptor %d", fileno(stream));
    signal(SIGABRT, replay);
    return latest;
}

void capture_end(struct capture capture, char *text, size_t size)
{
    signal(SIGABRT, SIG_DFL);
    fflush(capture.stream);
    dup2(capture.original, fileno(capture.stream));
    const ssize_t length = pread(capture.store, text, size - 1, 0);
    text[length > 0 ? length : 0] = '\0';
    close(capture.original);
    close(capture.store);
}
