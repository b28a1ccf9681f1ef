/* Makes tile matrices over a team's ranks: who holds each tile, and where it lies there. */
#include "lib/arguments.h"
#include "lib/matrices.h"
#include "runtime/agreement.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

struct making {
    const struct team *team;
    struct matrix_order order;
    struct settings settings;
    starata_matrix *matrix;
    int64_t *shared; /* what the ranks tell each other: their rows, or the tiles that they hold */
    int64_t shared_count;
};

/* StarPU-MPI counts a stride's bytes in an int. */
static int64_t longest_stride(const struct making *m)
{
    return INT_MAX / element_size(m->matrix->tiles.precision);
}

static int64_t tile_count(const struct making *m)
{
    return m->matrix->tiles.rows.count * m->matrix->tiles.cols.count;
}

static enum status no_memory(void)
{
    return FAIL(NO_MEMORY, "no memory for the list of a matrix's tiles");
}

static enum status make_grid(struct making *m)
{
    const enum status status = tiles_make(&m->matrix->tiles);
    if (status != OK)
        return status;
    m->matrix->holders = calloc((size_t)tile_count(m) + 1, sizeof(int));
    return m->matrix->holders ? OK : no_memory();
}

static enum status make_shared(struct making *m, int64_t count)
{
    m->shared_count = count;
    m->shared = count < INT_MAX ? calloc((size_t)count + 1, sizeof *m->shared) : NULL;
    return m->shared ? OK : no_memory();
}

static enum status ask_owner(struct making *m)
{
    const struct tiles *tiles = &m->matrix->tiles;
    if (!m->order.owner)
        return FAIL(BAD_ARGUMENT, "owner is NULL; it must be a function");
    for (int64_t index = 0; index < tile_count(m); index++) {
        const int64_t i = index % tiles->rows.count;
        const int64_t j = index / tiles->rows.count;
        const int rank = m->order.owner(i, j, m->order.state);
        if (rank < 0 || rank >= m->team->size)
            return FAIL(BAD_ARGUMENT,
                        "owner gives %d for tile (%" PRId64 ", %" PRId64
                        "); it must be from 0 to %d",
                        rank, i, j, m->team->size - 1);
        m->matrix->holders[index] = rank;
        tiles->tile[index].reserved = rank == m->team->rank;
    }
    return OK;
}

/* The elements in tiles `first`, `first` + `period` and so on. */
static int64_t cyclic_size(const struct ruler *ruler, int first, int period)
{
    int64_t size = 0;
    for (int64_t tile = first; tile < ruler->count; tile += period)
        size += ruler_span(ruler, tile).size;
    return size;
}

static enum status deal_cyclically(struct making *m)
{
    struct tiles *tiles = &m->matrix->tiles;
    const int p = m->order.grid_rows;
    if (p < 1 || m->team->size % p != 0)
        return FAIL(BAD_ARGUMENT, "grid_rows is %d; it must divide the %d ranks", p, m->team->size);
    const int q = m->team->size / p;
    struct view local;
    const enum status status = matrix_view_array(
        &m->order, "local", cyclic_size(&tiles->rows, m->team->rank / q, p),
        cyclic_size(&tiles->cols, m->team->rank % q, q), longest_stride(m), &local);

    for (int64_t index = 0; status == OK && index < tile_count(m); index++) {
        const int64_t i = index % tiles->rows.count;
        const int64_t j = index / tiles->rows.count;
        m->matrix->holders[index] = (int)(i % p * q + j % q);
        if (m->matrix->holders[index] == m->team->rank)
            tile_view(tiles, i, j, local, i / p * tiles->rows.step, j / q * tiles->cols.step);
    }
    return status;
}

static enum status claim_handles(struct making *m)
{
    if (!m->team->attached)
        return FAIL(BAD_ARGUMENT,
                    "handles belong to the program's StarPU-MPI; call starata_mpi_attach");
    enum status status = matrix_take_handles(m->matrix, m->order.handles);
    if (status == OK)
        status = make_shared(m, tile_count(m));
    for (int64_t index = 0; status == OK && index < tile_count(m); index++) {
        starpu_data_handle_t handle = m->matrix->tiles.tile[index].handle;
        const int rank = handle ? m->team->via->holder_of(handle) : 0;
        if (rank < 0 || rank >= m->team->size)
            status = FAIL(BAD_ARGUMENT,
                          "handles[%" PRId64 "] has no rank of comm; give it one with "
                          "starpu_mpi_data_register",
                          index);
        m->shared[index] = handle && rank == m->team->rank ? rank + 1 : 0;
    }
    return status;
}

