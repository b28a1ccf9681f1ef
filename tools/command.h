/* What the subcommands of `starata` share: their entry points, exit codes and messages. */
#ifndef STARATA_TOOLS_COMMAND_H
#define STARATA_TOOLS_COMMAND_H

#include <starata.h>

#include <stdbool.h>

enum exit_code { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

/* Each takes the arguments from its own name on, and returns an exit code. */
int command_gram(int argc, char **argv);
int command_bench(int argc, char **argv);
int command_plan(int argc, char **argv);
int command_info(int argc, char **argv);

/* Prints "starata: " and a line on standard error. */
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* From now on, keeps the last complaint in place of printing it, until it is printed or dropped. */
void hold_complaints(void);
void settle_complaint(bool wanted, int rank);

/* The exit code for one of the library's statuses, after its message if it is a failure. */
static inline int library_result(int status)
{
    if (status == STARATA_OK)
        return EXIT_DONE;
    complain("%s", starata_last_error());
    return EXIT_FAILED;
}

#endif
