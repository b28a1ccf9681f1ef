/* Loads hwloc's topology once, on first need. */
#include "runtime/machine/topology.h"

#include "codelets/kernels/matrix/sizes.h"
#include "runtime/machine/affinity.h"
#include "runtime/machine/cgroup.h"

#include <hwloc.h>
#include <hwloc/glibc-sched.h>
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

/* Virtual machines report caches of any size. */
enum { LEAST_L2_BYTES = 256 << 10, MOST_L2_BYTES = 2 << 20 };

static hwloc_topology_t loaded;

static void load(void)
{
    if (hwloc_topology_init(&loaded) != 0) {
        loaded = NULL;
    } else if (hwloc_topology_load(loaded) != 0) {
        hwloc_topology_destroy(loaded);
        loaded = NULL;
    }
}

static hwloc_topology_t topology(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return loaded;
}

static hwloc_obj_t first_of(hwloc_obj_type_t type)
{
    return topology() ? hwloc_get_obj_by_type(topology(), type, 0) : NULL;
}

const char *topology_cpu_name(void)
{
    for (hwloc_obj_t obj = first_of(HWLOC_OBJ_PU); obj; obj = obj->parent)
        if (hwloc_obj_get_info_by_name(obj, "CPUModel"))
            return hwloc_obj_get_info_by_name(obj, "CPUModel");
    return "unknown";
}

bool topology_is_this_system(void)
{
    return topology() && hwloc_topology_is_thissystem(topology());
}

int topology_machine_cores(void)
{
    return topology() ? (int)max64(hwloc_get_nbobjs_by_type(topology(), HWLOC_OBJ_CORE), 1) : 1;
}

int topology_numa_nodes(void)
{
    return topology() ? hwloc_get_nbobjs_by_type(topology(), HWLOC_OBJ_NUMANODE) : 1;
}

struct numa_node topology_numa_node(int index)
{
    hwloc_obj_t node =
        topology() ? hwloc_get_obj_by_type(topology(), HWLOC_OBJ_NUMANODE, (unsigned)index) : NULL;
    return node ? (struct numa_node){node->os_index, (int64_t)node->attr->numanode.local_memory}
                : (struct numa_node){0};
}

bool topology_write_as_one_domain(const char *path)
{
    hwloc_topology_t copy = NULL;
    if (!topology() || hwloc_topology_dup(&copy, topology()) != 0)
        return false;
    bool written = hwloc_topology_restrict(copy, first_of(HWLOC_OBJ_NUMANODE)->nodeset,
                                           HWLOC_RESTRICT_FLAG_BYNODESET) == 0;
    if (written) {
        hwloc_get_obj_by_type(copy, HWLOC_OBJ_NUMANODE, 0)->attr->numanode.local_memory =
            hwloc_get_root_obj(topology())->total_memory;
        written = hwloc_topology_export_xml(copy, path, 0) == 0;
    }
    hwloc_topology_destroy(copy);
    return written;
}

static int64_t plausible_l2(int64_t bytes)
{
    return min64(max64(bytes, LEAST_L2_BYTES), MOST_L2_BYTES);
}

int64_t topology_quick_l2_bytes(void)
{
#ifdef _SC_LEVEL2_CACHE_SIZE
    return plausible_l2(sysconf(_SC_LEVEL2_CACHE_SIZE));
#else
    return LEAST_L2_BYTES;
#endif
}

int topology_quick_cpus(void)
{
    cpu_set_t cpus;
    return (int)min64(affinity_get(&cpus) ? CPU_COUNT(&cpus) : CPU_SETSIZE, cgroup_cpu_limit());
}

int64_t topology_l2_bytes(void)
{
    hwloc_obj_t l2 = first_of(HWLOC_OBJ_L2CACHE);
    if (!l2)
        return LEAST_L2_BYTES;
    const int cores =
        hwloc_get_nbobjs_inside_cpuset_by_type(topology(), l2->cpuset, HWLOC_OBJ_CORE);
    return plausible_l2((int64_t)l2->attr->cache.size / max64(cores, 1));
}

static hwloc_obj_t thread_at(int place)
{
    return topology() && place >= 0 ? hwloc_get_obj_by_type(topology(), HWLOC_OBJ_PU, place) : NULL;
}

