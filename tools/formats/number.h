/* Reads numbers from text. The command never sets a locale, so none can change them. */
#ifndef STARATA_TOOLS_FORMATS_NUMBER_H
#define STARATA_TOOLS_FORMATS_NUMBER_H

#include "tools/formats/span.h"

#include <stdint.h>

/* What parse_real returns for a text that is no number of any size. */
extern const char not_a_number[];

/*
 * Reads all of `text` as a number with the decimal mark `mark`, or as nan or inf. Returns NULL, or
 * what is wrong with it, in words that can follow the text in a message.
 */
const char *parse_real(struct span text, char mark, double *value);

/* Reads all of `text` as a whole number from 0 to INT64_MAX. */
bool parse_count(struct span text, int64_t *value);

#endif
