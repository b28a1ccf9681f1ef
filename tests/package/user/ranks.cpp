// A C++ user's MPI program: AᵀA of an array that rank 0 holds.
#include <starata_mpi.h>

#include <iostream>

int main(int argc, char **argv)
{
    const double a[] = {1, 2, 3, 4, 5, 6};
    double c[4] = {};
    int provided = 0;
    int rank = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const int status = starata_mpi_dsyrk(nullptr, MPI_COMM_WORLD, 0, STARATA_ROW_MAJOR,
                                         STARATA_LOWER, STARATA_TRANS, 2, 3, 1, a, 2, 0, c, 2);
    if (status != STARATA_OK)
        std::cerr << starata_last_error() << '\n';
    else if (rank == 0)
        std::cout << c[0] << ' ' << c[2] << ' ' << c[3] << '\n';
    MPI_Finalize();
    return status != STARATA_OK;
}
