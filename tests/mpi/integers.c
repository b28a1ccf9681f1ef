/* Tile matrices of bytes, on ranks whose kernels differ. */
#include "tests/lib/whole.h"
#include "tests/mpi/driver.h"

#include <stdlib.h>
#include <string.h>

#define WORLD MPI_COMM_WORLD

enum { K = 403, N = 91 };

static const struct {
    starata_type type;
    int64_t least, most;
} inputs[] = {{STARATA_BOOL, 0, 1}, {STARATA_INT8, -128, 127}, {STARATA_UINT8, 0, 255}};

static starata_context *context_for(int turn)
{
    starata_info *info = NULL;
    starata_context *ctx = fine_context(turn % 2 ? 23 : 48);
    SUCCEEDS(starata_info_create(ctx, &info));
    int kernels = 1;
    while (info->kernels[kernels])
        kernels++;
    SUCCEEDS(starata_set_kernel(ctx, info->kernels[(turn + turn / 2 * rank_in(WORLD)) % kernels]));
    SUCCEEDS(starata_set_tree(ctx, turn % 5 ? STARATA_TREE_BALANCED : STARATA_TREE_PAPER));
    starata_info_destroy(info);
    return ctx;
}

/* Each rank has some of the array's rows, or else rank 0 has all. */
static starata_matrix *spread(starata_context *ctx, const struct whole *m, bool evenly)
{
    const int64_t rank = rank_in(WORLD), ranks = size_of(WORLD);
    const int64_t top = evenly ? m->rows * rank / ranks : 0;
    const int64_t bottom = evenly ? m->rows * (rank + 1) / ranks : rank ? 0 : m->rows;
    const int64_t skipped = top * (m->layout == STARATA_ROW_MAJOR ? m->ld : 1);
    starata_matrix *matrix = NULL;
    SUCCEEDS(starata_mpi_matrix_row_blocks(ctx, WORLD, m->type, m->layout, bottom - top, m->cols,
                                           (char *)m->data + skipped * whole_size(m->type), m->ld,
                                           &matrix));
    return matrix;
}

static void multiply(int turn, starata_type type, uint64_t *seed)
{
    starata_context *ctx = context_for(turn);
    const struct whole a = whole_draw(inputs[turn % 3].type, STARATA_ROW_MAJOR + turn / 3 % 2, K, N,
                                      inputs[turn % 3].least, inputs[turn % 3].most, seed);
    const struct whole c = whole_draw(type, STARATA_COL_MAJOR, N, N, -9, 9, seed);
    const starata_uplo uplo = STARATA_UPPER + turn / 2 % 2;
    const bool adds = type == STARATA_DOUBLE && turn % 2;
    starata_matrix *of_a = spread(ctx, &a, turn % 7), *of_c = spread(ctx, &c, false);
    const int status = adds ? starata_dsyrk_submit(ctx, uplo, STARATA_TRANS, 1, of_a, 1, of_c, NULL)
                            : starata_syrk_exact_submit(ctx, uplo, STARATA_TRANS, of_a, of_c, NULL);
    const bool fits = type != STARATA_FLOAT || a.type != STARATA_UINT8;
    REQUIRE(status == (fits ? STARATA_OK : STARATA_ERROR_RANGE), "%d: %s", status,
            starata_last_error());
    REQUIRE(starata_syrk_exact_submit(ctx, uplo, STARATA_TRANS, of_c, of_a, NULL) ==
                    STARATA_ERROR_ARGUMENT &&
                strstr(starata_last_error(), "a has another type"),
            "%s", starata_last_error());
    starata_matrix_destroy(of_a);
    starata_matrix_destroy(of_c);
    for (int64_t at = 0; rank_in(WORLD) == 0 && at < (int64_t)N * N; at++) {
        const int64_t i = at % N, j = at / N;
        const bool is_set = fits && (uplo == STARATA_LOWER ? i >= j : i <= j);
        const int64_t want =
            (is_set ? whole_dot(&a, i, j, 0) : 0) + (is_set && !adds ? 0 : c.entries[at]);
        REQUIRE(whole_get(type, c.data, i + j * c.ld) == want, "turn %d is wrong", turn);
    }
    whole_free(a);
    whole_free(c);
    starata_context_destroy(ctx);
}

void tiles_of_bytes(void)
{
    static const starata_type results[] = {STARATA_INT32, STARATA_DOUBLE, STARATA_INT64,
                                           STARATA_FLOAT, STARATA_DOUBLE};
    uint64_t seed = 5;
    for (int turn = 0; turn < 30; turn++)
        multiply(turn, results[turn % 5], &seed);
}
