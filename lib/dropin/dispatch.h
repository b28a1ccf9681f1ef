/* Checks a call, and has it computed by StarAtA or by the program's BLAS. */
#ifndef STARATA_DROPIN_DISPATCH_H
#define STARATA_DROPIN_DISPATCH_H

#include "lib/dropin/update.h"

void dispatch_update(const struct update *update);

#endif
