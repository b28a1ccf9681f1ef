# Tests of <starata_mpi.h>.
