/* Where the workers of a StarPU that we start will run. */
#ifndef STARATA_CONTROL_BINDING_H
#define STARATA_CONTROL_BINDING_H

#include "runtime/machine/topology.h"

#include <starpu_config.h>
#include <stdbool.h>

struct binding {
    int workers;
    bool is_bound;                   /* each to its place, or else all to `cpus` */
    unsigned places[STARPU_MAXCPUS]; /* as from topology_places() */
    cpu_set_t cpus;
};

/* Whether so many would be bound. */
bool binding_binds(int workers, struct core_share share);

/* All that a call's binding follows from. Reading it is several times quicker than choosing one. */
struct binding_inputs {
    int64_t numbers[8];
    cpu_set_t cpus;
};

struct binding_inputs binding_inputs_of(const struct settings *settings);

void binding_choose(struct binding *binding, int workers, struct core_share share);

/* On a worker: lets it run on any of these, or with NULL binds it as before. */
void binding_lift(const cpu_set_t *cpus);

bool binding_equals(const struct binding *x, const struct binding *y);

#endif