/* Each rank's rows fall into even tiles of its own. */
static enum status stack_rows(struct making *m)
{
    struct tiles *tiles = &m->matrix->tiles;
    int64_t count = 0;
    for (int rank = 0; rank < m->team->size; rank++)
        count += divide_up(m->shared[rank], m->order.tile_rows);
    int64_t *edges = m->matrix->edges = calloc((size_t)count + 1, sizeof *edges);
    if (!edges)
        return no_memory();
    for (int64_t rank = 0, i = 0; rank < m->team->size; rank++)
        for (int64_t done = 0; done < m->shared[rank]; done += m->order.tile_rows, i++)
            edges[i + 1] = edges[i] + min64(m->order.tile_rows, m->shared[rank] - done);
    tiles->rows = ruler_of(edges, count);

    struct view local;
    enum status status = matrix_view_array(&m->order, "local", m->order.rows, m->order.cols,
                                           longest_stride(m), &local);
    if (status == OK)
        status = make_grid(m);
    for (int64_t rank = 0, i = 0; status == OK && rank < m->team->size; rank++) {
        for (int64_t done = 0; done < m->shared[rank]; done += m->order.tile_rows, i++) {
            for (int64_t j = 0; j < tiles->cols.count; j++) {
                m->matrix->holders[i + j * count] = (int)rank;
                if (rank == m->team->rank)
                    tile_view(tiles, i, j, local, done, ruler_edge(&tiles->cols, j));
            }
        }
    }
    return status;
}

/* All that a rank can do before it hears from the others. */
static enum status begin(struct making *m)
{
    const bool stacked = m->order.source == FROM_ROW_BLOCKS;
    if (stacked && !check_range("local_rows", m->order.rows, 0, INT64_MAX / m->team->size))
        return BAD_ARGUMENT;
    enum status status = matrix_open(&m->order, &m->settings, &m->matrix);
    if (status != OK)
        return status;
    m->matrix->team = *m->team;
    status = stacked ? make_shared(m, m->team->size) : make_grid(m);
    if (status != OK)
        return status;
    if (stacked) {
        m->shared[m->team->rank] = m->order.rows;
        return OK;
    }
    if (m->order.source == FROM_HANDLES)
        return claim_handles(m);
    return m->order.source == FROM_OWNER ? ask_owner(m) : deal_cyclically(m);
}

static enum status finish(struct making *m)
{
    if (m->shared)
        m->team->via->maximum(m->team, m->shared, (int)m->shared_count);
    if (m->order.source == FROM_HANDLES) {
        for (int64_t index = 0; m->shared && index < m->shared_count; index++)
            m->matrix->holders[index] = (int)m->shared[index] - 1;
        return OK;
    }
    const enum status status = m->order.source == FROM_ROW_BLOCKS && m->shared ? stack_rows(m) : OK;
    return status == OK ? matrix_register(m->matrix, &m->settings) : status;
}

static int64_t digest_of(const struct making *m)
{
    const struct tiles *tiles = &m->matrix->tiles;
    uint64_t digest = mix(tiles->precision, tiles->transposed);
    for (int64_t i = 0; i <= tiles->rows.count; i++)
        digest = mix(digest, (uint64_t)ruler_edge(&tiles->rows, i));
    digest = mix(mix(digest, (uint64_t)tiles->cols.size), (uint64_t)tiles->cols.step);
    for (int64_t index = 0; index < tile_count(m); index++)
        digest = mix(digest, (uint64_t)m->matrix->holders[index]);
    return (int64_t)digest;
}

int matrix_distribute(starata_context *ctx, const struct team *team, int own,
                      struct matrix_order order, starata_matrix **matrix)
{
    struct making m = {team, .order = order};
    if (own == OK && !check_output("matrix", matrix))
        own = BAD_ARGUMENT;
    if (own == OK && order.source != FROM_HANDLES)
        own = context_read(ctx, &m.settings);
    m.settings.share = team->share;
    if (own == OK)
        own = begin(&m);

    const bool stacked = order.source == FROM_ROW_BLOCKS;
    struct terms terms = {{claim_of_function("a matrix"),
                           {"the function that is called", order.source},
                           {"type", order.type},
                           {"layout", order.layout},
                           {"rows", stacked ? 0 : order.rows},
                           {"cols", order.cols},
                           {"tile_rows", stacked ? 0 : m.order.tile_rows},
                           {"tile_cols", m.order.tile_cols},
                           {"grid_rows", order.grid_rows}},
                          {m.order.tile_rows}};
    enum status status = agree(team, own, &terms);
    if (status == OK && m.matrix) {
        m.order.tile_rows = terms.bid[0];
        status = finish(&m);
        m.matrix->digest = status == OK ? digest_of(&m) : 0;
        status = agree(team, status, &(struct terms){.claim = {{"owner", m.matrix->digest}}});
    }
    free(m.shared);
    if (status == OK)
        *matrix = m.matrix;
    else
        matrix_free(m.matrix);
    return status;
}
