/* Command lines: a subcommand's own flags, the library's settings and --help, from one table. */
#ifndef STARATA_TOOLS_OPTIONS_H
#define STARATA_TOOLS_OPTIONS_H

#include <starata.h>

#include <stdbool.h>
#include <stdint.h>

/* Exactly one of `on`, `count`, `text` and `choice` is set, and receives the flag's value. */
struct flag {
    const char *name;  /* without its dashes */
    const char *value; /* its name in the help; for a choice, the words with | between them */
    const char *help;
    char letter;
    bool *on;
    int64_t *count; /* a whole number, at least `least` */
    int64_t least;
    const char **text;
    int *choice; /* the word's position in `value` */
};

struct syntax {
    const char *usage;        /* such as "gram IN [-o OUT]" */
    const char *about;        /* lines that end in newlines */
    const char *examples;     /* likewise */
    const struct flag *flags; /* ends at one with no name; each hides a setting of its name */
    const char **operand;     /* receives the one required operand; NULL if there is none */
    int64_t *workers;         /* if set, receives --workers, which then leaves the context alone */
};

/* Reads a size such as 1.5G, as the library reads STARATA_MEMORY. Returns false after a message. */
bool read_size(const char *name, const char *text, int64_t least, int64_t *bytes);

/*
 * Reads a command line and returns a new context with the settings that it gives. Returns NULL
 * after --help or a message, with the exit code in *code. It is collective.
 */
starata_context *read_options(const struct syntax *syntax, int argc, char **argv, int *code);

#endif
