/*
 * Times one dsyrk, as a user's program would. The same source runs for real, where it checks its
 * result, and under SimGrid, where only a matrix's first entry is set.
 *
 * Usage: scenario process|held|cyclic|rows ROWS COLS [WEIGHT...]
 */
#include <starata_mpi.h>
#include <starpu_mpi.h>

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CHECKED_ENTRIES = 64 };

/* SimGrid takes minutes over the messages of a huge matrix in small tiles. */
static int64_t tile_for(int64_t n)
{
    return n < 30000 ? 512 : 1024;
}

/* Which of an axis's elements a rank has: every `period`th block, from block `first` on. */
struct axis {
    int64_t size, block;
    int first, period;
};

struct local {
    struct axis rows, cols;
    int64_t ld;
    double *data;
};

static void need(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "scenario: %s\n", what);
    exit(EXIT_FAILURE);
}

static void succeed(int status)
{
    need(status == STARATA_OK, starata_last_error());
}

#ifdef SIMULATED
enum { IS_REAL = false };

#ifndef STARPU_SIMGRID
__attribute__((weak)) void SMPI_thread_create(void);
#endif

/* StarPU has started MPI on a thread of its own, and only that one can communicate. So we attach,
 * but let a first matrix start the workers, which are then ours to place tasks on. */
static void begin(void)
{
    starata_matrix *first = NULL;
    SMPI_thread_create();
    succeed(starata_matrix_from_array(NULL, STARATA_DOUBLE, STARATA_COL_MAJOR, 1, 1, 1, 1,
                                      &(double){0}, 1, &first));
    starata_matrix_destroy(first);
    starpu_mpi_init(NULL, NULL, 0);
    succeed(starata_mpi_attach(0));
}

static double barrier_time(void)
{
    starpu_mpi_barrier(MPI_COMM_WORLD);
    return 1e-6 * starpu_timing_now();
}

static void end(void)
{
    starpu_mpi_shutdown();
    starata_shutdown();
}
#else
enum { IS_REAL = true };

static void begin(void)
{
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &(int){0});
}

/* In seconds, once all ranks are here. */
static double barrier_time(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
    return MPI_Wtime();
}

static void end(void)
{
    MPI_Finalize();
}
#endif

static int64_t global_index(struct axis d, int64_t local)
{
    return (local / d.block * d.period + d.first) * d.block + local % d.block;
}

static int64_t local_count(struct axis d)
{
    int64_t count = 0;
    while (global_index(d, count) < d.size)
        count++;
    return count;
}

/* Sums of these are exact. Whole numbers would be multiplied as bytes. */
static double entry(int64_t row, int64_t col)
{
    return (double)((row * row + 3 * row * col + 7 * col) % 17 - 8) / 16;
}

static struct local make_local(struct axis rows, struct axis cols)
{
    struct local m = {.rows = rows, .cols = cols, .ld = local_count(rows) + !local_count(rows)};
    const size_t bytes = (size_t)(m.ld * local_count(cols) + 1) * sizeof(double);
    m.data = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                  -1, 0);
    need(m.data != MAP_FAILED, "no room for a matrix");
    madvise(m.data, bytes, MADV_HUGEPAGE);
    m.data[0] = entry(0, 0); /* untouched zeros alone would pass for bytes */
    for (int64_t j = 0; IS_REAL && global_index(cols, j) < cols.size; j++)
        for (int64_t i = 0; global_index(rows, i) < rows.size; i++)
            m.data[i + j * m.ld] = entry(global_index(rows, i), global_index(cols, j));
    return m;
}

static void check(const struct local *c, int64_t k)
{
    const int64_t rows = local_count(c->rows);
    const int64_t cols = local_count(c->cols);
    for (int64_t sample = 0; IS_REAL && rows * cols > 0 && sample < CHECKED_ENTRIES; sample++) {
        const int64_t i = sample * 7919 % rows;
        const int64_t j = sample * 104729 % cols;
        const int64_t row = global_index(c->rows, i);
        const int64_t col = global_index(c->cols, j);
        double sum = 0;
        for (int64_t p = 0; p < k; p++)
            sum += entry(p, row) * entry(p, col);
        need(row < col || c->data[i + j * c->ld] == sum, "the result is wrong");
    }
}

