/* What --missing does, whatever the format. In a matrix, a missing value is a NaN. */
#ifndef STARATA_TOOLS_FORMATS_MISSING_H
#define STARATA_TOOLS_FORMATS_MISSING_H

#include "tools/formats/reader.h"

/*
 * Leaves out or fills, in place, those of the reader's next rows that have a NaN, and counts them.
 * Returns false after a message.
 */
bool settle_missing(struct reader *r, struct matrix *rows);

/* After the last row, tells how many had a missing value. Returns false if none is left. */
bool report_missing(struct reader *r);

#endif
