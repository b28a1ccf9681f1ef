/* How many rows a block gets from the memory budget. */
#ifndef STARATA_TOOLS_GRAM_BUDGET_H
#define STARATA_TOOLS_GRAM_BUDGET_H

#include "tools/formats/reader.h"

/*
 * `copy` is the size of a row in the copy that centring or converting makes of a block, or 0.
 * Returns 0 after a message if the budget does not hold one row.
 */
int64_t rows_in_block(const struct reader *reader, double budget, double copy);

#endif
