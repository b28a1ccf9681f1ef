/* Calls the PBLAS on a BLACS grid. They come with no C header. */
#include "tools/bench/scalapack.h"

#include "tools/bench/world.h"
#include "tools/command.h"
#include "tools/ranks.h"

#ifdef HAVE_SCALAPACK
#include <cblas.h>
#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A trial's matrix has TRIAL_EDGE·√ranks columns, which keeps each rank's tiles as many. */
enum { LEAST_BLOCK = 64, MOST_BLOCK = 512, TRIAL_EDGE = 2048, NO_GRID = -1 };

struct descriptor {
    int type, grid, rows, cols, block_rows, block_cols, first_row, first_col, ld;
};

#define SUBMATRIX(qualifier) qualifier void *, const int *, const int *, const struct descriptor *
typedef void syrk_fn(const char *uplo, const char *trans, const int *n, const int *k,
                     const void *alpha, SUBMATRIX(const), const void *beta, SUBMATRIX());
typedef void gemm_fn(const char *transa, const char *transb, const int *m, const int *n,
                     const int *k, const void *alpha, SUBMATRIX(const), SUBMATRIX(const),
                     const void *beta, SUBMATRIX());
syrk_fn pssyrk_, pdsyrk_, pcsyrk_, pzsyrk_, pcherk_, pzherk_;
gemm_fn psgemm_, pdgemm_, pcgemm_, pzgemm_;
void Cblacs_get(int grid, int what, int *value);
void Cblacs_gridinit(int *grid, const char *order, int rows, int cols);
void Cblacs_gridexit(int grid);

#ifdef HAVE_OPENBLAS
/*
 * ScaLAPACK brings the system's libblas, which may be any BLAS and would take all of the command's
 * calls. Naming OpenBLAS in the command itself has the loader look there first.
 */
__attribute__((used)) static void (*const openblas_first)(int) = openblas_set_num_threads;
#endif

struct choice {
    int grid_rows, block;
};

static struct stock stock;
static int grid = NO_GRID;
static int panel;

/*
 * The PBLAS multiply in panels of this width whatever the blocks are, and leave it to be tuned by
 * replacing this function. Theirs says 32, which is too narrow for today's kernels.
 */
__attribute__((visibility("default"))) int pilaenv_(const int *blacs_grid, const char *precision)
{
    (void)blacs_grid, (void)precision;
    return panel;
}

static struct descriptor describe(const struct sheet *sheet)
{
    const int block = (int)sheet->piece->layout.down.block;
    return (struct descriptor){1,     grid, sheet->rows, sheet->cols,     block,
                               block, 0,    0,           sheet->piece->ld};
}

static int run(const struct turn *turn)
{
    static syrk_fn *const syrk[] = {[SSYRK] = pssyrk_, [DSYRK] = pdsyrk_, [CSYRK] = pcsyrk_,
                                    [ZSYRK] = pzsyrk_, [CHERK] = pcherk_, [ZHERK] = pzherk_};
    static gemm_fn *const gemm[] = {
        [SGEMM] = psgemm_, [DGEMM] = pdgemm_, [CGEMM] = pcgemm_, [ZGEMM] = pzgemm_};
    const struct job *job = turn->job;
    const struct form form = job->form;
    const int first = 1;
    const void *alpha = form.single ? (const void *)PAIR(float, 1) : PAIR(double, 1);
    const void *beta = PAIR(double, 0); /* all its bits are 0, so it serves every precision */
    const char *trans = form.aat ? "N" : form.herk ? "C" : "T";
    const struct descriptor a = describe(&stock.a);
    const struct descriptor b = describe(stock_second(&stock));
    const struct descriptor c = describe(stock.c);
    if (form.gemm)
        gemm[form_routine(form)](trans, "N", &job->n, &job->n, &job->k, alpha, stock.a.piece->data,
                                 &first, &first, &a, stock.b.piece->data, &first, &first, &b, beta,
                                 stock.c->piece->data, &first, &first, &c);
    else
        syrk[form_routine(form)](form.upper ? "U" : "L", trans, &job->n, &job->k, alpha,
                                 stock.a.piece->data, &first, &first, &a, beta,
                                 stock.c->piece->data, &first, &first, &c);
    return EXIT_DONE;
}

