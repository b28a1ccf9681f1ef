/* Asks StarPU for the workers, and StarPU or hwloc for their NUMA domains. */
#include "runtime/control/worker_set.h"

#include "runtime/machine/topology.h"

static int domain_of(int worker, bool is_bound)
{
    if (starpu_memory_nodes_get_numa_count() > 1)
        return (int)starpu_worker_get_memory_node((unsigned)worker);
    return is_bound ? topology_domain(starpu_worker_get_bindid(worker)) : 0;
}

/* The program's choice, or else the calling thread's, or else the one that has all workers. */
static unsigned sched_ctx_of(const struct settings *settings)
{
    if (settings->of[SETTING_SCHED_CTX])
        return (unsigned)settings->of[SETTING_SCHED_CTX] - 1;
    const unsigned current = starpu_sched_ctx_get_context();
    return current < STARPU_NMAX_SCHED_CTXS ? current : 0;
}

static int busiest(const int *domains, const int *calls_on, int all)
{
    int found = -1;
    for (int worker = 0; worker < all; worker++)
        if (domains[worker] >= 0 && (found < 0 || calls_on[worker] >= calls_on[found]))
            found = worker;
    return found;
}

void worker_set_find(struct worker_set *workers, const struct settings *settings, bool are_bound,
                     const int calls_on[STARPU_NMAXWORKERS])
{
    *workers = (struct worker_set){.sched_ctx = sched_ctx_of(settings)};
    const int all = (int)starpu_worker_get_count();
    int domains[STARPU_NMAXWORKERS], count = 0;
    for (int worker = 0; worker < all; worker++) {
        const bool serves = starpu_worker_get_type(worker) == STARPU_CPU_WORKER &&
                            starpu_sched_ctx_contains_worker(worker, workers->sched_ctx);
        domains[worker] = serves ? domain_of(worker, are_bound) : -1;
        count += serves;
    }
    workers->is_part = count > settings->limit;
    for (; count > settings->limit; count--)
        domains[busiest(domains, calls_on, all)] = -1;

    for (int first = 0; first < all; first++) {
        const int domain = domains[first];
        for (int worker = first; domain >= 0 && worker < all; worker++) {
            if (domains[worker] != domain)
                continue;
            domains[worker] = -1;
            workers->mask[workers->domains][worker / 32] |= UINT32_C(1) << worker % 32;
            workers->members[worker / 32] |= UINT32_C(1) << worker % 32;
            workers->domain[workers->count] = workers->domains;
            workers->worker[workers->count++] = worker;
        }
        workers->domains += domain >= 0;
    }
}

void worker_set_narrow(struct worker_set *workers, int64_t count)
{
    const int all = workers->count, cpu = sched_getcpu();
    workers->count = 0;
    workers->is_part = true;
    for (int i = 0; i < all; i++) {
        const int worker = workers->worker[i];
        if (workers->count == count ||
            topology_shares_core(starpu_worker_get_bindid(worker), cpu)) {
            workers->members[worker / 32] &= ~(UINT32_C(1) << worker % 32);
        } else {
            workers->domain[workers->count] = workers->domain[i];
            workers->worker[workers->count++] = worker;
        }
    }
}