static double time_held(bool across_ranks, int64_t k, int64_t n, int rank)
{
    const struct axis cols = {rank == 0 ? n : 0, n, 0, 1};
    const struct local a = make_local((struct axis){k, k, 0, 1}, cols);
    const struct local c = make_local(cols, cols);
    const double start = barrier_time();
    succeed(across_ranks
                ? starata_mpi_dsyrk(NULL, MPI_COMM_WORLD, 0, STARATA_COL_MAJOR, STARATA_LOWER,
                                    STARATA_TRANS, n, k, 1, a.data, a.ld, 0, c.data, c.ld)
                : starata_dsyrk(NULL, STARATA_COL_MAJOR, STARATA_LOWER, STARATA_TRANS, n, k, 1,
                                a.data, a.ld, 0, c.data, c.ld));
    const double seconds = barrier_time() - start;
    check(&c, k);
    return seconds;
}

/* On the squarest grid of the ranks. */
static starata_matrix *block_cyclic(struct local *m, int64_t rows, int64_t cols, int rank,
                                    int ranks)
{
    int p = 1;
    for (int divisor = 2; divisor * divisor <= ranks; divisor++)
        p = ranks % divisor == 0 ? divisor : p;
    const int q = ranks / p;
    const int64_t tile = tile_for(cols);
    *m = make_local((struct axis){rows, tile, rank / q, p}, (struct axis){cols, tile, rank % q, q});
    starata_matrix *matrix = NULL;
    succeed(starata_mpi_matrix_block_cyclic(NULL, MPI_COMM_WORLD, STARATA_DOUBLE, rows, cols, tile,
                                            tile, p, m->data, m->ld, &matrix));
    return matrix;
}

static starata_matrix *row_blocks(struct local *m, int64_t rows, int64_t cols, int rank, int ranks)
{
    *m = make_local((struct axis){rows, (rows + ranks - 1) / ranks, rank, ranks},
                    (struct axis){cols, cols, 0, 1});
    starata_matrix *matrix = NULL;
    succeed(starata_mpi_matrix_row_blocks(NULL, MPI_COMM_WORLD, STARATA_DOUBLE, STARATA_COL_MAJOR,
                                          local_count(m->rows), cols, m->data, m->ld, &matrix));
    return matrix;
}

static double time_distributed(bool by_rows, int64_t k, int64_t n, int rank, int ranks)
{
    struct local local_a;
    struct local local_c;
    starata_matrix *a = (by_rows ? row_blocks : block_cyclic)(&local_a, k, n, rank, ranks);
    starata_matrix *c = block_cyclic(&local_c, n, n, rank, ranks);
    starata_request *request = NULL;
    const double start = barrier_time();
    succeed(starata_dsyrk_submit(NULL, STARATA_LOWER, STARATA_TRANS, 1, a, 0, c, &request));
    succeed(starata_wait(request));
    const double seconds = barrier_time() - start;
    starata_matrix_destroy(a);
    starata_matrix_destroy(c);
    check(&local_c, k);
    return seconds;
}

static int64_t positive(const char *text)
{
    char *end = NULL;
    const int64_t value = strtoll(text, &end, 10);
    need(value > 0 && !*end, "sizes and weights must be positive whole numbers");
    return value;
}

int main(int argc, char **argv)
{
    need(argc >= 4, "usage: scenario process|held|cyclic|rows ROWS COLS [WEIGHT...]");
    const char *form = argv[1];
    const int64_t k = positive(argv[2]);
    const int64_t n = positive(argv[3]);
    const bool process = strcmp(form, "process") == 0;
    const bool held = process || strcmp(form, "held") == 0;
    const bool by_rows = strcmp(form, "rows") == 0;
    need(held || by_rows || strcmp(form, "cyclic") == 0, "there is no such form");

    int rank = 0;
    int ranks = 0;
    begin();
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (argc > 4)
        succeed(starata_set_weight(NULL, positive(argv[4 + rank % (argc - 4)])));

    const double seconds =
        held ? time_held(!process, k, n, rank) : time_distributed(by_rows, k, n, rank, ranks);
    if (rank == 0)
        printf("seconds %.6f\n", seconds);
    end();
    return EXIT_SUCCESS;
}
