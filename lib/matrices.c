/* The entry points for tile matrices in one process, and the checks that all tile matrices share.
 */
#include "lib/matrices.h"

#include "lib/arguments.h"
#include "runtime/plan/node/tiling.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

static void choose_tiles(struct matrix_order *o, const struct settings *settings)
{
    const int64_t set = settings->of[SETTING_TILE];
    if (!o->tile_cols)
        o->tile_cols = set ? set : tiling_stored_tile(o->cols);
    if (!o->tile_rows)
        o->tile_rows = set ? set : tiling_stored_rows(o->rows, o->tile_cols);
}

static bool check_tile_size(const char *name, int64_t rows, int64_t cols, enum precision precision)
{
    return (double)rows * (double)cols * (double)element_size(precision) <= INT_MAX ||
           FAIL(false, "%s %" PRId64 " by %" PRId64 "; a tile must be under 2 GiB", name, rows,
                cols);
}

static bool check_order(struct matrix_order *o, const struct settings *settings)
{
    const int64_t least = o->source == FROM_HANDLES || o->source == FROM_BLOCK_CYCLIC;
    if (!check_type("type", o->type) || !check_layout(o->layout) || !check_size("rows", o->rows) ||
        !check_size("cols", o->cols) || !check_range("tile_rows", o->tile_rows, least, INT64_MAX) ||
        !check_range("tile_cols", o->tile_cols, least, INT64_MAX))
        return false;
    if (!least)
        choose_tiles(o, settings);
    return check_tile_size("tile_rows by tile_cols is", min64(o->tile_rows, o->rows),
                           min64(o->tile_cols, o->cols), (enum precision)o->type);
}

enum status matrix_open(struct matrix_order *o, const struct settings *settings,
                        starata_matrix **matrix)
{
    if (!check_order(o, settings))
        return BAD_ARGUMENT;
    *matrix = calloc(1, sizeof **matrix);
    if (!*matrix)
        return FAIL(NO_MEMORY, "no memory for a matrix");
    (*matrix)->tiles =
        (struct tiles){"matrix",
                       (enum precision)o->type,
                       o->layout == STARATA_ROW_MAJOR,
                       .replicable = o->source == FROM_HANDLES ? REPLICATE_ALL : REPLICATE_NONE,
                       even_partition(o->rows, o->tile_rows),
                       even_partition(o->cols, o->tile_cols)};
    return OK;
}

static bool check_handle(const struct tiles *tiles, int64_t i, int64_t j,
                         starpu_data_handle_t handle)
{
    const int64_t rows = partition_span(&tiles->rows, i).size;
    const int64_t cols = partition_span(&tiles->cols, j).size;
    const int64_t nx = tiles->transposed ? cols : rows;
    const int64_t ny = tiles->transposed ? rows : cols;
    const int64_t size = element_size(tiles->precision);
    if (starpu_data_get_interface_id(handle) == STARPU_MATRIX_INTERFACE_ID &&
        (int64_t)starpu_matrix_get_nx(handle) == nx &&
        (int64_t)starpu_matrix_get_ny(handle) == ny &&
        (int64_t)starpu_matrix_get_elemsize(handle) == size)
        return true;
    return FAIL(false,
                "handles has a wrong tile (%" PRId64 ", %" PRId64
                "); it must be a matrix with nx %" PRId64 ", ny %" PRId64
                " and elements of %" PRId64 " bytes",
                i, j, nx, ny, size);
}

static enum status no_handles(void)
{
    return FAIL(BAD_ARGUMENT, "handles is NULL; it must point to a handle for each tile");
}

enum status matrix_take_handles(starata_matrix *matrix, const starpu_data_handle_t *handles)
{
    struct tiles *tiles = &matrix->tiles;
    if (!handles && tiles->rows.count > 0 && tiles->cols.count > 0)
        return no_handles();
    for (int64_t j = 0; j < tiles->cols.count; j++) {
        for (int64_t i = 0; i < tiles->rows.count; i++) {
            starpu_data_handle_t handle = handles[i + j * tiles->rows.count];
            if (handle && !check_handle(tiles, i, j, handle))
                return BAD_ARGUMENT;
            *tile_at(tiles, i, j) = (struct tile){handle, .borrowed = true};
        }
    }
    return OK;
}

enum status matrix_view_array(const struct matrix_order *o, const char *name, int64_t rows,
                              int64_t cols, int64_t most, struct view *view)
{
    const bool by_columns = o->layout == STARATA_COL_MAJOR;
    *view = view_of(o->array, (enum precision)o->type, rows, cols, o->ld, by_columns);
    if (view_is_empty(*view))
        return OK;
    const struct array array = {name, "ld", o->array, o->ld};
    return check_array(&array, view, by_columns, true) && check_range("ld", o->ld, 1, most)
               ? OK
               : BAD_ARGUMENT;
}

static int hand_over(starata_matrix *made, enum status status, starata_matrix **matrix)
{
    if (status == OK)
        *matrix = made;
    else
        matrix_free(made);
    return status;
}

int starata_matrix_from_handles(starata_type type, starata_layout layout, int64_t rows,
                                int64_t cols, int64_t tile_rows, int64_t tile_cols,
                                const starpu_data_handle_t *handles, starata_matrix **matrix)
{
    struct matrix_order order = {FROM_HANDLES,          type, layout, rows, cols, tile_rows,
                                 .tile_cols = tile_cols};
    starata_matrix *made = NULL;
    enum status status =
        check_output("matrix", matrix) ? matrix_open(&order, NULL, &made) : BAD_ARGUMENT;
    if (status == OK)
        status = tiles_make(&made->tiles);
    if (status == OK)
        status = matrix_take_handles(made, handles);
    return hand_over(made, status, matrix);
}

