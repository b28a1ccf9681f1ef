/* Workers that leave cores free are not bound, or every such process would take the first cores. */
#include "runtime/control/binding.h"

#include "runtime/control/variables.h"
#include "runtime/control/worker_count.h"
#include "runtime/machine/affinity.h"
#include "runtime/machine/topology.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static bool binds(bool fills)
{
    /* A worker's memory node is of use only while the worker stays in that domain. */
    const bool is_wanted = getenv("STARPU_WORKERS_CPUID") || getenv("STARPU_WORKERS_COREID") ||
                           variable_number("STARPU_USE_NUMA", 0);
    return !variable_number("STARPU_WORKERS_NOBIND", !fills && !is_wanted);
}

bool binding_binds(int workers, struct core_share share)
{
    return binds(workers >= topology_places(share, NULL, 0));
}

struct binding_inputs binding_inputs_of(const struct settings *settings)
{
    const struct core_share share = settings->share;
    struct binding_inputs inputs = {{workers_asked_for(settings), cores_to_use(INT_MAX),
                                     settings->limit, share.index, share.count, share.on_host,
                                     binds(false), variable_number("STARPU_WORKERS_NOBIND", 0)},
                                    {{0}}};
    affinity_get(&inputs.cpus);
    return inputs;
}

void binding_choose(struct binding *binding, int workers, struct core_share share)
{
    *binding = (struct binding){.workers = workers, .is_bound = binding_binds(workers, share)};
    topology_places(share, binding->places, workers);
    topology_cpus(share, &binding->cpus);
}

void binding_lift(const cpu_set_t *cpus)
{
    static _Thread_local bool is_lifted;
    static _Thread_local cpu_set_t own;
    if (cpus && !is_lifted)
        is_lifted = sched_getaffinity(0, sizeof own, &own) == 0 &&
                    sched_setaffinity(0, sizeof *cpus, cpus) == 0;
    else if (!cpus && is_lifted)
        is_lifted = sched_setaffinity(0, sizeof own, &own) != 0;
}

bool binding_equals(const struct binding *x, const struct binding *y)
{
    return x->workers == y->workers && x->is_bound == y->is_bound &&
           memcmp(x->places, y->places, sizeof x->places) == 0 && CPU_EQUAL(&x->cpus, &y->cpus);
}
