/* Keeps a tile matrix's handles, and StarPU with them. */
#include "runtime/data/matrix.h"

#include "runtime/control/instance.h"

#include <stdlib.h>

enum status matrix_register(struct starata_matrix *matrix, const struct settings *settings)
{
    struct tiles *tiles = &matrix->tiles;
    enum status status = tiles_allocate(tiles);
    if (status == OK)
        status = instance_ref(settings);
    matrix->refs_instance = status == OK;
    for (int64_t j = 0; status == OK && j < tiles->cols.count; j++)
        for (int64_t i = 0; i < tiles->rows.count; i++)
            if (tile_is_here(tile_at(tiles, i, j)))
                tile_window(tiles, i, j);
    return status;
}

void matrix_free(struct starata_matrix *matrix)
{
    if (!matrix || instance_is_forked())
        return;
    tiles_free(&matrix->tiles);
    if (matrix->refs_instance)
        instance_unref();
    free(matrix->edges);
    free(matrix->data_ranks);
    free(matrix);
}

void matrix_outdate_copies(const struct starata_matrix *matrix)
{
    for (int64_t index = 0; index < tiles_count(&matrix->tiles); index++)
        if (matrix->tiles.tile[index].handle)
            matrix->comm.via->overwritten(matrix->tiles.tile[index].handle);
}
