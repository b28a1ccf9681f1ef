/*
 * Finds an array in a .npz file, a zip archive of .npy files. It goes by the header before each
 * member, and not by the directory at the end, so that a pipe serves too.
 */
#include "tools/formats/packed.h"

#include "tools/formats/source.h"

#include <stdio.h>
#include <unistd.h>

/* The names and numbers are those of PKWARE's APPNOTE. */
#define DESCRIPTOR_MAGIC "PK\7\10"
#define DIRECTORY_MAGIC "PK\1\2"
enum { MAGIC_SIZE = 4, HEADER_SIZE = 30, LEAST_DESCRIPTOR_SIZE = 16, ZIP64_FIELD = 1 };
enum { ENCRYPTED = 1, HAS_DESCRIPTOR = 8, STORED = 0 };

/* More are taken for an endless archive. */
enum { MOST_MEMBERS = 1 << 20 };

struct member {
    bool wanted;
    bool deflated, is_zip64;
    bool has_descriptor; /* the stated numbers follow the data */
    uint64_t crc, size;  /* so far */
    uint64_t stated_crc, stated_size, packed_size;
};

struct archive {
    struct packed p;
    const char *array;
    struct member member;
    int64_t members, arrays, matches;
    int sparse_parts;
    char names[200]; /* of the first arrays, for a message */
};

static uint64_t little_endian(const unsigned char *bytes, size_t count)
{
    uint64_t value = 0;
    while (count-- > 0)
        value = value << 8 | bytes[count];
    return value;
}

static bool starts(struct packed *p, const char *magic)
{
    return packed_need(p, MAGIC_SIZE) && memcmp(p->z.next_in, magic, MAGIC_SIZE) == 0;
}

/* ---- Headers ---- */

/* Returns whether the member is the array that is asked for. */
static bool note_name(struct archive *a, struct span name)
{
    if (span_length(name) < 4 || !span_is((struct span){name.end - 4, name.end}, ".npy"))
        return false;
    name.end -= 4;
    a->arrays++;
    a->sparse_parts += span_is(name, "format") || span_is(name, "shape") || span_is(name, "data");

    const size_t used = strlen(a->names), room = sizeof a->names - used;
    if (room > sizeof(struct quoted) + sizeof ", , ...")
        snprintf(a->names + used, room, "%s%s", used ? ", " : "", quote(name).text);
    else if (a->names[used - 1] != '.')
        snprintf(a->names + used, room, ", ...");

    const bool wanted = !a->array || (strlen(a->array) == span_length(name) &&
                                      memcmp(a->array, name.begin, span_length(name)) == 0);
    a->matches += wanted;
    return wanted;
}

static void read_extra_fields(struct member *m, const unsigned char *at, size_t left)
{
    while (left >= 4) {
        const size_t size = 4 + little_endian(at + 2, 2);
        if (size > left)
            return;
        if (little_endian(at, 2) == ZIP64_FIELD && size >= 20) {
            m->is_zip64 = true;
            m->stated_size = little_endian(at + 4, 8);
            m->packed_size = little_endian(at + 12, 8);
        }
        at += size;
        left -= size;
    }
}

/* Returns false after the last member, and after a fault. */
static bool read_header(struct archive *a)
{
    struct packed *p = &a->p;
    struct member *m = &a->member;
    if (starts(p, DIRECTORY_MAGIC))
        return false;
    if (!starts(p, ZIP_MAGIC) || !packed_need(p, HEADER_SIZE))
        return packed_fail(p, "the file is damaged: a member of the archive has no header");
    if (++a->members > MOST_MEMBERS)
        return packed_fail(p, "the file is damaged or endless: it has over a million members");

    const unsigned char *header = packed_take(p, HEADER_SIZE);
    const uint64_t flags = little_endian(header + 6, 2), method = little_endian(header + 8, 2);
    const size_t name_size = little_endian(header + 26, 2), extra = little_endian(header + 28, 2);
    *m = (struct member){
        .deflated = method == Z_DEFLATED,
        .has_descriptor = flags & HAS_DESCRIPTOR,
        .stated_crc = little_endian(header + 14, 4),
        .packed_size = little_endian(header + 18, 4),
        .stated_size = little_endian(header + 22, 4),
    };
    if ((flags & ENCRYPTED) || (method != STORED && !m->deflated))
        return packed_fail(p, "the archive is encrypted, or not compressed by deflate; unzip it");
    if (!packed_need(p, name_size + extra))
        return false;
    const char *name = (const char *)packed_take(p, name_size);
    m->wanted = note_name(a, (struct span){name, name + name_size});
    read_extra_fields(m, packed_take(p, extra), extra);
    inflateReset(&p->z);
    p->inflated = false;
    return true;
}

/* ---- Data ---- */

