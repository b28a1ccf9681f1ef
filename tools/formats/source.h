/* A file being read: its lines, and messages that say where in it a fault lies. */
#ifndef STARATA_TOOLS_FORMATS_SOURCE_H
#define STARATA_TOOLS_FORMATS_SOURCE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct source {
    const char *path;
    FILE *file;
    char *text; /* the current line, without its end; a reader may cut it up */
    size_t capacity;
    int64_t line; /* that line's number; 0 before the first line and after the last */
    bool failed;  /* a message has been printed */
};

/* Opens a file that holds at least a byte, or says why not. Close it in either case. */
bool source_open(struct source *in, const char *path);
void source_close(struct source *in);

/*
 * Moves to the next line that is not blank. Lines end in LF, CR or CRLF, and a UTF-8 byte-order
 * mark is skipped. Returns false at the end of the file, or with `failed` set.
 */
bool source_next_line(struct source *in);

/*
 * Prints "PATH: line L, column C: " and a message, leaving out a line or column that is 0. Only a
 * file's first fault is printed, because later ones follow from it. Returns false.
 */
bool refuse(struct source *in, int64_t column, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A file's own text, fit for a message: in quotes, cut short, with all but plain ASCII as \xNN. */
struct quoted {
    char text[64];
};
struct quoted quote(const char *text);

#endif
