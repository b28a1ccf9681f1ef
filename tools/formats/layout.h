/* Works out how a table of delimited text is laid out, from its first rows. */
#ifndef STARATA_TOOLS_FORMATS_LAYOUT_H
#define STARATA_TOOLS_FORMATS_LAYOUT_H

#include "tools/formats/margins.h"

/*
 * Fills in what `rows` does not know, and reads past any title and header. *names gets the header's
 * rows->width names, for free_names, or stays NULL. *margins gets what was a guess.
 * Returns false after a message.
 */
bool find_layout(struct rows *rows, char ***names, struct margins *margins);

#endif
