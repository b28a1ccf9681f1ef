/* The file formats of `starata gram`, and how a file's format is told. */
#ifndef STARATA_TOOLS_FORMATS_FORMATS_H
#define STARATA_TOOLS_FORMATS_FORMATS_H

#include "tools/formats/reader.h"

#include <stdio.h>

/* A failure shows in ferror(out). */
typedef void matrix_writer(FILE *out, const struct matrix *m);

matrix_writer write_csv, write_mtx, write_npy;

/* For a square of more than MOST_SHOWN_WHOLE rows. */
enum { MOST_SHOWN_WHOLE = 10 };
matrix_writer write_corners;

/* `open` and `read` return false after a message. */
struct format {
    const char *extension;
    size_t state_size;
    /* Reads up to the data, and sets the reader's shape and what it can do. */
    bool (*open)(struct reader *r);
    /* Reads `rows` rows from r->next on. Only where the rows are not known may it find fewer. */
    bool (*read)(struct reader *r, int64_t rows, struct block *block);
    matrix_writer *write;
};

extern const struct format csv_format, mtx_format, npy_format;

/* The format that an output's extension names, in any letter case; NULL after a message. */
const struct format *format_of(const char *path);

/* The format of a source that has just been opened, and prepares it for that; NULL likewise. */
const struct format *recognise_format(struct source *in, const struct choices *choices);

#endif
