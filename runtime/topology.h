/* What hwloc knows of this machine. Where it knows nothing, these give modest guesses. */
#ifndef STARATA_RUNTIME_TOPOLOGY_H
#define STARATA_RUNTIME_TOPOLOGY_H

#include <stdint.h>

const char *topology_cpu_name(void);

int topology_numa_nodes(void);

/* One core's share of its L2 cache. */
int64_t topology_l2_bytes(void);

/*
 * Returns how many cores the calling thread may run on. Fills `places` with the logical numbers of
 * hardware threads for `count` workers: a core each, then the cores' other threads, then again.
 */
int topology_places(unsigned *places, int count);

#endif
