/* Registers tiles with StarPU where they lie. Nothing is copied. */
#include "runtime/tiles.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

static void *allocate(int64_t rows, int64_t cols, int64_t size)
{
    return rows <= INT64_MAX / cols ? calloc((size_t)(rows * cols), (size_t)size) : NULL;
}

enum status tiles_make(struct tiles *tiles, struct view view, int64_t tile_rows, int64_t tile_cols)
{
    *tiles = (struct tiles){view, tile_rows, tile_cols, divide_up(view.rows, tile_rows),
                            .grid_cols = divide_up(view.cols, tile_cols)};
    tiles->handles = allocate(tiles->grid_rows, tiles->grid_cols, sizeof(starpu_data_handle_t));
    if (!view.data) {
        const bool by_columns = view_is_column_major(view);
        tiles->owned = allocate(view.rows, view.cols, element_size(view.precision));
        tiles->view = view_of(tiles->owned, view.precision, view.rows, view.cols,
                              by_columns ? view.rows : view.cols, by_columns);
    }
    if (!tiles->handles || !tiles->view.data)
        return FAIL(NO_MEMORY, "no memory for %" PRId64 " by %" PRId64 " tiles", tiles->grid_rows,
                    tiles->grid_cols);
    return OK;
}

static starpu_data_handle_t register_tile(struct view tile, bool transposed)
{
    if (transposed)
        tile = view_transposed(tile);
    /* A stride past an int comes with tiles of one line, where any stride will do. */
    const int64_t stride = tile.col_step > INT_MAX ? tile.rows + 1 : tile.col_step;
    starpu_data_handle_t handle = NULL;
    starpu_matrix_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)tile.data, (uint32_t)stride,
                                (uint32_t)tile.rows, (uint32_t)tile.cols,
                                (size_t)element_size(tile.precision));
    return handle;
}

struct window tiles_window(struct tiles *tiles, struct span rows, struct span cols)
{
    const int64_t i = rows.begin / tiles->tile_rows;
    const int64_t j = cols.begin / tiles->tile_cols;
    const int64_t top = i * tiles->tile_rows;
    const int64_t left = j * tiles->tile_cols;
    const bool transposed = !view_is_column_major(tiles->view);

    starpu_data_handle_t *handle = &tiles->handles[i + j * tiles->grid_rows];
    if (!*handle) {
        *handle = register_tile(
            view_window(tiles->view, top, left, tiles->tile_rows, tiles->tile_cols), transposed);
        starpu_data_set_coordinates(*handle, 2, (int)i, (int)j);
    }
    return (struct window){*handle,
                           tiles->view.precision,
                           transposed,
                           {rows.begin - top, cols.begin - left, rows.size, cols.size}};
}

void tiles_free(struct tiles *tiles)
{
    for (int64_t i = 0; tiles->handles && i < tiles->grid_rows * tiles->grid_cols; i++)
        if (tiles->handles[i])
            starpu_data_unregister(tiles->handles[i]);
    free(tiles->handles);
    free(tiles->owned);
    *tiles = (struct tiles){0};
}