int scalapack_enter(struct field *field, int threads)
{
    /* Its BLAS is the library in which the loader finds dgemm_, which need not be the one we link.
     */
    Dl_info found = {0};
    dladdr(dlsym(RTLD_DEFAULT, "dgemm_"), &found);
    struct contender who = {.role = "scalapack", .run = run};
    struct peer blas;
    const bool loaded = peer_load(&blas, found.dli_fname, field->info, field->form, threads);
    const int code = ranks_agree(loaded ? EXIT_DONE : EXIT_FAILED);
    if (code != EXIT_DONE)
        return code;
    if (!strstr(blas.name, "OpenBLAS"))
        complain("warning: ScaLAPACK calls %s, and not OpenBLAS", blas.name);
    snprintf(who.is.name, sizeof who.is.name, "ScaLAPACK p%s",
             routine_name(form_routine(field->form)));
    snprintf(who.is.kernel, sizeof who.is.kernel, "%.60s of %.90s", blas.kernel, blas.name);
    who.is.threads = (int)world_sum(blas.threads);
    who.is.weak = world_max(blas.weak) > 0;
    field->contender[field->count++] = who;
    return EXIT_DONE;
}

void scalapack_clear(void)
{
    if (grid != NO_GRID)
        Cblacs_gridexit(grid);
    grid = NO_GRID;
    stock_free(&stock);
}

static int lay_out(const struct field *field, const struct job *job, struct choice choice)
{
    const int cols = rank_count() / choice.grid_rows;
    const struct layout layout = {{choice.block, choice.grid_rows, rank_index() / cols},
                                  {choice.block, cols, rank_index() % cols}};
    scalapack_clear();
    panel = field->panel ? field->panel : choice.block;
    Cblacs_get(0, 0, &grid);
    Cblacs_gridinit(&grid, "Row", choice.grid_rows, cols);
    return world_rest(stock_make(&stock, job, layout, layout, 1));
}

static int try_choices(const struct turn *trial, struct choice *best)
{
    const int longest = trial->job->k > trial->job->n ? trial->job->k : trial->job->n;
    double least = INFINITY;
    for (struct choice c = {1, 0}; c.grid_rows <= rank_count(); c.grid_rows++) {
        if (rank_count() % c.grid_rows != 0)
            continue;
        for (c.block = LEAST_BLOCK; c.block <= MOST_BLOCK; c.block *= 2) {
            double seconds = 0;
            int code = lay_out(trial->field, trial->job, c);
            if (code == EXIT_DONE)
                code = time_turn(trial, isinf(least), &seconds);
            if (code != EXIT_DONE)
                return code;
            *best = seconds < least ? c : *best;
            least = fmin(least, seconds);
            if (c.block >= longest)
                break;
        }
    }
    return EXIT_DONE;
}

int scalapack_prepare(const struct field *field, struct contender *who, const struct job *job)
{
    who->stock = NULL;
    if (fmax(job->k, job->n) * job->n / rank_count() > INT_MAX) {
        complain("note: %s is left out, since its local arrays would pass 32-bit sizes",
                 who->is.name);
        return EXIT_DONE;
    }
    /* The trial keeps the job's proportions, as far as it can stay short. */
    const double n = fmin(job->n, TRIAL_EDGE * sqrt(rank_count()));
    const double k = fmin(ceil(job->k * n / job->n), 2 * pow(TRIAL_EDGE, 3) * rank_count() / n / n);
    const struct job smaller = {job->form, .k = (int)fmax(k, fmin(job->k, n)), .n = (int)n};
    struct choice best = {1, LEAST_BLOCK};
    who->stock = &stock;
    int code = try_choices(&(struct turn){field, who, &smaller}, &best);
    if (code == EXIT_DONE)
        code = lay_out(field, job, best);
    snprintf(who->layout, sizeof who->layout, "%dx%d grid, blocks of %d, panels of %d",
             best.grid_rows, rank_count() / best.grid_rows, best.block, panel);
    return code;
}
#else
int scalapack_enter(struct field *field, int threads)
{
    (void)field, (void)threads;
    complain("note: this build has no ScaLAPACK to compare with");
    return EXIT_DONE;
}

int scalapack_prepare(const struct field *field, struct contender *who, const struct job *job)
{
    (void)field, (void)who, (void)job;
    return EXIT_DONE;
}

void scalapack_clear(void)
{
}
#endif
