/* The race on an application's tiles, against the tile algorithm: one BLAS call a task. */
#include "tools/bench/course.h"
#include "tools/bench/entrants.h"
#include "tools/command.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* StarPU takes about 2 KB for a task that waits. */
static const double most_tasks = 2e6;

enum { A, B, OUR_C, THEIR_C, SHEETS };

static struct stock stock;
static const struct sheet *const sheets[SHEETS] = {&stock.a, &stock.b, &stock.c[0], &stock.c[1]};
static starpu_data_handle_t *handles[SHEETS]; /* in the order of the pieces */
static struct matrices matrices;
static bool started;

/* With STARPU_USE_NUMA, a buffer can be a copy of its tile. */
static void run_tile(void *buffers[], void *packed)
{
    const struct peer *peer = NULL;
    struct product product;
    starpu_codelet_unpack_args(packed, &peer, &product);
    struct piece piece[3];
    for (int i = 0; i < 3; i++)
        piece[i] = (struct piece){.data = (void *)STARPU_MATRIX_GET_PTR(buffers[i]),
                                  .ld = (int)STARPU_MATRIX_GET_LD(buffers[i])};
    product.a = &piece[0];
    product.b = &piece[1];
    product.c = &piece[2];
    peer_run(peer, &product);
}

static struct starpu_codelet tile_codelet = {
    .cpu_funcs = {run_tile}, .nbuffers = STARPU_VARIABLE_NBUFFERS, .name = "blas_tile"};

/* C(i, j) = Σ A(p, i)ᵀ·B(p, j), as one chain, which StarPU keeps on a worker and in its cache. */
static int insert_chain(const struct turn *turn, struct position tile)
{
    const struct peer *peer = &turn->who->is;
    const int second = turn->job->form.gemm ? B : A;
    const int64_t c = sheet_tile(sheets[THEIR_C], tile);
    int error = 0;
    for (int64_t p = 0; !error && p * turn->field->tile < turn->job->k; p++) {
        const int64_t a = sheet_tile(sheets[A], (struct position){p, tile.i});
        const int64_t b = sheet_tile(sheets[second], (struct position){p, tile.j});
        struct product product = product_of(turn->job->form, &sheets[A]->piece[a],
                                            &sheets[second]->piece[b], &sheets[THEIR_C]->piece[c]);
        product.general = tile.i != tile.j;
        product.adds = p > 0;
        error = starpu_task_insert(&tile_codelet, STARPU_R, handles[A][a], STARPU_R,
                                   handles[second][b], STARPU_RW, handles[THEIR_C][c], STARPU_VALUE,
                                   &peer, sizeof(const struct peer *), STARPU_VALUE, &product,
                                   sizeof product, 0);
    }
    return error;
}

static int run_peer(const struct turn *turn)
{
    const int count = sheets[THEIR_C]->pieces_down;
    int error = 0;
    for (struct position tile = {0, 0}; tile.j < count; tile.j++)
        for (tile.i = 0; !error && tile.i < count; tile.i++)
            error = job_computes(turn->job, tile) ? insert_chain(turn, tile) : 0;
    starpu_task_wait_for_all();
    if (error)
        complain("StarPU refused a task: %s", strerror(-error));
    return error ? EXIT_FAILED : EXIT_DONE;
}

static int run_ours(const struct turn *turn)
{
    return run_on_matrices(turn, &matrices);
}

/* Between turns the results are read and spoilt in place, and the workers would spin. */
static int resume(const struct turn *turn)
{
    starpu_resume();
    const int c = OUR_C + turn->who->result;
    for (int64_t p = 0; p < sheet_pieces(sheets[c]); p++) {
        starpu_data_acquire(handles[c][p], STARPU_W);
        starpu_data_release(handles[c][p]);
    }
    return EXIT_DONE;
}

static void suspend(const struct turn *turn)
{
    const int c = OUR_C + turn->who->result;
    for (int64_t p = 0; p < sheet_pieces(sheets[c]); p++) {
        starpu_data_acquire(handles[c][p], STARPU_R);
        starpu_data_release(handles[c][p]);
    }
    starpu_task_wait_for_all();
    starpu_pause();
}

