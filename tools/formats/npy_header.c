/* Parses and prints {'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), } and its frame. */
#include "tools/formats/npy_header.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char magic[] = NPY_MAGIC;

enum {
    MAGIC_SIZE = sizeof magic - 1,
    MAX_DICTIONARY = 65535, /* all that version 1 can hold; only record types need more */
    WRITTEN_SIZE = 128,     /* a multiple of 64, as the format asks, that fits any two sizes */
};

enum key { DESCR = 1, FORTRAN_ORDER = 2, SHAPE = 4, ALL_KEYS = 7 };

struct parser {
    struct source *in;
    char *at;
};

static void skip_space(struct parser *p)
{
    p->at += strspn(p->at, " \t\r\n");
}

static bool skip(struct parser *p, const char *token)
{
    skip_space(p);
    const bool found = strncmp(p->at, token, strlen(token)) == 0;
    if (found)
        p->at += strlen(token);
    return found;
}

static bool refuse_here(struct parser *p, const char *wanted)
{
    return refuse(p->in, 0, "the header has %s where it must have %s", quote(span_of(p->at)).text,
                  wanted);
}

static bool expect(struct parser *p, const char *token)
{
    return skip(p, token) || refuse_here(p, quote(span_of(token)).text);
}

/* Returns a string's contents, ended in place, or NULL if no string comes next. */
static const char *cut_string(struct parser *p)
{
    if (!skip(p, "'") && !skip(p, "\""))
        return NULL;
    char *begin = p->at, *end = strchr(begin, begin[-1]);
    if (!end)
        return NULL;
    *end = '\0';
    p->at = end + 1;
    return begin;
}

static bool parse_type(struct parser *p, struct npy_type *type)
{
    const char *name = cut_string(p);
    return (name && find_npy_type(name, type)) ||
           refuse(p->in, 0,
                  "the type %s is not supported; it must be a float, complex, integer or bool type",
                  quote(span_of(name ? name : p->at)).text);
}

static bool parse_order(struct parser *p, struct matrix *m)
{
    m->by_columns = skip(p, "True");
    return m->by_columns || skip(p, "False") || refuse_here(p, "True or False");
}

static bool parse_size(struct parser *p, int64_t *size)
{
    char *end = NULL;
    skip_space(p);
    errno = 0;
    *size = strtoll(p->at, &end, 10);
    if (errno || !isdigit((unsigned char)*p->at))
        return refuse_here(p, "a size from 0 to 2^63 - 1");
    p->at = end + (*end == 'L'); /* Python 2 marked long integers so */
    return true;
}

static bool parse_shape(struct parser *p, struct matrix *m)
{
    if (!expect(p, "("))
        return false;
    int dimensions = 0;
    m->cols = 1;
    for (bool more = !skip(p, ")"); more; dimensions++) {
        if (!parse_size(p, dimensions == 0 ? &m->rows : &m->cols))
            return false;
        const bool comma = skip(p, ",");
        more = !skip(p, ")");
        if (more && !comma)
            return refuse_here(p, "',' or ')'");
    }
    return dimensions == 1 || dimensions == 2 ||
           refuse(p->in, 0, "the array has %d dimensions; it must have 1 or 2", dimensions);
}

/* Adds the item's key to the set *seen. */
static bool parse_item(struct parser *p, int *seen, struct npy_type *type, struct matrix *m)
{
    const char *name = cut_string(p);
    if (!name)
        return refuse_here(p, "a key in quotes");
    const int key = strcmp(name, "descr") == 0           ? DESCR
                    : strcmp(name, "fortran_order") == 0 ? FORTRAN_ORDER
                    : strcmp(name, "shape") == 0         ? SHAPE
                                                         : 0;
    if (!key || (*seen & key))
        return refuse(p->in, 0,
                      "the header has an extra key %s; it must have descr, fortran_order and shape",
                      quote(span_of(name)).text);
    *seen |= key;
    if (!expect(p, ":"))
        return false;
    return key == DESCR   ? parse_type(p, type)
           : key == SHAPE ? parse_shape(p, m)
                          : parse_order(p, m);
}

static bool parse_dictionary(struct parser *p, struct npy_type *type, struct matrix *m)
{
    if (!expect(p, "{"))
        return false;
    for (int seen = 0; seen != ALL_KEYS;) {
        if (skip(p, "}"))
            return refuse(p->in, 0, "the header lacks one of descr, fortran_order and shape");
        if (!parse_item(p, &seen, type, m))
            return false;
        if (!skip(p, ",") && *p->at != '}')
            return refuse_here(p, "',' or '}'");
    }
    if (!expect(p, "}"))
        return false;
    skip_space(p);
    return !*p->at || refuse_here(p, "only spaces");
}

static bool read_part(struct source *in, void *part, size_t size)
{
    return source_read(in, part, size) == size || refuse(in, 0, "the file ends inside its header");
}

/* Reads all that comes before the dictionary, and gives the dictionary's length. */
static bool read_frame(struct source *in, size_t *length)
{
    unsigned char start[MAGIC_SIZE], version[2], bytes[4] = {0};
    if (source_read(in, start, MAGIC_SIZE) != MAGIC_SIZE || memcmp(start, magic, MAGIC_SIZE) != 0)
        return refuse(in, 0, "this is not what numpy.save writes, which starts with \\x93NUMPY");
    if (!read_part(in, version, sizeof version))
        return false;
    if (version[0] < 1 || version[0] > 3 || version[1] != 0)
        return refuse(in, 0, "version %d.%d is not supported; it must be 1.0, 2.0 or 3.0",
                      version[0], version[1]);
    if (!read_part(in, bytes, version[0] == 1 ? 2 : 4))
        return false;
    *length = bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16 | (size_t)bytes[3] << 24;
    return *length <= MAX_DICTIONARY ||
           refuse(in, 0, "the header has %zu bytes; at most %d are read", *length, MAX_DICTIONARY);
}

bool read_npy_header(struct source *in, struct npy_type *type, struct matrix *m)
{
    char dictionary[MAX_DICTIONARY + 1] = "";
    size_t length = 0;
    if (!read_frame(in, &length) || !read_part(in, dictionary, length))
        return false;
    if (strlen(dictionary) != length)
        return refuse(in, 0, "the header holds a NUL byte; it must be text");
    if (!parse_dictionary(&(struct parser){in, dictionary}, type, m))
        return false;
    m->single = type->single;
    m->is_complex = type->is_complex;
    return true;
}

void write_npy_header(FILE *out, const struct matrix *m)
{
    enum { LENGTH = WRITTEN_SIZE - MAGIC_SIZE - 4 };
    char dictionary[LENGTH];
    snprintf(dictionary, sizeof dictionary,
             "{'descr': '%c%c%zu', 'fortran_order': %s, 'shape': (%" PRId64 ", %" PRId64 "), }",
             HOST_IS_BIG_ENDIAN ? '>' : '<', m->is_complex ? 'c' : 'f', matrix_entry_size(m),
             m->by_columns ? "True" : "False", m->rows, m->cols);
    /* The version and the length take two bytes each. */
    fprintf(out, "%s%c%c%c%c%-*s\n", magic, 1, 0, LENGTH, 0, LENGTH - 1, dictionary);
}
