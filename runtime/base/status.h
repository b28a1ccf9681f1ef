/* Failures: a status for the program, and this thread's message for the person. */
#ifndef STARATA_BASE_STATUS_H
#define STARATA_BASE_STATUS_H

#include <stdbool.h>

/* The values of the public starata_status. */
enum status { OK = 0, BAD_ARGUMENT = -1, NO_MEMORY = -2, NO_RUNTIME = -3, OUT_OF_RANGE = -4 };

enum { MESSAGE_BYTES = 256 };

void set_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

const char *last_message(void);

/* After the message, for a failure that came once tasks were submitted. */
void note_spoiled_c(void);
bool last_failure_spoiled_c(void);

/* Sets the message and yields the status. */
#define FAIL(status, ...) (set_message(__VA_ARGS__), (status))

#endif
