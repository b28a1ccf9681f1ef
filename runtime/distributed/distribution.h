/* The ways to deal a tile matrix to ranks. Each sets the data ranks, and this rank's own tiles. */
#ifndef STARATA_DISTRIBUTED_DISTRIBUTION_H
#define STARATA_DISTRIBUTED_DISTRIBUTION_H

#include "runtime/data/matrix.h"

/* Makes the grid of a matrix whose partitions are set. */
enum status distribution_begin(struct starata_matrix *matrix);

/* Tile (i, j) goes to the rank that `owner` names, which reserves memory for it. */
enum status distribute_by_owner(struct starata_matrix *matrix,
                                int (*owner)(int64_t i, int64_t j, void *state), void *state);

/* The elements in tiles `first`, `first` + `period` and so on: ScaLAPACK's numroc. */
int64_t cyclic_size(const struct partition *partition, int first, int period);

/* 2D block-cyclic, on a row-major grid of ranks. */
void distribute_cyclically(struct starata_matrix *matrix, int grid_rows, struct view local);

/* Each rank's `rows` fall into tiles of their own. This one begins the distribution too. */
enum status distribute_rows(struct starata_matrix *matrix, const int64_t *rows, int64_t tile_rows,
                            struct view local);

/* Of the matrix's shape, tiles and data ranks. */
int64_t distribution_digest(const struct starata_matrix *matrix);

#endif
