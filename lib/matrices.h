/* The making of tile matrices from what callers give. */
#ifndef STARATA_LIB_MATRICES_H
#define STARATA_LIB_MATRICES_H

#include "lib/starata_starpu.h"
#include "runtime/data/matrix.h"

/* The arguments of all the ways to make a matrix. Each way sets those that it has. */
struct matrix_order {
    enum matrix_source { FROM_HANDLES, FROM_OWNER, FROM_BLOCK_CYCLIC, FROM_ROW_BLOCKS } source;
    starata_type type;
    starata_layout layout;
    int64_t rows, cols, tile_rows, tile_cols;
    const starpu_data_handle_t *handles;
    int (*owner)(int64_t i, int64_t j, void *state);
    void *state;
    int grid_rows;
    void *array;
    int64_t ld;
};

/* Checks an order's type and sizes, chooses the tile sizes that are 0, and makes a matrix with no
 * tiles. The caller frees it, also after a failure. */
enum status matrix_open(struct matrix_order *order, const struct settings *settings,
                        starata_matrix **matrix);

/* Checks the program's handles, and gives them to the matrix. */
enum status matrix_take_handles(starata_matrix *matrix, const starpu_data_handle_t *handles);

/* Checks an array of rows×cols, whose stride must be at most `most` elements, and views it. */
enum status matrix_view_array(const struct matrix_order *order, const char *name, int64_t rows,
                              int64_t cols, int64_t most, struct view *view);

/* Collective. `own` is a failure that this rank has already met, or 0. */
int matrix_distribute(starata_context *ctx, const struct comm *comm, int own,
                      struct matrix_order order, starata_matrix **matrix);

#endif
