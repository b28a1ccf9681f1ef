/* Feeds an input to the reader, and sums up what comes out of it. */
#include "tests/fuzz/harness.h"

#include "tools/command.h"
#include "tools/formats/reader.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    MOST_BYTES = 1 << 15,   /* a pipe takes them without a reader */
    MOST_ENTRIES = 1 << 12, /* a sparse file can ask for any number */
    SMALL_BLOCK = 3,
};

struct outcome {
    bool ok, too_large;
    uint64_t hash;
};

static int messages;

/* Formats the message, for the sanitizers to see its arguments. */
void complain(const char *format, ...)
{
    char message[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    messages++;
}

struct choices choose_columns(uint8_t bits)
{
    return (struct choices){.columns = bits & 1 ? "3-,2" : NULL, .drop = bits & 2 ? "1" : NULL};
}

static void add_to_hash(uint64_t *hash, const struct matrix *m)
{
    for (int64_t row = 0; row < m->rows; row++)
        for (int64_t i = 0; i < m->cols * matrix_parts(m); i++) {
            const int64_t parts = matrix_parts(m);
            const double value = matrix_get(m, matrix_index(m, row, i / parts) + i % parts);
            uint64_t bits = 1;
            if (!isnan(value))
                memcpy(&bits, &value, sizeof bits);
            *hash = (*hash << 7 | *hash >> 57) * 31 + bits;
        }
}

static struct outcome read_all(int descriptor, int64_t rows, const struct choices *choices)
{
    struct reader r;
    struct block block = {0};
    messages = 0;
    dup2(descriptor, STDIN_FILENO);
    close(descriptor);
    struct outcome outcome = {.ok = reader_open(&r, "-", choices)};
    outcome.too_large = outcome.ok && (matrix_bytes(&r.shape) > sizeof(double[MOST_ENTRIES]) ||
                                       r.shape.cols > MOST_BYTES);
    for (bool more = outcome.ok && !outcome.too_large; more;) {
        outcome.ok = reader_next(&r, rows, &block);
        more = outcome.ok && block.m.rows > 0;
        assert(!more || (block.m.rows <= rows && block.m.cols == r.shape.cols));
        if (more)
            add_to_hash(&outcome.hash, &block.m);
    }
    assert(outcome.ok ? !r.in.failed : messages > 0);
    block_free(&block);
    reader_close(&r);
    return outcome;
}

static void put(int descriptor, const char *start, const uint8_t *data, size_t size)
{
    const ssize_t written = write(descriptor, start, strlen(start));
    const ssize_t more = write(descriptor, data, size);
    assert(written >= 0 && more == (ssize_t)size);
}

void read_both_ways(const char *start, const uint8_t *data, size_t size,
                    const struct choices *choices)
{
    int ends[2];
    if (size > MOST_BYTES || pipe(ends) != 0)
        return;
    const int file = memfd_create("input", 0);
    put(file, start, data, size);
    lseek(file, 0, SEEK_SET);
    put(ends[1], start, data, size);
    close(ends[1]);

    const struct outcome whole = read_all(file, INT64_MAX, choices);
    const struct outcome piped = read_all(ends[0], SMALL_BLOCK, choices);
    assert(whole.too_large || piped.too_large ||
           (whole.ok == piped.ok && (!whole.ok || whole.hash == piped.hash)));
}
