/* OPENBLAS_NUM_THREADS does not count here, since StarPU programs set it to 1 as a habit. */
#include "runtime/control/worker_count.h"

#include "codelets/kernels/matrix/sizes.h"
#include "runtime/control/variables.h"
#include "runtime/machine/topology.h"

#include <starpu_config.h>

int64_t workers_asked_for(const struct settings *settings)
{
    const int64_t wanted = settings->of[SETTING_WORKERS];
    return wanted > 0 ? wanted : max64(variable_number("STARPU_NCPU", 0), 0);
}

/* Of a list, the first number is for the outermost level. */
int cores_to_use(int cores)
{
    const long threads = variable_number("OMP_NUM_THREADS", 0);
    return threads > 0 && threads < cores ? (int)threads : cores;
}

int workers_for(const struct settings *settings, int cores)
{
    const int64_t wanted = workers_asked_for(settings);
    return (int)min64(wanted > 0 ? wanted : cores_to_use(cores), STARPU_MAXCPUS);
}

int64_t likely_workers(const struct settings *settings)
{
    return min64(workers_for(settings, topology_quick_cpus()), settings->limit);
}