/* The rows of tile row `index`, or else the columns of that tile column, as its first matrix handle
 * has them. 0 if it has none. */
static int64_t grid_extent(const struct tiles *tiles, const starpu_data_handle_t *handles,
                           const int64_t grid[2], bool of_cols, int64_t index)
{
    for (int64_t other = 0; other < grid[!of_cols]; other++) {
        starpu_data_handle_t handle =
            handles[of_cols ? other + index * grid[0] : index + other * grid[0]];
        if (handle && starpu_data_get_interface_id(handle) == STARPU_MATRIX_INTERFACE_ID)
            return (int64_t)(of_cols == tiles->transposed ? starpu_matrix_get_nx(handle)
                                                          : starpu_matrix_get_ny(handle));
    }
    return 0;
}

static enum status read_grid(starata_matrix *matrix, const starpu_data_handle_t *handles,
                             const int64_t grid[2])
{
    struct tiles *tiles = &matrix->tiles;
    if (!handles && grid[0] > 0 && grid[1] > 0)
        return no_handles();
    int64_t *edges = matrix->edges = calloc((size_t)(grid[0] + grid[1]) + 2, sizeof *edges);
    if (!edges)
        return FAIL(NO_MEMORY, "no memory for the list of a matrix's tiles");
    for (int of_cols = 0; of_cols < 2; edges += grid[of_cols++] + 1) {
        for (int64_t index = 0; index < grid[of_cols]; index++) {
            const int64_t size = handles ? grid_extent(tiles, handles, grid, of_cols, index) : 0;
            if (size == 0)
                return FAIL(BAD_ARGUMENT,
                            "handles gives no size for tile %s %" PRId64
                            "; it must have a matrix there that is not empty",
                            of_cols ? "column" : "row", index);
            edges[index + 1] = edges[index] + size;
        }
        *(of_cols ? &tiles->cols : &tiles->rows) = partition_even_if_possible(edges, grid[of_cols]);
    }
    return check_tile_size("handles has a tile of", tiles->rows.step, tiles->cols.step,
                           tiles->precision)
               ? tiles_make(tiles)
               : BAD_ARGUMENT;
}

int starata_matrix_from_grid(starata_type type, starata_layout layout, int64_t grid_rows,
                             int64_t grid_cols, const starpu_data_handle_t *handles,
                             starata_matrix **matrix)
{
    struct matrix_order empty = {FROM_HANDLES, type, layout, .tile_rows = 1, .tile_cols = 1};
    starata_matrix *made = NULL;
    enum status status = check_output("matrix", matrix) &&
                                 check_range("grid_rows", grid_rows, 0, INT_MAX) &&
                                 check_range("grid_cols", grid_cols, 0, INT_MAX)
                             ? matrix_open(&empty, NULL, &made)
                             : BAD_ARGUMENT;
    if (status == OK)
        status = read_grid(made, handles, (int64_t[]){grid_rows, grid_cols});
    if (status == OK)
        status = matrix_take_handles(made, handles);
    return hand_over(made, status, matrix);
}

int starata_matrix_from_array(starata_context *ctx, starata_type type, starata_layout layout,
                              int64_t rows, int64_t cols, int64_t tile_rows, int64_t tile_cols,
                              void *array, int64_t ld, starata_matrix **matrix)
{
    struct matrix_order order = {FROM_ROW_BLOCKS, type,      layout,         rows, cols,
                                 tile_rows,       tile_cols, .array = array, ld};
    struct settings settings;
    struct view view;
    starata_matrix *made = NULL;
    enum status status =
        check_output("matrix", matrix) ? context_read(ctx, &settings) : BAD_ARGUMENT;
    if (status == OK)
        status = matrix_open(&order, &settings, &made);
    if (status == OK)
        status = matrix_view_array(&order, "array", rows, cols, INT_MAX, &view);
    if (status == OK)
        status = tiles_make(&made->tiles);
    if (status == OK) {
        tiles_view(&made->tiles, view);
        status = matrix_register(made, &settings);
    }
    return hand_over(made, status, matrix);
}

int starata_matrix_view(const starata_matrix *matrix, int64_t row, int64_t col, int64_t rows,
                        int64_t cols, starata_matrix **view)
{
    if (!matrix)
        return FAIL(BAD_ARGUMENT, "matrix is NULL; it must be a matrix");
    const int64_t all_rows = matrix->tiles.rows.size, all_cols = matrix->tiles.cols.size;
    if (!check_range("row", row, 0, all_rows) || !check_range("col", col, 0, all_cols) ||
        !check_range("rows", rows, 0, all_rows - row) ||
        !check_range("cols", cols, 0, all_cols - col) || !check_output("view", view))
        return BAD_ARGUMENT;
    starata_matrix *made = malloc(sizeof *made);
    if (!made)
        return FAIL(NO_MEMORY, "no memory for a view");
    const enum status status =
        matrix_view(matrix, (struct span){row, rows}, (struct span){col, cols}, made);
    /* So a product finds out if ranks have taken different views. */
    const int64_t place[] = {row, col, rows, cols};
    made->digest = matrix->digest;
    for (size_t i = 0; i < sizeof place / sizeof *place; i++)
        made->digest = (int64_t)mix((uint64_t)made->digest, (uint64_t)place[i]);
    return hand_over(made, status, view);
}

starpu_data_handle_t starata_matrix_tile(const starata_matrix *matrix, int64_t i, int64_t j)
{
    if (!matrix || i < 0 || j < 0 || i >= matrix->tiles.rows.count || j >= matrix->tiles.cols.count)
        return NULL;
    return tile_at(&matrix->tiles, i, j)->handle;
}

void starata_matrix_destroy(starata_matrix *matrix)
{
    matrix_free(matrix);
}
