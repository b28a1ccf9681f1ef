/* libstarata, as the drop-in uses it. Each function gives NULL, or else why it failed. */
#ifndef STARATA_DROPIN_LIBRARY_H
#define STARATA_DROPIN_LIBRARY_H

#include "lib/dropin/update.h"

/* The workers that a call would get, and the cores that the caller may use. */
const char *library_capacity(int *workers, int *cores);

/* After a failure C is as it was. */
const char *library_run(const struct update *update);

#endif
