/* Makes a team of a communicator. */
#ifndef STARATA_RUNTIME_MPI_JOIN_H
#define STARATA_RUNTIME_MPI_JOIN_H

#include "runtime/team.h"

#include <mpi.h>

/* What the rest of the runtime, which is in another library, knows of this process. */
struct process {
    uint64_t cores_key;
    bool has_programs_starpu;
    bool traces;
};

/*
 * Collective. Returns NULL, or why this rank cannot take part. The team then has a transport if the
 * ranks can at least agree on that.
 */
const char *team_join(struct team *team, MPI_Comm comm, struct process process);

#endif
