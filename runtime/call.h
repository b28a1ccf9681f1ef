/* One blocking call on ordinary arrays, from checked arguments to a finished C. */
#ifndef STARATA_RUNTIME_CALL_H
#define STARATA_RUNTIME_CALL_H

#include "codelets/kernels/product.h"
#include "runtime/context.h"

/* c = α·op(a)ᵀ·op(b) + β·c. If it is symmetric, b is a, and only the lower triangle of c exists. */
struct call {
    const char *name;
    struct view a, b, c;
    bool symmetric;
    struct factors factors;
};

enum status call_run(const struct settings *settings, const struct call *call);

#endif
