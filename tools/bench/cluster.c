/* The race across ranks: distributed input against ScaLAPACK, root-held input, and one process. */
#include "tools/bench/course.h"
#include "tools/bench/entrants.h"
#include "tools/bench/scalapack.h"
#include "tools/bench/world.h"
#include "tools/command.h"
#include "tools/formats/matrix.h"
#include "tools/ranks.h"

#include <starata_mpi.h>

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

/* Distributed copies of the matrices: ours and ScaLAPACK's, and about one more in messages. */
enum { HELD_COPIES = 2, WORKING_COPIES = 3 };

static struct stock spread, whole;
static struct matrices matrices;
static int own_workers;
static cpu_set_t own_cpus, host_cpus;

static int grid_rows_of(const struct field *field)
{
    return field->grid_rows ? field->grid_rows : rank_count();
}

static int distribute(const struct field *field, const struct sheet *sheet, bool row_blocks,
                      starata_matrix **matrix)
{
    const struct piece *local = sheet->piece;
    const starata_type type = matrix_type(field->form);
    if (!local)
        return STARATA_OK;
    if (row_blocks)
        return starata_mpi_matrix_row_blocks(field->ctx, MPI_COMM_WORLD, type, STARATA_COL_MAJOR,
                                             local->rows, sheet->cols, local->data, local->ld,
                                             matrix);
    return starata_mpi_matrix_block_cyclic(
        field->ctx, MPI_COMM_WORLD, type, sheet->rows, sheet->cols, local->layout.down.block,
        local->layout.across.block, grid_rows_of(field), local->data, local->ld, matrix);
}

/* The matrices last for one turn, since StarPU cannot move to other cores while they exist. */
static int make_matrices(const struct turn *turn)
{
    const struct field *field = turn->field;
    int status = distribute(field, &spread.a, !field->grid_rows, &matrices.a);
    if (status == STARATA_OK)
        status = distribute(field, &spread.b, !field->grid_rows, &matrices.b);
    if (status == STARATA_OK)
        status = distribute(field, spread.c, false, &matrices.c);
    return library_result(status);
}

static int run_distributed(const struct turn *turn)
{
    return run_on_matrices(turn, &matrices);
}

static void destroy_matrices(const struct turn *turn)
{
    (void)turn;
    matrices_destroy(&matrices);
}

#define ROOT_HELD(name) starata_mpi_##name
#define ROOT_SYRK(alpha, beta) turn->field->ctx, MPI_COMM_WORLD, 0, ARRAY_SYRK(alpha, beta)
#define ROOT_GEMM(alpha, beta) turn->field->ctx, MPI_COMM_WORLD, 0, ARRAY_GEMM(alpha, beta)

static int run_root_held(const struct turn *turn)
{
    const struct job *job = turn->job;
    const struct piece none = {.ld = 1};
    const struct product product =
        rank_index() == 0
            ? whole_product(turn)
            : (struct product){job->form, .m = job->n, job->n, job->k, &none, &none, &none};
    const struct product *p = &product;
    const enum routine routine = form_routine(job->form);
    return library_result(CALL_ROUTINE(routine, ROOT_HELD, ROOT_SYRK, ROOT_GEMM, 0));
}

/* Making a matrix moves StarPU to the new cores now, and not in the timed call. */
static int take_host(const struct turn *turn)
{
    if (sched_setaffinity(0, sizeof host_cpus, &host_cpus) != 0) {
        complain("rank 0 cannot take the other ranks' cores: %s", strerror(errno));
        return EXIT_FAILED;
    }
    double element = 0;
    starata_matrix *matrix = NULL;
    int status = starata_set_workers(turn->field->ctx, turn->who->is.threads);
    if (status == STARATA_OK)
        status = starata_matrix_from_array(turn->field->ctx, STARATA_DOUBLE, STARATA_COL_MAJOR, 1,
                                           1, 0, 0, &element, 1, &matrix);
    starata_matrix_destroy(matrix);
    return library_result(status);
}

static void leave_host(const struct turn *turn)
{
    sched_setaffinity(0, sizeof own_cpus, &own_cpus);
    starata_set_workers(turn->field->ctx, own_workers);
}

