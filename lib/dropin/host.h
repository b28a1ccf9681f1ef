/* The program's own BLAS: the one that would have had the call without the drop-in. */
#ifndef STARATA_DROPIN_HOST_H
#define STARATA_DROPIN_HOST_H

#include "lib/dropin/update.h"

/* Its form of the routine that was called, or NULL if the program has none. */
void *host_routine(const struct update *update);

/* The threads that it would use; 1 if it has no known way to say. */
int host_threads(const void *routine);

void host_run(void *routine, const struct update *update);

#endif
