/* Numbers as text, both ways. The command never sets a locale, so the decimal mark is a point. */
#ifndef STARATA_TOOLS_FORMATS_NUMBER_H
#define STARATA_TOOLS_FORMATS_NUMBER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/*
 * Reads all of `text` as a decimal number, nan or inf. Returns NULL, or what is wrong with it, in
 * words that can follow the text in a message.
 */
const char *parse_real(const char *text, double *value);

/* Reads all of `text` as a whole number from 0 to INT64_MAX. */
bool parse_count(const char *text, int64_t *value);

/* Prints digits that read back as the same double, or as the same float if `single`. */
void print_real(FILE *out, double value, bool single);

#endif
