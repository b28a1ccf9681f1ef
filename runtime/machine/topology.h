/* What hwloc knows of this machine. Where it knows nothing, these give modest guesses. */
#ifndef STARATA_MACHINE_TOPOLOGY_H
#define STARATA_MACHINE_TOPOLOGY_H

#include "runtime/base/settings.h"

#include <sched.h>
#include <stdbool.h>
#include <stdint.h>

const char *topology_cpu_name(void);

/* False for a made-up machine, as under HWLOC_SYNTHETIC. */
bool topology_is_this_system(void);

/* All of them, whichever the process may use. */
int topology_machine_cores(void);

int topology_numa_nodes(void);

struct numa_node {
    unsigned os_index;
    int64_t bytes; /* 0 if it is not known */
};

/* By its logical number. */
struct numa_node topology_numa_node(int index);

/* Writes the machine as hwloc's XML, but with all its memory in one NUMA domain. */
bool topology_write_as_one_domain(const char *path);

/* One core's share of its L2 cache. */
int64_t topology_l2_bytes(void);

/*
 * These two ask the C library, and so spare a small call hwloc's loading and its allocations: the
 * hardware threads that a call may use within the CPU quota, and the size of a whole L2 cache.
 */
int topology_quick_cpus(void);
int64_t topology_quick_l2_bytes(void);

/* The NUMA domain of a hardware thread, by its logical number. */
int topology_domain(int place);

/* Whether its core also has the CPU with this number of the system's. */
bool topology_shares_core(int place, int cpu);

/* A number that is the same for threads that may run on the same cores. */
uint64_t topology_cores_key(void);

/*
 * Returns how many cores the share has, at least 1. Fills `places` with the logical numbers of
 * hardware threads for `count` workers: a core each, then the cores' other threads, then again.
 */
int topology_places(struct core_share share, unsigned *places, int count);

/* As many of them as its rank's part of the CPU quota can keep busy. */
int topology_cores(struct core_share share);

/* All of the share's hardware threads, or none if they are not known. */
void topology_cpus(struct core_share share, cpu_set_t *cpus);

#endif
