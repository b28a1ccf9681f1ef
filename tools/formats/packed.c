/* Feeds a file to zlib, and reads gzip with it. */
#include "tools/formats/packed.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    GZIP_WINDOW = MAX_WBITS + 16, /* zlib then checks gzip's header and trailer */
    /* Headers and padding give no data. After so many bytes of them, the file is taken for endless.
     */
    MOST_IDLE_BYTES = 1 << 20,
};

struct packed *packed_create(size_t size, int window, int descriptor, int64_t position,
                             const char *bytes, size_t count)
{
    struct packed *p = calloc(1, size);
    if (!p || inflateInit2(&p->z, window) != Z_OK) {
        free(p);
        return NULL;
    }
    p->descriptor = descriptor;
    p->position = position;
    p->z.next_in = memcpy(p->bytes, bytes, count);
    p->z.avail_in = (uInt)count;
    return p;
}

void packed_close(struct packed *p)
{
    if (p)
        inflateEnd(&p->z);
    free(p);
}

bool packed_fail(struct packed *p, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (!*p->fault)
        vsnprintf(p->fault, sizeof p->fault, format, args);
    va_end(args);
    return false;
}

static bool await(struct packed *p, size_t count)
{
    z_stream *z = &p->z;
    while (z->avail_in < count && !*p->fault) {
        z->next_in = memmove(p->bytes, z->next_in, z->avail_in);
        const ssize_t found =
            read(p->descriptor, p->bytes + z->avail_in, sizeof p->bytes - z->avail_in);
        if (found < 0 && errno == EINTR)
            continue;
        if (found <= 0)
            return found < 0 && packed_fail(p, "%s", strerror(errno));
        z->avail_in += (uInt)found;
        p->position += p->position < 0 ? 0 : found;
    }
    return !*p->fault;
}

bool packed_need(struct packed *p, size_t count)
{
    return await(p, count) || packed_fail(p, "the file is damaged: it is cut short");
}

const unsigned char *packed_take(struct packed *p, size_t count)
{
    p->z.avail_in -= (uInt)count;
    p->z.next_in += count;
    return p->z.next_in - count;
}

static bool check_not_idle(struct packed *p, uint64_t idle)
{
    return idle <= MOST_IDLE_BYTES ||
           packed_fail(p, "the file is damaged or endless: a megabyte of it holds no data");
}

size_t packed_inflate(struct packed *p, void *out, size_t size)
{
    z_stream *z = &p->z;
    const uLong start = z->total_in;
    z->next_out = out;
    z->avail_out = size < UINT_MAX ? (uInt)size : UINT_MAX;
    /* A trailer follows every stream, so there is input for as long as output is pending. */
    while (z->next_out == out && !p->inflated && check_not_idle(p, z->total_in - start) &&
           packed_need(p, 1)) {
        const int status = inflate(z, Z_NO_FLUSH);
        p->inflated = status == Z_STREAM_END;
        if (status == Z_MEM_ERROR)
            packed_fail(p, "memory ran out");
        else if (status != Z_OK && !p->inflated)
            packed_fail(p, "the file is damaged: %s", z->msg ? z->msg : zError(status));
    }
    return *p->fault ? 0 : (size_t)(z->next_out - (Bytef *)out);
}

/* A file may be several members in a row, as cat and bgzip make them, and be padded with zeros. */
static size_t read_gzip(struct packed *p, void *out, size_t size)
{
    for (uint64_t idle = 0; !p->ended && !*p->fault && check_not_idle(p, idle);) {
        if (!p->inflated) {
            const uLong start = p->z.total_in;
            const size_t made = packed_inflate(p, out, size);
            if (made > 0)
                return made;
            idle += p->z.total_in - start;
        } else if (!await(p, 1)) {
            p->ended = true;
        } else if (*p->z.next_in == 0) {
            packed_take(p, 1);
            idle++;
        } else if (*p->z.next_in == GZIP_MAGIC[0]) {
            inflateReset(&p->z);
            p->inflated = false;
        } else {
            packed_fail(p, "the file is damaged: other bytes follow its compressed data");
        }
    }
    return 0;
}

struct packed *open_gzip(int descriptor, int64_t position, const char *bytes, size_t count)
{
    struct packed *p = packed_create(sizeof *p, GZIP_WINDOW, descriptor, position, bytes, count);
    if (p)
        p->read = read_gzip;
    return p;
}
