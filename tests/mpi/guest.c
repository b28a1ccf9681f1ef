/* Inside a program that runs StarPU-MPI itself. */
#include "tests/mpi/spy.h"

#include <starpu_mpi.h>

#include <semaphore.h>
#include <string.h>

#define WORLD MPI_COMM_WORLD

enum { TILE = 6, GRID = 4, TILES = GRID * GRID, N = TILE * GRID, FIRST_TAG = 1000 };

/* The program's own tiles, with its own tags from 0 up. */
struct grid {
    starpu_data_handle_t handle[TILES];
    double data[TILES][TILE * TILE];
    starata_matrix *matrix;
};

static sem_t go;

static double entry(int round, int row, int col)
{
    return (row * 7 + col * 3 + round * row * col) % 17 - 8;
}

static void fill_tile(void *buffers[], void *packed)
{
    int round = 0;
    int index = 0;
    starpu_codelet_unpack_args(packed, &round, &index);
    sem_wait(&go);
    sem_post(&go);
    double *tile = (double *)STARPU_MATRIX_GET_PTR(buffers[0]);
    for (int i = 0; i < TILE * TILE; i++)
        tile[i] = entry(round, index % GRID * TILE + i % TILE, index / GRID * TILE + i / TILE);
}

static void copy_tile(void *buffers[], void *packed)
{
    (void)packed;
    memcpy((void *)STARPU_MATRIX_GET_PTR(buffers[0]), (void *)STARPU_MATRIX_GET_PTR(buffers[1]),
           sizeof(double[TILE * TILE]));
}

static struct starpu_codelet fill = {.cpu_funcs = {fill_tile}, .nbuffers = 1, .modes = {STARPU_W}};
static struct starpu_codelet copy = {
    .cpu_funcs = {copy_tile}, .nbuffers = 2, .modes = {STARPU_W, STARPU_R}};

/* Tile i is on rank i·`spread`, modulo the ranks. */
static void make_grid(struct grid *g, int spread)
{
    static int tag;
    for (int i = 0; i < TILES; i++) {
        const int owner = i * spread % size_of(WORLD);
        const bool mine = owner == rank_in(WORLD);
        starpu_matrix_data_register(&g->handle[i], mine ? STARPU_MAIN_RAM : -1,
                                    mine ? (uintptr_t)g->data[i] : 0, TILE, TILE, TILE,
                                    sizeof(double));
        starpu_mpi_data_register(g->handle[i], tag++, owner);
    }
    SUCCEEDS(starata_mpi_matrix_from_handles(WORLD, STARATA_DOUBLE, STARATA_COL_MAJOR, N, N, TILE,
                                             TILE, g->handle, &g->matrix));
}

static void free_grid(struct grid *g)
{
    starata_matrix_destroy(g->matrix);
    for (int i = 0; i < TILES; i++)
        starpu_data_unregister(g->handle[i]);
}

static void check_round(const struct grid *g, int round)
{
    for (int col = 0; col < N; col++) {
        for (int row = col; row < N; row++) {
            double sum = 0;
            for (int i = 0; i < N; i++)
                sum += entry(round, i, row) * entry(round, i, col);
            const double got =
                g->data[row / TILE + col / TILE * GRID][row % TILE + col % TILE * TILE];
            REQUIRE(got == sum, "round %d: C(%d, %d) is %g, not %g", round, row, col, got, sum);
        }
    }
}

/*
 * In each round the program's tasks fill A, we form C, and its tasks copy C to rank 0, which keeps
 * what it receives in its cache. No task can end until all rounds are submitted.
 */
static void rounds_without_barriers(starata_context *ctx)
{
    enum { ROUNDS = 3 };
    static struct grid a, c, copies[ROUNDS];
    make_grid(&a, 1);
    make_grid(&c, 5);
    starata_request *requests[ROUNDS] = {NULL};
    sem_init(&go, 0, 0);
    spy_reset();
    for (int round = 0; round < ROUNDS; round++) {
        make_grid(&copies[round], 0);
        for (int i = 0; i < TILES; i++)
            starpu_mpi_task_insert(WORLD, &fill, STARPU_W, a.handle[i], STARPU_VALUE, &round,
                                   sizeof round, STARPU_VALUE, &i, sizeof i, 0);
        SUCCEEDS(starata_dsyrk_submit(ctx, STARATA_LOWER, STARATA_TRANS, 1, a.matrix, 0, c.matrix,
                                      round == 1 ? NULL : &requests[round]));
        for (int i = 0; i < TILES; i++)
            starpu_mpi_task_insert(WORLD, &copy, STARPU_W, copies[round].handle[i], STARPU_R,
                                   c.handle[i], 0);
    }
    REQUIRE(spy_sightings().least_tag >= FIRST_TAG, "we used a tag of the program's");
    sem_post(&go);
    for (int round = 0; round < ROUNDS; round++)
        SUCCEEDS(starata_wait(requests[round]));

    /* An operand that the program has cached stays cached. */
    const bool lacks = starpu_mpi_data_get_rank(a.handle[1]) != 0;
    starpu_mpi_get_data_on_node_detached(WORLD, a.handle[1], 0, NULL, NULL);
    SUCCEEDS(
        starata_dsyrk_submit(ctx, STARATA_LOWER, STARATA_TRANS, 1, a.matrix, 0, c.matrix, NULL));
    REQUIRE(rank_in(WORLD) != 0 || !lacks || starpu_mpi_cached_receive(a.handle[1]),
            "we flushed A");

    starpu_mpi_wait_for_all(WORLD);
    for (int round = 0; round < ROUNDS; round++) {
        free_grid(&copies[round]);
        if (rank_in(WORLD) == 0)
            check_round(&copies[round], round);
    }
    free_grid(&a);
    free_grid(&c);
}

static void start_starpu(void)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.ncpus = 1;
    conf.nopencl = 0;
    REQUIRE(starpu_init(&conf) == 0, "StarPU did not start");
}

void as_a_guest(void)
{
    start_starpu();
    REQUIRE(starpu_mpi_init(NULL, NULL, 0) == 0, "StarPU-MPI did not start");
    SUCCEEDS(starata_mpi_attach(FIRST_TAG));
    starata_context *ctx = fine_context(TILE);
    rounds_without_barriers(ctx);
    for (int held = 0; held < 2; held++)
        problem_solve(random_problem(WORLD, held, SYRK, STARATA_DOUBLE, 20, 19, 1), ctx);

    const int status = starata_mpi_dsyrk(ctx, WORLD, 0, STARATA_COL_MAJOR, STARATA_LOWER,
                                         STARATA_TRANS, 0, rank_in(WORLD), 1, NULL, 1, 0, NULL, 1);
    REQUIRE(status == STARATA_ERROR_ARGUMENT && strstr(starata_last_error(), "k differs"),
            "no refusal");
    starata_context_destroy(ctx);
    starata_shutdown();
    REQUIRE(starpu_is_initialized(), "we stopped the program's StarPU");
    starpu_mpi_shutdown();
    starpu_shutdown();
}

void unattached_guest(void)
{
    start_starpu();
    struct problem p = plain_problem(WORLD, HELD, 8, 8, 0);
    problem_make(&p, NULL);
    REQUIRE(problem_run(&p, NULL) == STARATA_ERROR_RUNTIME, "we would start StarPU-MPI twice");
    REQUIRE(strstr(starata_last_error(), "starata_mpi_attach"), "%s", starata_last_error());
    problem_check(&p, false);
    problem_free(&p);
    starpu_shutdown();
}