/* Ranks that are not bound share out their host's cores, which shows once they have a matrix. */
static int count_workers(starata_context *ctx)
{
    double element = 0;
    starata_matrix *matrix = NULL;
    starata_info *info = NULL;
    int status = starata_mpi_matrix_row_blocks(ctx, MPI_COMM_WORLD, STARATA_DOUBLE,
                                               STARATA_COL_MAJOR, 1, 1, &element, 1, &matrix);
    if (status == STARATA_OK)
        status = starata_info_create(ctx, &info);
    own_workers = info ? info->workers : 0;
    starata_info_destroy(info);
    starata_matrix_destroy(matrix);
    return ranks_agree(library_result(status));
}

static void survey_host(struct field *field)
{
    MPI_Comm host = MPI_COMM_NULL;
    int ranks = 0;
    int workers = 0;
    sched_getaffinity(0, sizeof own_cpus, &own_cpus);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &ranks);
    MPI_Allreduce(&own_cpus, &host_cpus, sizeof own_cpus, MPI_BYTE, MPI_BOR, host);
    MPI_Allreduce(&own_workers, &workers, 1, MPI_INT, MPI_SUM, host);
    MPI_Comm_free(&host);
    field->host_share = (double)ranks / rank_count();
    field->cores = own_workers < field->cores ? own_workers : field->cores;
    if (world_max(workers > CPU_COUNT(&host_cpus)) > 0)
        complain("warning: the ranks have more workers than cores, so the times show no speed");
}

static int enter(struct field *field)
{
    int code = count_workers(field->ctx);
    if (code != EXIT_DONE)
        return code;
    survey_host(field);
    const int workers = (int)world_sum(own_workers);
    const int most = field->info->starpu_max_workers;
    enter_ours(field, (struct contender){.run = run_distributed, make_matrices, destroy_matrices},
               "StarAtA", workers);
    code = scalapack_enter(field, own_workers);
    enter_ours(field, (struct contender){.role = "root-held", .run = run_root_held},
               "StarAtA, root-held", workers);
    const struct contender one_process = {
        .role = "one-process", .alone = true, run_on_arrays, take_host, leave_host};
    if (field->host_share == 1)
        enter_ours(field, one_process, "StarAtA, one process", workers < most ? workers : most);
    return code;
}

static bool fits(const struct field *field, int64_t k, int64_t n)
{
    const double copies = HELD_COPIES * field->host_share;
    return job_fits(field->form, k, n, copies, copies);
}

/* In the tiles that rank 0 would choose itself. */
static int prepare_spread(const struct field *field, struct contender *who, const struct job *job)
{
    starata_plan *plan = NULL;
    const int code = ranks_agree(library_result(starata_plan_create_ranks(
        field->ctx, job->n, job->k, rank_count(), own_workers, NULL, &plan)));
    const int edge = (int)world_max(plan && rank_index() == 0 ? (double)plan->tile_cols : 0);
    starata_plan_destroy(plan);
    if (code != EXIT_DONE)
        return code;

    const int rows = grid_rows_of(field);
    const int cols = rank_count() / rows;
    const struct layout cyclic = {{edge, rows, rank_index() / cols},
                                  {edge, cols, rank_index() % cols}};
    const struct layout row_blocks = {{0, rank_count(), rank_index()}, whole_array.across};
    snprintf(who->layout, sizeof who->layout, "%s on a %dx%d grid, blocks of %d",
             field->grid_rows ? "A and C" : "A in row blocks, C", rows, cols, edge);
    who->stock = &spread;
    return world_rest(stock_make(&spread, job, field->grid_rows ? cyclic : row_blocks, cyclic, 1));
}

static int prepare(struct field *field, const struct job *job)
{
    const double copies = 1 + WORKING_COPIES * field->host_share;
    const double bytes = job_bytes(job->form, job->k, job->n, copies, copies);
    const bool root_has_room = world_max(rank_index() == 0 && bytes <= (double)memory_size()) > 0;
    int code = prepare_spread(field, field->contender, job);
    for (int c = 1; code == EXIT_DONE && c < field->count; c++) {
        struct contender *who = &field->contender[c];
        if (!who->ours)
            code = scalapack_prepare(field, who, job);
        else if (!(who->stock = root_has_room ? &whole : NULL))
            complain("note: \"%s\" is left out, since rank 0 has no room for all of %d x %d",
                     who->is.name, job->k, job->n);
    }
    if (code == EXIT_DONE && rank_index() == 0 && root_has_room && field->count > 1)
        code = stock_make(&whole, job, whole_array, whole_array, 1);
    return world_rest(code);
}

static void clear(void)
{
    stock_free(&spread);
    stock_free(&whole);
    scalapack_clear();
}

const struct course rank_course = {enter, fits, prepare, clear};
