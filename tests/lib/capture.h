/* Collects what the process writes to a standard stream. */
#ifndef STARATA_TESTS_LIB_CAPTURE_H
#define STARATA_TESTS_LIB_CAPTURE_H

#include <stdio.h>

struct capture {
    FILE *stream;
    int original, store; /* descriptors */
};

struct capture capture_begin(FILE *stream);

/* Restores the stream, and makes a string of the first bytes written since capture_begin. */
void capture_end(struct capture capture, char *text, size_t size);

#endif
