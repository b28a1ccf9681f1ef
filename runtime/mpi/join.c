/* Checks a communicator, and shares each host's cores among its ranks. */
#include "runtime/mpi/join.h"

#include "runtime/mpi/transport.h"

#include <limits.h>

/* An attribute's value has room for three counts of ranks on one host. */
enum { SHARE_BASE = 1 << (sizeof(intptr_t) > 4 ? 20 : 10) };

/* Ranks that mpirun gave the same cores, such as one socket or the whole host, divide them. */
static struct core_share find_share(MPI_Comm comm, uint64_t cores_key)
{
    MPI_Comm host = MPI_COMM_NULL;
    MPI_Comm alike = MPI_COMM_NULL;
    struct core_share share = ALL_CORES;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_split(host, (int)(cores_key % INT_MAX), 0, &alike);
    MPI_Comm_rank(alike, &share.index);
    MPI_Comm_size(alike, &share.count);
    MPI_Comm_size(host, &share.on_host);
    MPI_Comm_free(&alike);
    MPI_Comm_free(&host);
    return share;
}

/* Found at the first call on a communicator, and kept with it. */
static struct core_share share_of(MPI_Comm comm, uint64_t cores_key)
{
    static int key = MPI_KEYVAL_INVALID;
    if (key == MPI_KEYVAL_INVALID)
        MPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, &key, NULL);
    void *kept = NULL;
    int found = 0;
    MPI_Comm_get_attr(comm, key, &kept, &found);
    const intptr_t value = (intptr_t)kept;
    if (found)
        return (struct core_share){(int)(value % SHARE_BASE),
                                   (int)(value / SHARE_BASE % SHARE_BASE),
                                   (int)(value / SHARE_BASE / SHARE_BASE)};
    const struct core_share share = find_share(comm, cores_key);
    MPI_Comm_set_attr(
        comm, key,
        (void *)(((intptr_t)share.on_host * SHARE_BASE + share.count) * SHARE_BASE + share.index));
    return share;
}

static bool is_in_world(MPI_Comm comm)
{
    MPI_Group group = MPI_GROUP_NULL;
    MPI_Group world = MPI_GROUP_NULL;
    MPI_Group outside = MPI_GROUP_NULL;
    int size = 0;
    MPI_Comm_group(comm, &group);
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    MPI_Group_difference(group, world, &outside);
    MPI_Group_size(outside, &size);
    MPI_Group_free(&outside);
    MPI_Group_free(&world);
    MPI_Group_free(&group);
    return size == 0;
}

static const char *join_unattached(struct comm *ranks, MPI_Comm comm, struct process process)
{
    int world = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &world);
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks->address);
    ranks->share = share_of(comm, process.cores_key);
    if (ranks->size != world && !is_in_world(comm))
        return "comm has ranks from outside MPI_COMM_WORLD; start StarPU-MPI on it, and call "
               "starata_mpi_attach";
    if (transport_is_open())
        return NULL;
    /* StarPU-MPI cannot be asked whether it runs, and starting it twice would crash. */
    if (process.has_programs_starpu)
        return "StarPU is the program's, so StarPU-MPI must be too: start it, and call "
               "starata_mpi_attach";
    if (process.traces && ranks->size < world)
        return "comm lacks some ranks of MPI_COMM_WORLD, which StarPU needs to start a trace";
    return NULL;
}

const char *comm_join(struct comm *ranks, MPI_Comm comm, struct process process)
{
    int started = 0;
    int ended = 0;
    int two_groups = 0;
    *ranks = (struct comm){.share = ALL_CORES};
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended)
        return "comm cannot be used before MPI_Init or after MPI_Finalize";
    if (comm == MPI_COMM_NULL)
        return "comm is MPI_COMM_NULL; only the ranks of a communicator call on it";
    MPI_Comm_test_inter(comm, &two_groups);
    if (two_groups)
        return "comm is an inter-communicator; it must be one group of ranks";

    ranks->via = &mpi_transport;
    ranks->handle = MPI_Comm_c2f(comm);
    ranks->attached = transport_is_attached();
    MPI_Comm_rank(comm, &ranks->rank);
    MPI_Comm_size(comm, &ranks->size);
    ranks->address = ranks->rank;
    return ranks->attached ? NULL : join_unattached(ranks, comm, process);
}
