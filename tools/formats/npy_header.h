/* The header of a .npy file: a magic string, a version, and a Python dictionary. */
#ifndef STARATA_TOOLS_FORMATS_NPY_HEADER_H
#define STARATA_TOOLS_FORMATS_NPY_HEADER_H

#include "tools/formats/matrix.h"
#include "tools/formats/source.h"

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

struct npy_type {
    char kind;   /* f, i, u or b: float, signed, unsigned or boolean */
    size_t size; /* in bytes */
    bool big_endian;
};

/* Reads up to the data, and sets all of `m` but its data. Returns false after a message. */
bool read_npy_header(struct source *in, struct npy_type *type, struct matrix *m);

/* Writes a version 1.0 header for `m` as it lies in memory. */
void write_npy_header(FILE *out, const struct matrix *m);

#endif
