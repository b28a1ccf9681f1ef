/* The file formats of `starata gram`, chosen by a file's extension. */
#ifndef STARATA_TOOLS_FORMATS_FORMATS_H
#define STARATA_TOOLS_FORMATS_FORMATS_H

#include "tools/formats/matrix.h"
#include "tools/formats/source.h"

/* Fills a zeroed matrix, or returns false after a message. The caller frees its data either way. */
typedef bool matrix_reader(struct source *in, struct matrix *m);

/* A failure shows in ferror(out). */
typedef void matrix_writer(FILE *out, const struct matrix *m);

matrix_reader read_csv, read_mtx, read_npy;
matrix_writer write_csv, write_mtx, write_npy;

struct format {
    const char *extension;
    matrix_reader *read;
    matrix_writer *write;
};

/* The format that a path's extension names, in any letter case; NULL after a message. */
const struct format *format_of(const char *path);

/* Reads a matrix of at least one column. Returns false after a message, with m->data NULL. */
bool read_matrix(const char *path, struct matrix *m);

#endif
