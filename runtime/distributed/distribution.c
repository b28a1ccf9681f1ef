/* Gives each tile its data rank, and finds this rank's tiles in its local array. */
#include "runtime/distributed/distribution.h"

#include <inttypes.h>
#include <stdlib.h>

static enum status no_memory(void)
{
    return FAIL(NO_MEMORY, "no memory for the list of a matrix's tiles");
}

enum status distribution_begin(struct starata_matrix *matrix)
{
    const enum status status = tiles_make(&matrix->tiles);
    if (status != OK)
        return status;
    matrix->data_ranks = calloc((size_t)tiles_count(&matrix->tiles) + 1, sizeof(int));
    return matrix->data_ranks ? OK : no_memory();
}

enum status distribute_by_owner(struct starata_matrix *matrix,
                                int (*owner)(int64_t i, int64_t j, void *state), void *state)
{
    const struct tiles *tiles = &matrix->tiles;
    for (int64_t index = 0; index < tiles_count(tiles); index++) {
        const int64_t i = index % tiles->rows.count;
        const int64_t j = index / tiles->rows.count;
        const int rank = owner(i, j, state);
        if (rank < 0 || rank >= matrix->comm.size)
            return FAIL(BAD_ARGUMENT,
                        "owner gives %d for tile (%" PRId64 ", %" PRId64
                        "); it must be from 0 to %d",
                        rank, i, j, matrix->comm.size - 1);
        matrix->data_ranks[index] = rank;
        tiles->tile[index].reserved = rank == matrix->comm.rank;
    }
    return OK;
}

int64_t cyclic_size(const struct partition *partition, int first, int period)
{
    int64_t size = 0;
    for (int64_t tile = first; tile < partition->count; tile += period)
        size += partition_span(partition, tile).size;
    return size;
}

void distribute_cyclically(struct starata_matrix *matrix, int grid_rows, struct view local)
{
    struct tiles *tiles = &matrix->tiles;
    const int p = grid_rows, q = matrix->comm.size / p;
    for (int64_t index = 0; index < tiles_count(tiles); index++) {
        const int64_t i = index % tiles->rows.count;
        const int64_t j = index / tiles->rows.count;
        matrix->data_ranks[index] = (int)(i % p * q + j % q);
        if (matrix->data_ranks[index] == matrix->comm.rank)
            tile_view(tiles, i, j, local, i / p * tiles->rows.step, j / q * tiles->cols.step);
    }
}

enum status distribute_rows(struct starata_matrix *matrix, const int64_t *rows, int64_t tile_rows,
                            struct view local)
{
    struct tiles *tiles = &matrix->tiles;
    int64_t count = 0;
    for (int rank = 0; rank < matrix->comm.size; rank++)
        count += divide_up(rows[rank], tile_rows);
    int64_t *edges = matrix->edges = calloc((size_t)count + 1, sizeof *edges);
    if (!edges)
        return no_memory();
    for (int64_t rank = 0, i = 0; rank < matrix->comm.size; rank++)
        for (int64_t done = 0; done < rows[rank]; done += tile_rows, i++)
            edges[i + 1] = edges[i] + min64(tile_rows, rows[rank] - done);
    tiles->rows = partition_of(edges, count);

    const enum status status = distribution_begin(matrix);
    for (int64_t rank = 0, i = 0; status == OK && rank < matrix->comm.size; rank++) {
        for (int64_t done = 0; done < rows[rank]; done += tile_rows, i++) {
            for (int64_t j = 0; j < tiles->cols.count; j++) {
                matrix->data_ranks[i + j * count] = (int)rank;
                if (rank == matrix->comm.rank)
                    tile_view(tiles, i, j, local, done, partition_edge(&tiles->cols, j));
            }
        }
    }
    return status;
}

int64_t distribution_digest(const struct starata_matrix *matrix)
{
    const struct tiles *tiles = &matrix->tiles;
    uint64_t digest = mix(tiles->precision, tiles->transposed);
    for (int64_t i = 0; i <= tiles->rows.count; i++)
        digest = mix(digest, (uint64_t)partition_edge(&tiles->rows, i));
    digest = mix(mix(digest, (uint64_t)tiles->cols.size), (uint64_t)tiles->cols.step);
    for (int64_t index = 0; index < tiles_count(tiles); index++)
        digest = mix(digest, (uint64_t)matrix->data_ranks[index]);
    return (int64_t)digest;
}
