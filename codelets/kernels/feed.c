/* Cuts a block into runs and pieces, lists the runs' addresses and packs the pieces: see feed.h. */
#include "codelets/kernels/feed.h"

#include <string.h>

/* A piece of a row-major source. It must stay in L2 between its prefetch and its packing, and both
 * sizes are multiples of every kernel's lanes. */
enum { PIECE_ROWS = 16, PIECE_COLS = 2048 / sizeof(real) };

void TYPED(wish_for)(struct wishes *wishes, const struct sum *sum, struct region region)
{
    for (int t = 0; t < sum->count; t++) {
        struct view v =
            view_window(sum->term[t].view, region.row, region.col, region.rows, region.cols);
        if (view_is_empty(v))
            continue;
        if (v.row_step != 1)
            v = view_transposed(v);
        for (int64_t col = 0; col < v.cols; col++) {
            const char *start = (const char *)entry(v, 0, col);
            const int64_t bytes =
                (int64_t)((uintptr_t)start % CACHE_LINE) + v.rows * (int64_t)sizeof(real);
            const int64_t count = min64(divide_up(bytes, WISH_BYTES), MAX_WISHES - wishes->count);
            const char **at = wishes->at + wishes->count;
            for (int64_t i = 0; i < count; i++)
                at[i] = start + i * WISH_BYTES;
            wishes->count += count;
        }
    }
}

/* Where `count` runs from `run` on lie. They are all in one piece. */
static struct region runs_region(const struct feed *feed, int64_t run, int64_t count)
{
    const struct region block = feed->block;
    int64_t row = 0;
    int64_t col = run;
    int64_t rows = block.rows;
    int64_t cols = count;
    if (!operand_runs_down(feed->operand)) {
        const int64_t padded_rows = round_up(block.rows, PIECE_ROWS);
        row = run % padded_rows;
        col = run / padded_rows * PIECE_COLS;
        rows = count;
        cols = PIECE_COLS;
    }
    return (struct region){block.row + row, block.col + col, min64(rows, block.rows - row),
                           min64(cols, block.cols - col)};
}

static void pack_piece(struct feed *feed)
{
    const struct region block = feed->block;
    const struct region r = runs_region(feed, feed->packed, feed->piece_runs);
    const int64_t lanes = feed->micro->lanes;
    real *out = feed->out + (r.col - block.col) * STRIP_STRIDE + (r.row - block.row) * lanes;
    feed->micro->pack(feed->operand, r, out);
    feed->packed += feed->piece_runs;
    if (r.row + r.rows < block.row + block.rows)
        return;

    /* These strips are complete. The micro-kernel's last turn may reach past their last square. */
    const int64_t depth = round_up(block.rows, feed->micro->unroll);
    for (int64_t col = r.col - block.col; col < r.col - block.col + r.cols; col += lanes) {
        real *strip = feed->out + col * STRIP_STRIDE;
        memset(strip + block.rows * lanes, 0, (depth - block.rows) * lanes * sizeof(real));
        if (feed->micro->correct)
            feed->micro->correct(strip, depth);
    }
}

struct feed TYPED(feed_start)(const struct micro_kernel *micro, const struct operand *operand,
                              struct region block, real *out)
{
    struct feed feed = {.micro = micro, .operand = operand, .block = block, .piece_runs = 1};
    feed.out = out;
    if (block.rows <= 0 || block.cols <= 0)
        return feed;
    if (operand_runs_down(operand)) {
        feed.piece_runs = micro->lanes;
        feed.runs = round_up(block.cols, micro->lanes);
    } else {
        feed.piece_runs = PIECE_ROWS;
        feed.runs = round_up(block.rows, PIECE_ROWS) * divide_up(block.cols, PIECE_COLS);
    }
    return feed;
}

void TYPED(feed_advance)(struct feed *feed, struct wishes *wishes, int64_t done, int64_t total)
{
#ifndef NOFEED
    while (feed->packed + feed->piece_runs <= feed->wished)
        pack_piece(feed);
    while (feed->wished < feed->runs && feed->wished * total < feed->runs * done)
        TYPED(wish_for)(wishes, &feed->operand->sum, runs_region(feed, feed->wished++, 1));
#endif
}

const real *TYPED(feed_finish)(struct feed *feed)
{
    while (feed->packed < feed->runs)
        pack_piece(feed);
    return feed->out;
}
