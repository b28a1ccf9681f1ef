# libstarata-mpi.
