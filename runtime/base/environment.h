/* Gives StarPU's variables a value for a moment, where the user gave them none. */
#ifndef STARATA_BASE_ENVIRONMENT_H
#define STARATA_BASE_ENVIRONMENT_H

#include <stdlib.h>

/* Returns what unset_default() takes. */
static inline const char *set_default(const char *name, const char *value)
{
    return !getenv(name) && setenv(name, value, 0) == 0 ? name : NULL;
}

static inline void unset_default(const char *name)
{
    if (name)
        unsetenv(name);
}

#endif
