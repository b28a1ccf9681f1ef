/* What goes wrong on one rank is the same error on all. */
#include "tests/mpi/problem.h"
#include "tests/support/starve.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define WORLD MPI_COMM_WORLD

static void require_same_failure(int status, int expected, const char *words)
{
    char first[256];
    snprintf(first, sizeof first, "%s", starata_last_error());
    MPI_Bcast(first, sizeof first, MPI_CHAR, 0, WORLD);
    REQUIRE(status == expected, "the status is %d, for '%s'", status, words);
    REQUIRE(strstr(starata_last_error(), words), "'%s' lacks '%s'", starata_last_error(), words);
    REQUIRE(strcmp(first, starata_last_error()) == 0, "rank 0 says '%s'", first);
}

/* `wrong` is `p` with one thing changed, for the last rank alone. */
static void require_refusal(struct problem *p, struct problem wrong, starata_context *ctx,
                            const char *words)
{
    const bool last = rank_in(WORLD) == size_of(WORLD) - 1;
    require_same_failure(problem_run(last ? &wrong : p, ctx), STARATA_ERROR_ARGUMENT, words);
    problem_check(p, false);
}

#define REFUSES(change, words)                                                                     \
    do {                                                                                           \
        struct problem wrong = p;                                                                  \
        wrong.change; /* NOLINT(bugprone-macro-parentheses): it is an assignment to a member */    \
        require_refusal(&p, wrong, ctx, words);                                                    \
    } while (0)

static void bad_products(starata_context *ctx, enum way way)
{
    struct problem p = plain_problem(WORLD, way, 20, 20, 4);
    if (way == HELD)
        p.a.root = p.c.root = size_of(WORLD) - 1;
    problem_make(&p, ctx);
    REFUSES(uplo = 0, "uplo is 0");
    REFUSES(uplo = STARATA_UPPER, "uplo or trans differs");
    REFUSES(alpha = 5, "alpha differs");
    REFUSES(beta = 0, "beta differs");
    if (way == HELD) {
        REFUSES(a.leading = 19, "lda is 19");
        REFUSES(c.array = NULL, "c is NULL");
        REFUSES(n = 19, "n differs");
        REFUSES(k = -1, "k is -1");
        REFUSES(a.root = 0, "root differs");
        REFUSES(a.root = size_of(WORLD), "root is");
        REFUSES(a.type = STARATA_FLOAT, "the function that is called differs");
    } else {
        REFUSES(a.matrix = NULL, "a is NULL");
        REFUSES(a.type = STARATA_FLOAT, "another type");
    }
    SUCCEEDS(starata_set_tile(ctx, rank_in(WORLD) ? 4 : 5));
    require_refusal(&p, p, ctx, "the tile setting differs");
    SUCCEEDS(starata_set_tile(ctx, 4));
    SUCCEEDS(starata_set_weight(ctx, rank_in(WORLD)));
    require_refusal(&p, p, ctx, "weight");
    SUCCEEDS(starata_set_weight(ctx, 0));

    SUCCEEDS(problem_run(&p, ctx));
    problem_check(&p, true);
    problem_free(&p);
}

static int own_rank(int64_t i, int64_t j, void *offset)
{
    (void)i, (void)j;
    return rank_in(WORLD) + *(int *)offset;
}

