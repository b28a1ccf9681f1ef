/* The way from this library to libstarata, where all is done that needs no MPI. */
#ifndef STARATA_LIB_MPI_JOIN_H
#define STARATA_LIB_MPI_JOIN_H

#include "lib/private.h"
#include "lib/starata_mpi.h"

/* Collective. Returns this rank's own status. A communicator with no transport cannot even share
 * that. */
int join(struct comm *ranks, MPI_Comm comm);

#endif
