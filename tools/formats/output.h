/* Writes a file all or nothing: a failure or a signal leaves the earlier file, and no other. */
#ifndef STARATA_TOOLS_FORMATS_OUTPUT_H
#define STARATA_TOOLS_FORMATS_OUTPUT_H

#include "tools/formats/formats.h"

/* Tries whether `path` can be written, and changes nothing. Returns false after a message. */
bool output_check(const char *path);

/*
 * Replaces `path`, keeping its permissions and following a symbolic link. Returns false after a
 * message. It borrows the process's signal handlers, so only one thread may call it at a time.
 */
bool output_write(const char *path, matrix_writer *writer, const struct matrix *m);

#endif
