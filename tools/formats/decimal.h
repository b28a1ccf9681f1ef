/* The quick way from decimal digits to the nearest double. */
#ifndef STARATA_TOOLS_FORMATS_DECIMAL_H
#define STARATA_TOOLS_FORMATS_DECIMAL_H

#include "tools/formats/span.h"

#include <stdint.h>

/*
 * Reads the number at the start of `text`, whose decimal mark is `mark`, and returns its end. A
 * comma needs a digit after it, and no digit may follow `text`. Returns NULL if there is no number,
 * and for the few that need strtod: those near a tie between two doubles, or outside the range of
 * normal ones.
 */
const char *scan_decimal(struct span text, char mark, double *value);

/*
 * Reads up to `most` cells of a row, for as long as each is such a number, with at most spaces
 * before it or quotes round it. Moves row->begin past the last delimiter; the row's end counts as
 * one.
 */
int64_t scan_decimals(struct span *row, char delimiter, char mark, int64_t most, double *values);

#endif
