/* Blocks are as large as is worth it, within the budget. */
#include "tools/gram/budget.h"

#include "lib/statistics/hooks.h"
#include "tools/command.h"
#include "tools/gram/stream.h"

#include <inttypes.h>
#include <math.h>

/* Of a budget: for the program itself, the BLAS's buffers, and the memory of four workers. */
static const double reserve = 256 << 20;
/* A small budget still leaves the blocks this share. */
static const double least_share = 0.25;
/* Of what the reserve leaves. Shorter blocks would cost more than the levels that they paid for. */
static const double workspace_share = 1.0 / 3;

/* Beside the budget: the program and its libraries, and the most scratch of a worker. */
static const double program_bytes = 32 << 20, scratch_bytes = 44 << 20;

/* With these rows, passing over C once more costs little beside a block's product. */
static const double ample_rows = 8192;
/* With these bytes, a thin block is worth the workers' start. More would only delay the first. */
static const double ample_bytes = 64 << 20;
/* Rows times n². Where nothing is copied, blocks are only cut so that progress can be shown. */
static const double ample_work = 0x1p40;

/* Workers touch their scratch only as far as their tiles of the result need it. */
static double room_beside(starata_context *ctx, double result, double held)
{
    starata_info *info = NULL;
    const int workers = starata_info_create(ctx, &info) == STARATA_OK ? info->workers : 1;
    starata_info_destroy(info);
    return (double)memory_size() - held - program_bytes - fmin(workers * scratch_bytes, result);
}

bool result_fits(starata_context *ctx, const struct invocation *invocation,
                 const struct reader *reader, const struct matrix *c, double held)
{
    const double room = room_beside(ctx, matrix_bytes(c), held);
    if (matrix_bytes(c) < room)
        return true;
    const double rows = (double)reader->shape.rows;
    const bool is_wide = !invocation->aat && (reader->shape.rows == ROWS_UNKNOWN ||
                                              rows * rows * (double)matrix_entry_size(c) < room);
    complain("%s: the result is %" PRId64 " x %" PRId64 " and needs %.3g GB of memory, but this"
             " process has room for %.3g GB%s",
             reader->in.path, c->rows, c->cols, matrix_bytes(c) / 1e9, fmax(room, 0) / 1e9,
             is_wide ? "; if the rows are the variables, give --aat" : "");
    return false;
}

static double block_room(double budget)
{
    return fmax((budget - reserve) * (1 - workspace_share), budget * least_share);
}

double share_budget(starata_context *ctx, const struct invocation *invocation, double result,
                    double held)
{
    const double left = room_beside(ctx, result, held) - result;
    const double budget = fmin(invocation->memory, left / (1 + invocation->host_neighbours));
    /* One byte allows no Strassen level, while 0 would select the library's default. */
    const int64_t bytes = (int64_t)fmax(budget - reserve - block_room(budget), 1);
    starata_set_memory(ctx, invocation->most_workspace ? smaller(bytes, invocation->most_workspace)
                                                       : bytes);
    return budget;
}

int64_t rows_in_block(const struct reader *reader, double budget, double copy)
{
    const struct matrix *shape = &reader->shape;
    const double n = (double)shape->cols, row = n * (double)matrix_entry_size(shape);
    const double room = block_room(budget);
    const bool in_memory = reader->is_held || !reader->streams;
    const bool in_place = in_memory || (reader->maps && !shape->by_columns);
    const double least = ample_rows * (shape->bytes ? BYTES_FACTOR : 1);
    const double ample = in_place && copy == 0 ? fmax(2 * least, ample_work / (n * n))
                                               : fmax(least, ample_bytes / row);

    const double rows = (double)(reader->end - reader->next);
    const double cost = copy + (in_memory ? 0 : STREAM_BLOCKS * row);
    /* A single block needs no second beside it. */
    const bool maps_whole = reader->maps && copy == 0 && rows * n * n <= ample_work;
    if (!in_memory && (rows <= ample || maps_whole) && rows * (copy + row) <= room)
        return larger((int64_t)rows, 1);
    if (cost > room) {
        complain("%s: --memory must be at least %.0fK for rows of this length", reader->in.path,
                 ceil(fmin(cost / (1 - workspace_share) + reserve, cost / least_share) / 1024));
        return 0;
    }
    const double most = floor(cost > 0 ? fmin(ample, room / cost) : ample);
    /* Equal blocks, so that the last is not a sliver. */
    return (int64_t)(shape->rows == ROWS_UNKNOWN || rows == 0 ? most
                                                              : ceil(rows / ceil(rows / most)));
}
