/* Keeps a tile matrix's handles, and lends them to jobs. */
#include "runtime/matrix.h"

#include "runtime/engine.h"

#include <inttypes.h>
#include <stdlib.h>

enum status matrix_register(struct starata_matrix *matrix, const struct settings *settings)
{
    struct tiles *tiles = &matrix->tiles;
    enum status status = tiles_allocate(tiles);
    if (status == OK)
        status = engine_hold(settings);
    matrix->holds_engine = status == OK;
    for (int64_t j = 0; status == OK && j < tiles->cols.count; j++)
        for (int64_t i = 0; i < tiles->rows.count; i++)
            if (tile_is_here(tile_at(tiles, i, j)))
                tile_window(tiles, i, j);
    return status;
}

void matrix_free(struct starata_matrix *matrix)
{
    if (!matrix || engine_is_orphaned())
        return;
    tiles_free(&matrix->tiles);
    if (matrix->holds_engine)
        engine_let_go();
    free(matrix->edges);
    free(matrix->holders);
    free(matrix);
}

/* Where the matrix keeps what a call sees as tile (i, j). */
static int64_t stored_index(const struct starata_matrix *matrix, bool turned, int64_t i, int64_t j)
{
    const int64_t rows = matrix->tiles.rows.count;
    return turned ? j + i * rows : i + j * rows;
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

/* In the order of the tree's owners, which starts at the first row's holder. */
static void group_rows(const struct starata_matrix *matrix, bool turned, struct row *order,
                       struct loan *loan)
{
    const struct ruler stored = loan->grid.rows;
    const int64_t ranks = matrix->team.size;
    for (int64_t i = 0; i < stored.count; i++) {
        const int holder = matrix->holders[stored_index(matrix, turned, i, 0)];
        order[i].key = (holder - matrix->holders[0] + ranks) % ranks;
    }
    qsort(order, (size_t)stored.count, sizeof *order, compare_rows);
    for (int64_t i = 0; i < stored.count; i++)
        loan->edges[i + 1] = loan->edges[i] + ruler_span(&stored, order[i].index).size;
    loan->grid.rows = ruler_of(loan->edges, stored.count);
}

static enum status borrow_tiles(const struct starata_matrix *matrix, bool turned,
                                const struct row *order, struct tiles *tiles, int *holders)
{
    for (int64_t j = 0; j < tiles->cols.count; j++) {
        for (int64_t i = 0; i < tiles->rows.count; i++) {
            const int64_t index = stored_index(matrix, turned, order[i].index, j);
            const int holder = matrix->holders ? matrix->holders[index] : matrix->team.rank;
            starpu_data_handle_t handle = matrix->tiles.tile[index].handle;
            if (holders)
                holders[i + j * tiles->rows.count] = holder;
            if (!tile_exists(tiles, i, j))
                continue;
            if (holder < 0 || (holder == matrix->team.rank && !handle))
                return FAIL(BAD_ARGUMENT,
                            "%c lacks tile (%" PRId64 ", %" PRId64 "), which is needed",
                            tiles->name[0] - 'A' + 'a', index % matrix->tiles.rows.count,
                            index / matrix->tiles.rows.count);
            if (holder == matrix->team.rank)
                *tile_at(tiles, i, j) = (struct tile){handle, .borrowed = true};
        }
    }
    return OK;
}

enum status matrix_lend(const struct starata_matrix *matrix, bool turned, struct job *job,
                        enum role role, struct loan *loan)
{
    const struct tiles *stored = &matrix->tiles;
    *loan = (struct loan){.grid = {turned ? stored->cols : stored->rows,
                                   .cols = turned ? stored->rows : stored->cols}};
    const size_t rows = (size_t)loan->grid.rows.count;
    const size_t count = rows * (size_t)loan->grid.cols.count;
    const bool groups = matrix->holders && role == ROLE_A && job->symmetric && count > 0;
    struct row *order = calloc(rows + 1, sizeof *order);
    loan->edges = calloc(rows + 1, sizeof *loan->edges);
    loan->grid.holders = loan->holders = matrix->holders ? calloc(count + 1, sizeof(int)) : NULL;

    enum status status = OK;
    if (!order || !loan->edges || (matrix->holders && !loan->holders))
        status = FAIL(NO_MEMORY, "no memory for the tiles of %s", role_name(role));
    for (size_t i = 0; status == OK && i < rows; i++)
        order[i].index = (int64_t)i;
    if (status == OK && groups)
        group_rows(matrix, turned, order, loan);

    struct tiles *tiles = &job->matrix[role];
    *tiles = (struct tiles){role_name(role),
                            stored->precision,
                            stored->transposed != turned,
                            role == ROLE_C && job->symmetric,
                            stored->roaming,
                            loan->grid.rows,
                            .cols = loan->grid.cols};
    if (status == OK)
        status = tiles_make(tiles);
    if (status == OK)
        status = borrow_tiles(matrix, turned, order, tiles, loan->holders);
    free(order);
    return status;
}

void loan_free(struct loan *loan)
{
    free(loan->holders);
    free(loan->edges);
    *loan = (struct loan){0};
}
