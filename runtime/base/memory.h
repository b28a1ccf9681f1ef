/* The limits on this process's memory. They do not depend on how much is free. */
#ifndef STARATA_BASE_MEMORY_H
#define STARATA_BASE_MEMORY_H

#include <stdint.h>

/* In bytes: the least of the host's memory, its cgroups' limits and StarPU's. */
int64_t memory_limit(void);

#endif
