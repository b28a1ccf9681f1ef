/*
 * Near a triangle's diagonal, operands are used up many times faster than memory can bring them.
 * So each is prefetched at an even rate, which gains a lead wherever the panels are tall.
 */
#include "codelets/kernels/packing/blocks.h"

#include "codelets/kernels/matrix/lanes.h"

/* Micro-panels of B, and blocks of a triangle's A, by which the prefetches may lead. */
static const double b_lead = 1.5;
enum { TRIANGLE_LEAD = 2 };
/* Over its mean rate, so that A's can catch up. */
static const double a_haste = 1.2;

/* A block's micro-panels of A, and those of B that it meets. It starts where all of A's do. */
struct block {
    int64_t top, bottom, first, end;
    bool descends;
};

static struct block block_at(const struct multiplication *x, int64_t top)
{
    const struct accumulator *c = &x->layout;
    const int64_t bottom = min64(top + x->mc, c->rows);
    return (struct block){top, bottom, c->shape == SHAPE_UPPER ? top : 0,
                          c->shape == SHAPE_LOWER ? bottom : c->cols, c->shape == SHAPE_UPPER};
}

static int64_t height_at(const struct multiplication *x, struct block block, int64_t panel)
{
    return shape_bottom(x->layout.shape, panel, block.bottom) -
           max64(block.top, shape_top(x->layout.shape, panel));
}

/* So many bytes of B from `done` on, in the order of their use. They go on into the next block's.
 */
static struct prefetch b_ahead(const struct multiplication *x, struct block block, int64_t done,
                               int64_t bytes)
{
    const char *b = x->b.data - CACHE_LINE;
    const int64_t all = (block.end - block.first) * x->b.ps;
    if (done < all) {
        bytes = min64(bytes, all - done);
    } else {
        done -= all;
        b = block.bottom < x->layout.rows ? b : x->next_b - CACHE_LINE;
    }
    return (struct prefetch){b + (block.descends ? block.end * x->b.ps - done - bytes : done),
                             bytes};
}

static char *panel_at(const struct multiplication *x, struct block block, int64_t col)
{
    const int64_t row = max64(block.top, shape_top(x->layout.shape, col / x->micro->lanes));
    return x->reuses_panel ? x->c : x->c + accumulator_offset(&x->layout, x->micro->nr, row, col);
}

static int64_t first_col(const struct multiplication *x, struct block block)
{
    return block.descends ? (x->n - 1) / x->micro->nr * x->micro->nr : 0;
}

static const char *after_block(const struct multiplication *x, struct block block)
{
    const bool is_last = block.bottom == x->layout.rows;
    const struct block next = block_at(x, is_last ? 0 : block.bottom);
    return panel_at(x, next, first_col(x, next)) + (is_last ? accumulator_bytes(&x->layout) : 0);
}

static void store(const struct multiplication *x, struct region r, const char *panel)
{
    struct store_job job = *x->store;
    job.run = job.period = r.rows;
    job.panel += panel - x->c;
    job.region =
        (struct region){job.region.row + r.row, job.region.col + r.col,
                        min64(r.rows, job.region.rows - r.row), min64(r.cols, x->n - r.col)};
    job.lead.cols = x->layout.shape == SHAPE_UPPER ? -r.cols : r.cols;
    x->micro->store(&job);
}

void multiply_block(struct multiplication *x, const char *a, int64_t top)
{
    const struct micro_kernel *micro = x->micro;
    const struct block block = block_at(x, top);
    const int64_t lanes = micro->lanes, nr = micro->nr, ps = x->b.ps;
    const int64_t step = block.descends ? -nr : nr, end = min64(block.end * lanes, x->n);
    int64_t work = 0, done = 0, b_done = (int64_t)(b_lead * (double)ps);
    for (int64_t panel = block.first; panel < block.end; panel++)
        work += height_at(x, block, panel) * (lanes / nr);
    const double b_rate = (double)((block.end - block.first) * ps) / (double)work;
    const int64_t all_work = accumulator_heights(&x->layout, x->layout.cols) * (lanes / nr);
    const double a_rate = a_haste * (double)(x->layout.rows * ps) / (double)all_work;
    const char *a_end = a + (block.bottom - top) * ps - CACHE_LINE;
    const char *a_limit = a_end + (x->layout.shape == SHAPE_FULL ? 1 : TRIANGLE_LEAD) * x->mc * ps;
    const char *a_ahead = x->a_ahead && x->a_ahead > a_end ? x->a_ahead : a_end;

    char *c = panel_at(x, block, first_col(x, block));
    for (int64_t col = first_col(x, block); col >= block.first * lanes && col < end; col += step) {
        const int64_t panel = col / lanes, height = height_at(x, block, panel);
        const int64_t row = max64(top, shape_top(x->layout.shape, panel));
        const bool is_last = col + step < block.first * lanes || col + step >= end;
        done += height;
        const struct panel_job job = {
            .a = a + (row - top) * ps,
            .b = x->b.data + panel * ps + (col - panel * lanes) * (micro->vector / lanes),
            .panels = height,
            .ps = ps,
            .depth = x->depth,
            .run = x->run,
            .c = c,
            .accumulates = x->accumulates,
            .next_a = {a_ahead,
                       x->a_ahead
                           ? max64(min64((int64_t)(a_rate * (double)height), a_limit - a_ahead), 0)
                           : 0},
            .next_b =
                b_ahead(x, block, b_done,
                        (int64_t)(b_lead * (double)ps) + (int64_t)(b_rate * (double)done) - b_done),
            .next_c = is_last ? after_block(x, block) : panel_at(x, block, col + step),
        };
        micro->multiply(&job);
        if (x->store)
            store(x, (struct region){row * lanes, col, height * lanes, nr}, c);
        a_ahead += job.next_a.bytes;
        b_done += job.next_b.bytes;
        c = (char *)job.next_c;
    }
    x->a_ahead = x->a_ahead ? a_ahead : NULL;
}