static int enter(struct field *field)
{
    const int workers = field->info->workers;
    struct contender model = {.role = "tile-algorithm", .run = run_ours, resume, suspend};
    enter_ours(field, model, "StarAtA", workers);
    model.run = run_peer;
    const int code = enter_peers(field, model, 1);
    for (int c = 1; c < field->count; c++)
        field->contender[c].is.threads *= workers;
    return code;
}

static bool fits(const struct field *field, int64_t k, int64_t n)
{
    const double across = ceil((double)n / (double)field->tile);
    const double tasks = ceil((double)k / (double)field->tile) * across *
                         (field->form.gemm ? across : (across + 1) / 2);
    if (tasks > most_tasks)
        complain("--tiles %" PRId64 " gives %.3g tasks for %" PRId64 " x %" PRId64
                 "; the most is %.3g",
                 field->tile, tasks, k, n, most_tasks);
    return tasks <= most_tasks && job_fits(field->form, k, n, 1, MAX_RESULTS);
}

static int start_starpu(int workers)
{
    struct starpu_conf conf;
    setenv("STARPU_SILENT", "1", 0);
    setenv("STARPU_WORKERS_GETBIND", "1", 0); /* so that it keeps to taskset's cores */
    starpu_conf_init(&conf);
    conf.precedence_over_environment_variables = 1;
    conf.catch_signals = 0;
    conf.ncpus = workers;
    conf.ncuda = conf.nopencl = 0;
    const int error = starpu_init(&conf);
    if (error) {
        complain("StarPU did not start: %s", strerror(-error));
        return EXIT_FAILED;
    }
    started = true;
    starpu_pause();
    return EXIT_DONE;
}

/* Registers a sheet's tiles and, unless `matrix` is NULL, makes a matrix of them. */
static int register_sheet(const struct field *field, int which, starata_matrix **matrix)
{
    const struct sheet *sheet = sheets[which];
    const bool by_rows = field->form.row_major;
    const int64_t count = sheet_pieces(sheet);
    handles[which] = calloc(2 * (size_t)count + 1, sizeof(starpu_data_handle_t));
    if (!handles[which]) {
        complain("no memory for the handles of %" PRId64 " tiles", count);
        return EXIT_FAILED;
    }
    starpu_data_handle_t *listed = handles[which] + count; /* in the library's order */
    for (int64_t p = 0; p < count; p++) {
        const struct piece *tile = &sheet->piece[p];
        starpu_matrix_data_register(&handles[which][p], STARPU_MAIN_RAM, (uintptr_t)tile->data,
                                    (uint32_t)tile->ld, (uint32_t)tile->rows, (uint32_t)tile->cols,
                                    element_bytes(field->form));
        const int64_t turned =
            p / sheet->pieces_down + p % sheet->pieces_down * sheet->pieces_across;
        listed[by_rows ? turned : p] = handles[which][p];
    }
    if (!matrix || !count)
        return EXIT_DONE;
    return library_result(starata_matrix_from_handles(
        matrix_type(field->form), form_layout(field->form), by_rows ? sheet->cols : sheet->rows,
        by_rows ? sheet->rows : sheet->cols, field->tile, field->tile, listed, matrix));
}

static int prepare(struct field *field, const struct job *job)
{
    const struct layout tiles = {{.block = field->tile}, {.block = field->tile}};
    starata_matrix **const made[SHEETS] = {&matrices.a, &matrices.b, &matrices.c, NULL};
    for (int c = 0; c < field->count; c++)
        field->contender[c].stock = &stock;
    int code = stock_make(&stock, job, tiles, tiles, MAX_RESULTS);
    if (code == EXIT_DONE)
        code = start_starpu(field->info->workers);
    for (int which = 0; code == EXIT_DONE && which < SHEETS; which++)
        code = register_sheet(field, which, made[which]);
    return code;
}

static void clear(void)
{
    if (started)
        starpu_resume();
    matrices_destroy(&matrices);
    for (int which = 0; which < SHEETS; which++) {
        for (int64_t p = 0; handles[which] && p < sheet_pieces(sheets[which]); p++)
            starpu_data_unregister(handles[which][p]);
        free(handles[which]);
        handles[which] = NULL;
    }
    if (started)
        starpu_shutdown();
    started = false;
    stock_free(&stock);
}

const struct course tile_course = {enter, fits, prepare, clear};
