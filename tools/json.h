/* Writes JSON on standard output, a document to a line. A key is NULL outside an object. */
#ifndef STARATA_TOOLS_JSON_H
#define STARATA_TOOLS_JSON_H

#include <stdbool.h>
#include <stdint.h>

/* `bracket` is { or [, and for json_close } or ]. */
void json_open(const char *key, char bracket);
void json_close(char bracket);

void json_text(const char *key, const char *text);
void json_integer(const char *key, int64_t value);
void json_number(const char *key, double value); /* null if it is not finite */
void json_flag(const char *key, bool value);

#endif
