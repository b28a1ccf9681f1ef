/* Blocks are as large as is worth it, within the budget. */
#include "tools/gram/budget.h"

#include "tools/command.h"
#include "tools/gram/stream.h"

#include <math.h>

/* Of a budget: for the program itself, the BLAS's buffers, and the memory of four workers. */
static const double reserve = 256 << 20;
/* A small budget still leaves the blocks this share. */
static const double least_share = 0.25;

/* With these rows, passing over C once more costs little beside a block's product. */
static const double ample_rows = 8192;
/* With these bytes, a thin block is worth the workers' start. More would only delay the first. */
static const double ample_bytes = 64 << 20;
/* Rows times n². Where nothing is copied, blocks are only cut so that progress can be shown. */
static const double ample_work = 0x1p40;

int64_t rows_in_block(const struct reader *reader, double budget, double copy)
{
    const struct matrix *shape = &reader->shape;
    const double n = (double)shape->cols, row = n * (double)matrix_entry_size(shape);
    const double room = fmax(budget - reserve, budget * least_share);
    const bool in_memory = reader->is_held || !reader->streams;
    const bool in_place = in_memory || (reader->maps && !shape->by_columns);
    const double ample = in_place && copy == 0 ? fmax(2 * ample_rows, ample_work / (n * n))
                                               : fmax(ample_rows, ample_bytes / row);

    const double rows = (double)(reader->end - reader->next);
    const double cost = copy + (in_memory ? 0 : STREAM_BLOCKS * row);
    /* A single block needs no second beside it. */
    const bool maps_whole = reader->maps && copy == 0 && rows * n * n <= ample_work;
    if (!in_memory && (rows <= ample || maps_whole) && rows * (copy + row) <= room)
        return larger((int64_t)rows, 1);
    if (cost > room) {
        complain("%s: --memory must be at least %.0fK for rows of this length", reader->in.path,
                 ceil(fmin(cost + reserve, cost / least_share) / 1024));
        return 0;
    }
    const double most = floor(cost > 0 ? fmin(ample, room / cost) : ample);
    /* Equal blocks, so that the last is not a sliver. */
    return (int64_t)(shape->rows == ROWS_UNKNOWN || rows == 0 ? most
                                                              : ceil(rows / ceil(rows / most)));
}
