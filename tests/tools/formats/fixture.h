/* What the tests of files share: a scratch folder, the messages printed, and assertions. */
#ifndef STARATA_TESTS_TOOLS_FORMATS_FIXTURE_H
#define STARATA_TESTS_TOOLS_FORMATS_FIXTURE_H

#include "tests/support/suite.h"
#include "tools/formats/formats.h"

/* The rows of the tests' tables leave out the members that they do not need. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* A file's text, and a matrix row after row, with the parts of complex entries side by side. */
struct reading {
    const char *text;
    int64_t rows, cols;
    double entries[12];
    struct choices choices;
    bool is_complex;
    const char *names; /* with | between them */
    const char *note;  /* a part of the one message, if there must be one */
};

/* A file's text, and a part of the message that it must get. */
struct refusal {
    const char *text, *message;
    struct choices choices;
};

/* Runs each test in an empty folder of its own. */
void use_scratch_folder(TCase *tests);

void save_bytes(const char *path, const void *bytes, size_t size);
void save_text(const char *path, const char *text);

/* A small file's contents, with a NUL after them, until the next call. */
const char *contents_of(const char *path);

/* There was exactly one message since the last call, and it holds `part`. */
void assert_message(const char *part);

/* Reads a whole file into r->held. The caller closes the reader. */
void hold_file(struct reader *r, const char *path);

/*
 * The file reads as `want`, where a NaN matches only a NaN: whole, in blocks of 2 rows, and in
 * those through a pipe. Returns whether it was in single precision.
 */
bool assert_reads(const char *path, const struct reading *want);

/* Reading fails with one message, which names the file and holds `part`. */
void assert_refused(const char *path, const char *part);
void assert_refused_with(const char *path, const char *part, const struct choices *choices);

/* Makes a small file's contents come through a pipe on standard input. */
void pipe_to_input(const char *path);

#endif
