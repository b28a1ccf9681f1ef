/* The way from this library to libstarata, where all is done that needs no MPI. */
#ifndef STARATA_LIB_MPI_CORE_H
#define STARATA_LIB_MPI_CORE_H

#include "lib/core.h"
#include "lib/starata_mpi.h"

static inline const struct core *core(void)
{
    return (const struct core *)starata_version();
}

/* Collective. Returns this rank's own status. A team with no transport cannot even share that. */
int core_join(struct team *team, MPI_Comm comm);

#endif
