/* Gives a call's tiles the handles of a caller's matrix. */
#include "runtime/data/borrow.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Where the matrix keeps what a call sees as tile (i, j). */
static int64_t stored_index(const struct starata_matrix *matrix, bool transposed, int64_t i,
                            int64_t j)
{
    const int64_t rows = matrix->tiles.rows.count;
    return transposed ? j + i * rows : i + j * rows;
}

struct row {
    int64_t key, index;
};

static int compare_rows(const void *x, const void *y)
{
    const struct row *a = x;
    const struct row *b = y;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

/* In the order of the tree's executors, which starts at the first row's data rank. */
static void group_rows(const struct starata_matrix *matrix, bool transposed, struct row *order,
                       struct borrowed *borrowed)
{
    const struct partition stored = borrowed->grid.rows;
    const int64_t ranks = matrix->comm.size;
    for (int64_t i = 0; i < stored.count; i++) {
        const int data_rank = matrix->data_ranks[stored_index(matrix, transposed, i, 0)];
        order[i].key = (data_rank - matrix->data_ranks[0] + ranks) % ranks;
    }
    qsort(order, (size_t)stored.count, sizeof *order, compare_rows);
    for (int64_t i = 0; i < stored.count; i++)
        borrowed->edges[i + 1] = borrowed->edges[i] + partition_span(&stored, order[i].index).size;
    borrowed->grid.rows = partition_of(borrowed->edges, stored.count);
}

static enum status borrow_tiles(const struct starata_matrix *matrix, bool transposed,
                                const struct row *order, struct tiles *tiles, int *data_ranks)
{
    for (int64_t j = 0; j < tiles->cols.count; j++) {
        for (int64_t i = 0; i < tiles->rows.count; i++) {
            const int64_t index = stored_index(matrix, transposed, order[i].index, j);
            const int data_rank =
                matrix->data_ranks ? matrix->data_ranks[index] : matrix->comm.rank;
            starpu_data_handle_t handle = matrix->tiles.tile[index].handle;
            if (data_ranks)
                data_ranks[i + j * tiles->rows.count] = data_rank;
            if (!tile_exists(tiles, i, j))
                continue;
            if (data_rank < 0 || (data_rank == matrix->comm.rank && !handle))
                return FAIL(BAD_ARGUMENT,
                            "%c lacks tile (%" PRId64 ", %" PRId64 "), which is needed",
                            tiles->name[0] - 'A' + 'a', index % matrix->tiles.rows.count,
                            index / matrix->tiles.rows.count);
            if (data_rank == matrix->comm.rank)
                *tile_at(tiles, i, j) = (struct tile){handle, .borrowed = true};
        }
    }
    return OK;
}

enum status borrow(const struct starata_matrix *matrix, bool transposed, enum role role,
                   bool symmetric, struct tiles *tiles, struct borrowed *borrowed)
{
    const struct tiles *stored = &matrix->tiles;
    *borrowed = (struct borrowed){.grid = {transposed ? stored->cols : stored->rows,
                                           .cols = transposed ? stored->rows : stored->cols}};
    const size_t rows = (size_t)borrowed->grid.rows.count;
    const size_t count = rows * (size_t)borrowed->grid.cols.count;
    const bool groups = matrix->data_ranks && role == ROLE_A && symmetric && count > 0;
    struct row *order = calloc(rows + 1, sizeof *order);
    borrowed->edges = calloc(rows + 1, sizeof *borrowed->edges);
    borrowed->grid.data_ranks = borrowed->data_ranks =
        matrix->data_ranks ? calloc(count + 1, sizeof(int)) : NULL;

    enum status status = OK;
    if (!order || !borrowed->edges || (matrix->data_ranks && !borrowed->data_ranks))
        status = FAIL(NO_MEMORY, "no memory for the tiles of %s", role_name(role));
    for (size_t i = 0; status == OK && i < rows; i++)
        order[i].index = (int64_t)i;
    if (status == OK && groups)
        group_rows(matrix, transposed, order, borrowed);

    *tiles = (struct tiles){role_name(role),
                            stored->precision,
                            stored->transposed != transposed,
                            role == ROLE_C && symmetric,
                            stored->replicable,
                            borrowed->grid.rows,
                            .cols = borrowed->grid.cols};
    if (status == OK)
        status = tiles_make(tiles);
    if (status == OK)
        status = borrow_tiles(matrix, transposed, order, tiles, borrowed->data_ranks);
    free(order);
    return status;
}

void borrowed_free(struct borrowed *borrowed)
{
    free(borrowed->data_ranks);
    free(borrowed->edges);
}

static int compare_handles(const void *x, const void *y)
{
    const uintptr_t a = (uintptr_t)((const struct tile *)x)->handle;
    const uintptr_t b = (uintptr_t)((const struct tile *)y)->handle;
    return (a > b) - (a < b);
}

enum status borrowed_are_apart(const struct tiles matrices[ROLES])
{
    const size_t count = (size_t)tiles_count(&matrices[ROLE_C]);
    struct tile *written = calloc(count + 1, sizeof *written);
    if (!written)
        return FAIL(NO_MEMORY, "no memory for the tiles of C");
    memcpy(written, matrices[ROLE_C].tile, count * sizeof *written);
    qsort(written, count, sizeof *written, compare_handles);

    enum status status = OK;
    for (int role = 0; role < ROLE_C; role++) {
        const struct tiles *read = &matrices[role];
        for (int64_t i = 0; status == OK && i < tiles_count(read); i++)
            if (read->tile[i].handle &&
                bsearch(&read->tile[i], written, count, sizeof *written, compare_handles))
                status = FAIL(BAD_ARGUMENT,
                              "%c shares a handle with c; the result must not overlap an operand",
                              "ab"[role]);
    }
    free(written);
    return status;
}
