/* The reference BLAS's checks on arguments, and its way to report them. */
#ifndef STARATA_DROPIN_ERRORS_H
#define STARATA_DROPIN_ERRORS_H

#include "lib/dropin/update.h"

/* Returns false after it has told xerbla, which may also never return. */
bool errors_check(const struct update *update);

#endif
