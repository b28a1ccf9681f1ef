/* NumPy's .npy files: maps or converts the data that follows the header. */
#include "tools/formats/formats.h"
#include "tools/formats/npy_header.h"

#include <inttypes.h>
#include <sys/mman.h>
#include <unistd.h>

/* Few system calls, and still within the second-level cache. */
enum { CHUNK_BYTES = 1 << 16 };

struct array {
    struct npy_type type;
    int64_t entry;       /* its bytes in the file */
    int64_t start, size; /* of the data, in bytes */
    char chunk[CHUNK_BYTES];
};

static bool refuse_short(struct source *in, const struct array *a, int64_t found)
{
    return refuse(in, 0, "the file ends after %" PRId64 " of its %" PRId64 " bytes of data", found,
                  a->size);
}

static bool refuse_long(struct source *in, const struct array *a)
{
    return refuse(in, 0, "more follows the %" PRId64 " bytes of data; the file must hold one array",
                  a->size);
}

/* Reads `count` entries from the file's entry `first` on, which in a pipe must be the next. */
static bool read_chunk(struct reader *r, int64_t first, int64_t count)
{
    struct array *a = r->state;
    const size_t size = (size_t)(count * a->entry);
    const size_t found = r->seeks
                             ? source_read_at(&r->in, a->chunk, size, a->start + first * a->entry)
                             : source_read(&r->in, a->chunk, size);
    return found == size || refuse_short(&r->in, a, first * a->entry + (int64_t)found);
}

/* Converts `count` entries from place `from` of the chunk to place `to` of the block. */
static bool convert(struct reader *r, int64_t from, int64_t count, struct matrix *m, int64_t to)
{
    struct array *a = r->state;
    return convert_entries(&a->type, a->chunk + from * a->entry, (size_t)count,
                           (char *)m->data + (size_t)to * matrix_entry_size(m)) ||
           refuse(&r->in, 0, "an entry is beyond the range of double precision");
}

/* Brings `count` entries that follow each other to place `to` of the block, or else nowhere. */
static bool read_run(struct reader *r, int64_t first, int64_t count, struct matrix *m, int64_t to)
{
    const int64_t most = CHUNK_BYTES / ((const struct array *)r->state)->entry;
    for (int64_t done = 0, part = 0; done < count; done += part) {
        part = smaller(most, count - done);
        if (!read_chunk(r, first + done, part) || (m && !convert(r, 0, part, m, to + done)))
            return false;
    }
    return true;
}

static bool read_columns(struct reader *r, struct matrix *m)
{
    for (int64_t col = 0; col < r->picks.width; col++) {
        const int64_t place = place_of(&r->picks, col);
        if ((place != LEFT_OUT || !r->seeks) &&
            !read_run(r, col * r->shape.rows + r->next, m->rows, place == LEFT_OUT ? NULL : m,
                      place * m->rows))
            return false;
    }
    return true;
}

static bool read_picked_rows(struct reader *r, struct matrix *m)
{
    const int64_t width = r->picks.width, count = m->rows * width;
    const int64_t most = CHUNK_BYTES / ((const struct array *)r->state)->entry;
    for (int64_t done = 0, row = 0, col = 0; done < count;) {
        const int64_t part = smaller(most, count - done);
        if (!read_chunk(r, r->next * width + done, part))
            return false;
        for (int64_t i = 0; i < part; i++) {
            const int64_t place = place_of(&r->picks, col);
            if (place != LEFT_OUT && !convert(r, i, 1, m, row * m->cols + place))
                return false;
            if (++col == width) {
                col = 0;
                row++;
            }
        }
        done += part;
    }
    return true;
}

/* Each block has a mapping of its own, so that its pages stop counting once it is unmapped. */
static bool map_rows(struct reader *r, int64_t rows, struct block *block)
{
    const struct array *a = r->state;
    const int64_t first = a->start + r->next * r->shape.cols * a->entry;
    const int64_t lead = first % sysconf(_SC_PAGESIZE);
    const size_t size = (size_t)(lead + rows * r->shape.cols * a->entry);
    /* Reading happens here, beside the computing, unless the pages could not all stay. */
    const int populate = size < memory_size() / 2 ? MAP_POPULATE : 0;
    char *mapping =
        mmap(NULL, size, PROT_READ, MAP_PRIVATE | populate, r->in.descriptor, first - lead);
    if (mapping == MAP_FAILED)
        return false;
    block->mapping = mapping;
    block->mapped = size;
    block->m = r->shape;
    block->m.rows = rows;
    block->m.data = mapping + lead;
    return true;
}

static bool read_npy(struct reader *r, int64_t rows, struct block *block)
{
    struct array *a = r->state;
    /* Some file systems cannot map, and reading does as well. */
    if (r->maps && rows > 0 && (rows == r->shape.rows || !r->shape.by_columns) &&
        map_rows(r, rows, block))
        return true;
    if (!block_reserve(r, block, rows))
        return false;

    struct matrix *m = &block->m;
    if (rows > 0 && !(m->by_columns     ? read_columns(r, m)
                      : r->picks.places ? read_picked_rows(r, m)
                                        : read_run(r, r->next * m->cols, rows * m->cols, m, 0)))
        return false;
    if (!r->seeks && r->next + rows == r->shape.rows && source_read(&r->in, a->chunk, 1) > 0)
        return refuse_long(&r->in, a);
    return !r->in.failed;
}

static bool open_npy(struct reader *r)
{
    struct array *a = r->state;
    struct matrix *shape = &r->shape;
    if (!read_npy_header(&r->in, &a->type, shape))
        return false;
    if (r->choices.keeps_bytes && (shape->bytes = a->type.bytes))
        keep_bytes(&a->type);
    a->entry = (int64_t)npy_entry_size(&a->type);
    a->start = source_tell(&r->in);
    if (__builtin_mul_overflow(shape->rows, shape->cols, &a->size) ||
        __builtin_mul_overflow(a->size, a->entry, &a->size))
        return refuse(&r->in, 0, "the shape %" PRId64 " x %" PRId64 " is larger than any file",
                      shape->rows, shape->cols);

    r->seeks = r->in.size >= 0 && !r->in.packed;
    if (r->seeks && r->in.size - a->start < a->size)
        return refuse_short(&r->in, a, r->in.size - a->start);
    if (r->seeks && r->in.size - a->start > a->size)
        return refuse_long(&r->in, a);
    if (!reader_set_width(r, shape->cols))
        return false;
    const bool changes = r->choices.missing == MISSING_SKIP || r->choices.missing == MISSING_ZERO;
    r->maps = r->seeks && !changes && a->type.native && !r->picks.places &&
              a->start % (int64_t)a->type.size == 0;
    r->streams = r->seeks || !shape->by_columns;
    return true;
}

void write_npy(FILE *out, const struct matrix *m)
{
    write_npy_header(out, m);
    fwrite(m->data, 1, (size_t)matrix_bytes(m), out);
}

const struct format npy_format = {".npy", sizeof(struct array), open_npy, read_npy, write_npy};