static void bad_matrices(starata_context *ctx)
{
    const int rank = rank_in(WORLD);
    const int bad = STARATA_ERROR_ARGUMENT;
    starata_matrix *m = NULL;
    double local[64] = {0};
    require_same_failure(
        starata_mpi_matrix_create(ctx, WORLD, STARATA_DOUBLE, 8, 8, 4, 4, own_rank, &(int){0}, &m),
        bad, "owner differs");
    require_same_failure(
        starata_mpi_matrix_create(ctx, WORLD, STARATA_DOUBLE, 8, 8, 4, 4, own_rank, &(int){1}, &m),
        bad, "owner gives");
    require_same_failure(starata_mpi_matrix_create(ctx, WORLD, STARATA_DOUBLE, 16384, 16384, 16384,
                                                   16384, own_rank, &(int){0}, &m),
                         bad, "under 2 GiB");
    require_same_failure(starata_mpi_matrix_row_blocks(ctx, WORLD, STARATA_DOUBLE,
                                                       STARATA_COL_MAJOR, 4, 4 + rank, local, 4,
                                                       &m),
                         bad, "cols differs");
    require_same_failure(starata_mpi_matrix_row_blocks(ctx, WORLD, STARATA_DOUBLE,
                                                       STARATA_COL_MAJOR, 4 + rank, 4, local, 4,
                                                       &m),
                         bad, "ld is 4; it must be at least 5 (on rank 1)");
    require_same_failure(starata_mpi_matrix_block_cyclic(ctx, WORLD, STARATA_DOUBLE, 8, 8, 4, 4,
                                                         size_of(WORLD) + 1, local, 8, &m),
                         bad, "grid_rows");
    require_same_failure(starata_mpi_matrix_from_handles(WORLD, STARATA_DOUBLE, STARATA_COL_MAJOR,
                                                         8, 8, 4, 4, NULL, &m),
                         bad, "starata_mpi_attach");
    require_same_failure(starata_mpi_matrix_row_blocks(ctx, MPI_COMM_NULL, STARATA_DOUBLE,
                                                       STARATA_COL_MAJOR, 4, 4, local, 4, &m),
                         bad, "MPI_COMM_NULL");
    REQUIRE(!m, "a matrix was made");
}

void bad_arguments(void)
{
    starata_context *ctx = fine_context(4);
    bad_products(ctx, HELD);
    bad_products(ctx, CYCLIC);
    bad_matrices(ctx);
    starata_context_destroy(ctx);
}

/* Each of one rank's allocations fails in turn, until a call has no more. Only that of its
 * workspace is no error. */
static void starve_each(starata_context *ctx, enum way way, int starved)
{
    struct problem p = plain_problem(WORLD, way, 40, 24, 4);
    int survived = 0;
    problem_make(&p, ctx);
    for (long allocation = 0;; allocation++) {
        starata_shutdown();
        if (rank_in(WORLD) == starved)
            starve_after(allocation);
        const int status = problem_run(&p, ctx);
        int failed = starve_end();
        MPI_Bcast(&failed, 1, MPI_INT, starved, WORLD);
        if (!failed) {
            REQUIRE(allocation > 10 && status == STARATA_OK, "status %d after %ld", status,
                    allocation);
            break;
        }
        if (status != STARATA_OK)
            require_same_failure(status, STARATA_ERROR_MEMORY, "memory");
        problem_check(&p, status == STARATA_OK);
        if (status == STARATA_OK) {
            survived++;
            problem_free(&p);
            p = plain_problem(WORLD, way, 40, 24, 4);
            problem_make(&p, ctx);
        }
    }
    REQUIRE(survived == 1, "%d calls went on with a smaller workspace", survived);
    problem_check(&p, true);
    problem_free(&p);
}

void failed_allocations(void)
{
    starata_context *ctx = fine_context(4);
    starve_each(ctx, HELD, 0);
    starve_each(ctx, HELD, 1);
    starve_each(ctx, CYCLIC, 1);
    starata_context_destroy(ctx);
}

/* Columns that lie 2 GiB apart, in memory that is hardly touched. */
void wide_strides(void)
{
    enum { K = 9, N = 3 };
    const int64_t ld = (INT64_C(1) << 28) + 1;
    const size_t bytes = (size_t)(ld * N) * sizeof(double);
    double *a = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    REQUIRE(a != MAP_FAILED, "no address space");
    double *c = a + K;
    for (int i = 0; i < K * N; i++)
        a[i % K + i / K * ld] = i * 5 % 17 - 8;

    starata_context *ctx = fine_context(4);
    SUCCEEDS(starata_mpi_dsyrk(ctx, WORLD, 0, STARATA_COL_MAJOR, STARATA_LOWER, STARATA_TRANS, N, K,
                               1, a, ld, 0, c, ld));
    for (int at = 0; at < N * N && rank_in(WORLD) == 0; at++) {
        double sum = 0;
        for (int i = 0; i < K && at % N >= at / N; i++)
            sum += a[i + at % N * ld] * a[i + at / N * ld];
        REQUIRE(c[at % N + at / N * ld] == sum, "entry %d is wrong", at);
    }
    starata_context_destroy(ctx);
    munmap(a, bytes);
}
