/* Points a standard stream's descriptor at a file in memory for a while. */
#include "tests/lib/capture.h"

#include <check.h>
#include <sys/mman.h>
#include <unistd.h>

struct capture capture_begin(FILE *stream)
{
    fflush(stream);
    const struct capture capture = {stream, dup(fileno(stream)), memfd_create("capture", 0)};
    if (capture.original < 0 || capture.store < 0 || dup2(capture.store, fileno(stream)) < 0)
        ck_abort_msg("cannot redirect descriptor %d", fileno(stream));
    return capture;
}

void capture_end(struct capture capture, char *text, size_t size)
{
    fflush(capture.stream);
    dup2(capture.original, fileno(capture.stream));
    const ssize_t length = pread(capture.store, text, size - 1, 0);
    text[length > 0 ? length : 0] = '\0';
    close(capture.original);
    close(capture.store);
}
