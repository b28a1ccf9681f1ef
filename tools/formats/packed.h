/* A compressed file or archive, whose contents are read as a stream, from a file or a pipe. */
#ifndef STARATA_TOOLS_FORMATS_PACKED_H
#define STARATA_TOOLS_FORMATS_PACKED_H

#include <zlib.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GZIP_MAGIC "\x1F\x8B"
#define ZIP_MAGIC "PK\3\4"

struct packed {
    /*
     * Gives some of the contents. Returns 0 after a fault, and at the end, by when the checksums
     * have been compared.
     */
    size_t (*read)(struct packed *p, void *out, size_t size);
    bool ended;
    char fault[400]; /* empty if there is none */

    int descriptor;
    int64_t position; /* in a regular file, of the first byte not yet in `bytes`; -1 for a pipe */
    z_stream z;       /* its input is what waits in `bytes`, compressed or not */
    bool inflated;    /* the deflate stream has ended */
    unsigned char bytes[1 << 17];
};

/*
 * Each goes on with a file of which `count` bytes have been read. They return NULL if memory runs
 * out. `array` names one in a .npz file, or is NULL for the only one.
 */
struct packed *open_gzip(int descriptor, int64_t position, const char *bytes, size_t count);
struct packed *open_npz(int descriptor, int64_t position, const char *bytes, size_t count,
                        const char *array);
void packed_close(struct packed *p);

/* The rest is for those two. The result starts `size` bytes of zeros; `window` is as for zlib. */
struct packed *packed_create(size_t size, int window, int descriptor, int64_t position,
                             const char *bytes, size_t count);

/* Keeps the first fault. Returns false. */
bool packed_fail(struct packed *p, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether so many bytes wait, after reading more. It is a fault if the file ends before. */
bool packed_need(struct packed *p, size_t count);

/* Passes over bytes that wait, and returns them. */
const unsigned char *packed_take(struct packed *p, size_t count);

/* Returns 0 at the end of the deflate stream, and after a fault. */
size_t packed_inflate(struct packed *p, void *out, size_t size);

#endif
