/* The quick way from decimal digits to the nearest double. */
#ifndef STARATA_TOOLS_FORMATS_DECIMAL_H
#define STARATA_TOOLS_FORMATS_DECIMAL_H

#include "tools/formats/span.h"

/*
 * Reads the number at the start of `text`, whose decimal mark is `mark`, and returns its end. No
 * digit may follow `text`. Returns NULL if there is no number, and for the few that need strtod:
 * those near a tie between two doubles, or outside the range of normal ones.
 */
const char *scan_decimal(struct span text, char mark, double *value);

#endif
