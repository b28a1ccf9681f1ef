/* Starts and stops MPI, and has the ranks fail together. */
#include "tools/ranks.h"

#include "tools/command.h"

#include <stdlib.h>

#ifdef HAVE_MPI
#include <mpi.h>
#endif

static int index_in_world;
static int count_in_world = 1;

int rank_index(void)
{
    return index_in_world;
}

int rank_count(void)
{
    return count_in_world;
}

/* What Open MPI's and MPICH's launchers and Slurm's srun tell the processes that they start. */
static long launched_ranks(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    size = size ? size : getenv("PMI_SIZE");
    if (!size && getenv("PMIX_RANK"))
        size = getenv("SLURM_STEP_NUM_TASKS");
    return size ? strtol(size, NULL, 10) : 1;
}

#ifdef HAVE_MPI
int ranks_begin(void)
{
    if (launched_ranks() < 2)
        return EXIT_DONE;
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &index_in_world);
    MPI_Comm_size(MPI_COMM_WORLD, &count_in_world);
    if (index_in_world > 0)
        hold_complaints();
    return EXIT_DONE;
}

int ranks_agree(int code)
{
    if (count_in_world == 1)
        return code;
    int first[2] = {code == EXIT_DONE ? count_in_world : index_in_world, code};
    MPI_Allreduce(MPI_IN_PLACE, first, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD);
    settle_complaint(first[0] == index_in_world, index_in_world);
    return first[1];
}

int ranks_end(int code)
{
    int started = 0;
    code = ranks_agree(code);
    MPI_Initialized(&started);
    if (started)
        MPI_Finalize();
    return code;
}
#else
int ranks_begin(void)
{
    if (launched_ranks() < 2)
        return EXIT_DONE;
    complain("this build has no MPI, so each rank would do all the work; run it without mpirun");
    return EXIT_USAGE;
}

int ranks_agree(int code)
{
    return code;
}

int ranks_end(int code)
{
    return code;
}
#endif