/* Written to a pipe, stored data has no size before it. It ends at a descriptor that fits it. */
static size_t count_stored(struct archive *a)
{
    struct packed *p = &a->p;
    const struct member *m = &a->member;
    if (!packed_need(p, m->has_descriptor ? LEAST_DESCRIPTOR_SIZE : 1))
        return 0;
    const unsigned char *at = p->z.next_in;
    if (!m->has_descriptor)
        return m->stated_size - m->size < p->z.avail_in ? m->stated_size - m->size : p->z.avail_in;
    if (starts(p, DESCRIPTOR_MAGIC) && little_endian(at + 8, 4) == (uint32_t)m->size)
        return 0;
    const unsigned char *next = memmem(at + 1, p->z.avail_in - 1, DESCRIPTOR_MAGIC, MAGIC_SIZE);
    return next ? (size_t)(next - at) : p->z.avail_in - (MAGIC_SIZE - 1);
}

/* Returns 0 at the member's end, and after a fault. */
static size_t read_data(struct archive *a, void *out, size_t size)
{
    struct member *m = &a->member;
    size_t count = m->deflated ? packed_inflate(&a->p, out, size) : count_stored(a);
    if (!m->deflated) {
        count = count < size ? count : size;
        memcpy(out, packed_take(&a->p, count), count);
    }
    m->crc = crc32_z(m->crc, out, count);
    m->size += count;
    return count;
}

static bool end_data(struct archive *a)
{
    struct packed *p = &a->p;
    struct member *m = &a->member;
    if (m->has_descriptor) {
        const size_t width = m->is_zip64 || m->size > UINT32_MAX ? 8 : 4;
        packed_take(p, starts(p, DESCRIPTOR_MAGIC) ? MAGIC_SIZE : 0);
        if (!packed_need(p, 4 + 2 * width))
            return false;
        const unsigned char *descriptor = packed_take(p, 4 + 2 * width);
        m->stated_crc = little_endian(descriptor, 4);
        m->stated_size = little_endian(descriptor + 4 + width, width);
    }
    return (m->crc == m->stated_crc && m->size == m->stated_size) ||
           packed_fail(p, "the file is damaged: an array does not match its checksum");
}

static bool seek(struct packed *p, int64_t position)
{
    p->z.avail_in = 0;
    p->position = position;
    return lseek(p->descriptor, position, SEEK_SET) == position ||
           packed_fail(p, "the file is damaged: it is cut short");
}

static bool skip_data(struct archive *a)
{
    struct packed *p = &a->p;
    if (a->member.has_descriptor) {
        for (char unused[1 << 14]; read_data(a, unused, sizeof unused) > 0;)
            continue;
        return end_data(a);
    }
    for (uint64_t left = a->member.packed_size; left > 0 && packed_need(p, 1);) {
        const size_t count = left < p->z.avail_in ? left : p->z.avail_in;
        packed_take(p, count);
        left -= count;
        if (left > 0 && p->position >= 0 && left < (uint64_t)(INT64_MAX - p->position))
            return seek(p, p->position + (int64_t)left);
    }
    return !*p->fault;
}

/* ---- The archive ---- */

static bool find_array(struct archive *a)
{
    while (read_header(a))
        if (a->member.wanted || !skip_data(a))
            break;
    return a->matches > 0 && !*a->p.fault;
}

/* Goes through the members that are left, and sees that the archive had one such array. */
static bool check_rest(struct archive *a)
{
    struct packed *p = &a->p;
    while (read_header(a) && skip_data(a))
        continue;
    if (a->matches == 1)
        return !*p->fault;
    if (a->arrays == 0)
        return packed_fail(p, "the file is a zip archive with no .npy array, such as .xlsx; unzip "
                              "it, or save the sheet as .csv");
    if (a->array)
        return packed_fail(p, "--array has %s, which names %s; the file has %s",
                           quote(span_of(a->array)).text, a->matches ? "several" : "no array",
                           a->names);
    return packed_fail(p, "the file has several arrays, %s; %s", a->names,
                       a->sparse_parts == 3
                           ? "if they are a sparse matrix of SciPy, save it with scipy.io.mmwrite, "
                             "and otherwise pick one with --array NAME"
                           : "pick one with --array NAME");
}

static size_t read_npz(struct packed *p, void *out, size_t size)
{
    struct archive *a = (struct archive *)p;
    const size_t count = p->ended || *p->fault ? 0 : read_data(a, out, size);
    if (count == 0 && !p->ended && end_data(a) && p->position < 0)
        check_rest(a);
    p->ended = count == 0;
    return count;
}

struct packed *open_npz(int descriptor, int64_t position, const char *bytes, size_t count,
                        const char *array)
{
    struct packed *p =
        packed_create(sizeof(struct archive), -MAX_WBITS, descriptor, position, bytes, count);
    if (!p)
        return NULL;
    struct archive *a = (struct archive *)p;
    p->read = read_npz;
    a->array = array;
    /* A file is checked before the work, and a pipe can only be after it. */
    if (position >= 0 && (!check_rest(a) || !seek(p, position - (int64_t)count)))
        return p;
    a->members = a->matches = 0;
    if (!find_array(a))
        check_rest(a);
    return p;
}
