/* One line on a terminal, for a run that lasts: the share that is done, and the time left. */
#ifndef STARATA_TOOLS_FORMATS_PROGRESS_H
#define STARATA_TOOLS_FORMATS_PROGRESS_H

#include <stdint.h>

/*
 * Does nothing unless standard error is a terminal. There is one line, so only one may run. `stage`
 * goes before its figures.
 */
void progress_start(const char *stage);

/* `share` is from 0 to 1, and 0 where the input's size is not known. */
void progress_report(double share, int64_t rows);

/* Erases the line. */
void progress_stop(void);

#endif
