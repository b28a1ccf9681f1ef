/*
 * Each rank has some rows of a tall A, and AᵀA ends up on rank 0. Only partial results travel.
 *
 *   cc distributed.c $(pkg-config --cflags --libs starata-mpi) && mpirun -n 3 ./a.out
 */
#include <starata_mpi.h>

#include <stdio.h>

enum { ROWS = 1000, COLS = 2 };

int main(int argc, char **argv)
{
    int provided = 0;
    int rank = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    double rows[ROWS][COLS];
    double gram[COLS][COLS] = {{0}};
    for (int i = 0; i < ROWS; i++) {
        rows[i][0] = 1;
        rows[i][1] = rank;
    }

    /* A failure is the same on all ranks, so they all take the same way out. */
    starata_matrix *a = NULL;
    starata_matrix *c = NULL;
    starata_request *request = NULL;
    const int failed =
        starata_mpi_matrix_row_blocks(NULL, MPI_COMM_WORLD, STARATA_DOUBLE, STARATA_ROW_MAJOR, ROWS,
                                      COLS, rows, COLS, &a) ||
        starata_mpi_matrix_row_blocks(NULL, MPI_COMM_WORLD, STARATA_DOUBLE, STARATA_ROW_MAJOR,
                                      rank == 0 ? COLS : 0, COLS, gram, COLS, &c) ||
        starata_dsyrk_submit(NULL, STARATA_UPPER, STARATA_TRANS, 1, a, 0, c, &request) ||
        starata_wait(request);
    starata_matrix_destroy(a);
    starata_matrix_destroy(c);

    if (rank == 0 && failed)
        fprintf(stderr, "%s\n", starata_last_error());
    else if (rank == 0)
        printf("%g %g %g\n", gram[0][0], gram[0][1], gram[1][1]);
    MPI_Finalize();
    return failed;
}