bool topology_shares_core(int place, int cpu)
{
    hwloc_obj_t obj = thread_at(place);
    if (obj && obj->parent->type == HWLOC_OBJ_CORE)
        obj = obj->parent;
    return obj && cpu >= 0 && hwloc_bitmap_isset(obj->cpuset, (unsigned)cpu);
}

int topology_domain(int place)
{
    hwloc_obj_t obj = thread_at(place);
    while (obj && !obj->memory_arity)
        obj = obj->parent;
    return obj ? (int)max64(hwloc_bitmap_first(obj->nodeset), 0) : 0;
}

/* The caller frees it. NULL if hwloc cannot tell. */
static hwloc_cpuset_t allowed_threads(void)
{
    hwloc_cpuset_t allowed = topology() ? hwloc_bitmap_alloc() : NULL;
    cpu_set_t cpus;
    if (allowed && topology_is_this_system() && affinity_get(&cpus))
        hwloc_cpuset_from_glibc_sched_affinity(topology(), allowed, &cpus, sizeof cpus);
    else if (allowed && hwloc_get_cpubind(topology(), allowed, HWLOC_CPUBIND_THREAD) != 0)
        hwloc_bitmap_fill(allowed);
    return allowed;
}

uint64_t topology_cores_key(void)
{
    uint64_t key = 0;
    hwloc_cpuset_t allowed = allowed_threads();
    for (hwloc_obj_t pu = first_of(HWLOC_OBJ_PU); allowed && pu; pu = pu->next_cousin)
        if (hwloc_bitmap_isset(allowed, pu->os_index))
            key = mix(key, pu->os_index);
    hwloc_bitmap_free(allowed);
    return key;
}

/* Shares are runs of neighbouring cores, so they keep to NUMA domains where they can. */
static int keep_share(hwloc_cpuset_t allowed, struct core_share share)
{
    const int depth = hwloc_get_type_or_below_depth(topology(), HWLOC_OBJ_CORE);
    int64_t cores = 0, index = 0;
    hwloc_obj_t core = NULL;
    while ((core = hwloc_get_next_obj_covering_cpuset_by_depth(topology(), allowed, depth, core)))
        cores++;
    const int64_t first = cores * share.index / share.count;
    const int64_t end = max64(cores * (share.index + 1) / share.count, first + 1);
    for (; (core = hwloc_get_next_obj_covering_cpuset_by_depth(topology(), allowed, depth, core));
         index++)
        if (index < first || index >= end)
            hwloc_bitmap_andnot(allowed, allowed, core->cpuset);
    return (int)min64(end - first, cores);
}

int topology_places(struct core_share share, unsigned *places, int count)
{
    for (int i = 0; i < count; i++)
        places[i] = 0;
    hwloc_cpuset_t allowed = allowed_threads();
    hwloc_cpuset_t threads = hwloc_bitmap_alloc();
    const int cores = allowed && threads ? keep_share(allowed, share) : 0;
    for (int used = 0, which = 0; cores > 0 && used < count;) {
        hwloc_bitmap_copy(threads, allowed);
        hwloc_bitmap_singlify_per_core(topology(), threads, (unsigned)which);
        const int before = used;
        for (hwloc_obj_t pu = first_of(HWLOC_OBJ_PU); pu && used < count; pu = pu->next_cousin)
            if (hwloc_bitmap_isset(threads, pu->os_index))
                places[used++] = pu->logical_index;
        which = used > before ? which + 1 : 0;
    }
    hwloc_bitmap_free(threads);
    hwloc_bitmap_free(allowed);
    return cores > 0 ? cores : 1;
}

int topology_cores(struct core_share share)
{
    const int64_t quota = max64(cgroup_cpu_limit() / share.on_host, 1);
    return (int)min64(topology_places(share, NULL, 0), quota);
}

void topology_cpus(struct core_share share, cpu_set_t *cpus)
{
    CPU_ZERO(cpus);
    hwloc_cpuset_t allowed = allowed_threads();
    if (allowed && topology_is_this_system() && !hwloc_bitmap_isfull(allowed) &&
        keep_share(allowed, share) > 0)
        hwloc_cpuset_to_glibc_sched_affinity(topology(), allowed, cpus, sizeof *cpus);
    hwloc_bitmap_free(allowed);
}
