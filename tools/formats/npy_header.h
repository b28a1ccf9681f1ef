/* The header of a .npy file: a magic string, a version, and a Python dictionary. */
#ifndef STARATA_TOOLS_FORMATS_NPY_HEADER_H
#define STARATA_TOOLS_FORMATS_NPY_HEADER_H

#include "tools/formats/matrix.h"
#include "tools/formats/npy_type.h"
#include "tools/formats/source.h"

#include <stdio.h>

#define NPY_MAGIC "\x93NUMPY"

/* Reads up to the data, and sets all of `m` but its data. Returns false after a message. */
bool read_npy_header(struct source *in, struct npy_type *type, struct matrix *m);

/* Writes a version 1.0 header for `m` as it lies in memory. */
void write_npy_header(FILE *out, const struct matrix *m);

#endif
