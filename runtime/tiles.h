/* A matrix as a grid of StarPU handles, each a view of one array. */
#ifndef STARATA_RUNTIME_TILES_H
#define STARATA_RUNTIME_TILES_H

#include "codelets/codelets.h"
#include "runtime/plan/block.h"
#include "runtime/status.h"

/* All zeros is a matrix that was never made, and may be freed. */
struct tiles {
    struct view view;
    int64_t tile_rows, tile_cols;
    int64_t grid_rows, grid_cols;
    starpu_data_handle_t *handles; /* each registered when first asked for */
    void *owned;                   /* the array, if it is ours */
};

/* Tiles over an array. If the view has no data, it gets an array that runs the view's way. */
enum status tiles_make(struct tiles *tiles, struct view view, int64_t tile_rows, int64_t tile_cols);

/* A region that lies inside one tile. */
struct window tiles_window(struct tiles *tiles, struct span rows, struct span cols);

/* Waits for the tasks on these tiles. */
void tiles_free(struct tiles *tiles);

#endif
