/* Barriers and reductions on MPI_COMM_WORLD. */
#include "tools/bench/world.h"

#include "tools/ranks.h"

#ifdef HAVE_MPI
#include <mpi.h>
#endif
#include <time.h>

/* MPI's own waits spin. Sleeps grow until waking costs a thousandth of a core. */
enum { FIRST_SLEEP_NANOSECONDS = 100000, LONG_SLEEP_NANOSECONDS = 20000000 };

void world_barrier(void)
{
#ifdef HAVE_MPI
    if (rank_count() > 1)
        MPI_Barrier(MPI_COMM_WORLD);
#endif
}

int world_agree(int code)
{
#ifdef HAVE_MPI
    MPI_Request request = MPI_REQUEST_NULL;
    int done = rank_count() == 1;
    if (!done)
        MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (long delay = FIRST_SLEEP_NANOSECONDS; !done;
         delay *= delay < LONG_SLEEP_NANOSECONDS ? 2 : 1) {
        nanosleep(&(struct timespec){0, delay}, NULL);
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    }
#endif
    return ranks_agree(code);
}

double world_max(double value)
{
#ifdef HAVE_MPI
    if (rank_count() > 1)
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
#endif
    return value;
}

void world_sum_each(double *values, int count)
{
    (void)values, (void)count;
#ifdef HAVE_MPI
    if (rank_count() > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
#endif
}

double world_sum(double value)
{
    world_sum_each(&value, 1);
    return value;
}
