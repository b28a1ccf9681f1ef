/* What the tests of files share: a scratch folder, the messages printed, and assertions. */
#ifndef STARATA_TESTS_TOOLS_FORMATS_FIXTURE_H
#define STARATA_TESTS_TOOLS_FORMATS_FIXTURE_H

#include "tests/support/suite.h"
#include "tools/formats/formats.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* A file's text, and a matrix row after row. */
struct reading {
    const char *text;
    int64_t rows, cols;
    double entries[9];
};

/* A file's text, and a part of the message that it must get. */
struct refusal {
    const char *text, *message;
};

/* Runs each test in an empty folder of its own. */
void use_scratch_folder(TCase *tests);

void save_bytes(const char *path, const void *bytes, size_t size);
void save_text(const char *path, const char *text);

/* A small file's contents, with a NUL after them, until the next call. */
const char *contents_of(const char *path);

/* There was exactly one message since the last call, and it holds `part`. */
void assert_message(const char *part);

/* The file reads as `want`, where a NaN matches only a NaN. Returns whether it was in single. */
bool assert_reads(const char *path, const struct reading *want);

/* Reading fails with one message, which names the file and holds `part`. */
void assert_refused(const char *path, const char *part);

#endif
