/* How one axis of a stored matrix falls into tiles, and who holds each tile. */
#ifndef STARATA_PLAN_RULER_H
#define STARATA_PLAN_RULER_H

#include "runtime/plan/block.h"

#include <stddef.h>

struct ruler {
    int64_t size, count;
    int64_t step;         /* the largest tile; without `edges`, all but the last have this size */
    const int64_t *edges; /* NULL, or count + 1 of them, rising */
};

struct grid {
    struct ruler rows, cols;
    const int *holders; /* the rank that has tile (i, j), at i + j·rows.count */
    int sole_holder;    /* where `holders` is NULL */
};

static inline struct ruler even_ruler(int64_t size, int64_t step)
{
    step = max64(min64(step, size), 1);
    return (struct ruler){size, divide_up(size, step), step, NULL};
}

static inline struct ruler ruler_of(const int64_t *edges, int64_t count)
{
    struct ruler ruler = {edges[count], count, 1, edges};
    for (int64_t i = 0; i < count; i++)
        ruler.step = max64(ruler.step, edges[i + 1] - edges[i]);
    return ruler;
}

static inline int64_t ruler_edge(const struct ruler *ruler, int64_t tile)
{
    return ruler->edges ? ruler->edges[tile] : min64(tile * ruler->step, ruler->size);
}

static inline struct span ruler_span(const struct ruler *ruler, int64_t tile)
{
    const int64_t begin = ruler_edge(ruler, tile);
    return (struct span){begin, ruler_edge(ruler, tile + 1) - begin};
}

/* The tile that has this element. */
static inline int64_t ruler_find(const struct ruler *ruler, int64_t element)
{
    if (!ruler->edges)
        return element / ruler->step;
    int64_t low = 0;
    for (int64_t high = ruler->count - 1; low < high;) {
        const int64_t middle = (low + high + 1) / 2;
        if (ruler->edges[middle] <= element)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The tiles that a span touches, as a span of their numbers. */
static inline struct span ruler_tiles(const struct ruler *ruler, struct span span)
{
    const int64_t first = ruler_find(ruler, span.begin);
    return (struct span){first, ruler_find(ruler, span_end(span) - 1) - first + 1};
}

static inline int64_t ruler_nearest_edge(const struct ruler *ruler, int64_t element)
{
    const struct span tile = ruler_span(ruler, ruler_find(ruler, element));
    return 2 * (element - tile.begin) < tile.size ? tile.begin : span_end(tile);
}

/* The longest span that touches at most `tiles` + 1 tiles, wherever it starts. */
static inline int64_t ruler_reach(const struct ruler *ruler, int64_t tiles)
{
    if (!ruler->edges)
        return tiles * ruler->step;
    int64_t reach = ruler->size;
    for (int64_t i = 1; i + tiles < ruler->count; i++)
        reach = min64(reach, ruler->edges[i + tiles] - ruler->edges[i]);
    return reach;
}

static inline struct span span_overlap(struct span x, struct span y)
{
    const int64_t begin = max64(x.begin, y.begin);
    return (struct span){begin, max64(min64(span_end(x), span_end(y)) - begin, 0)};
}

/* The entries of a block that are on or below its matrix's diagonal. */
static inline int64_t lower_entries(struct span rows, struct span cols)
{
    const int64_t whole = span_overlap(cols, (struct span){0, rows.begin}).size;
    const struct span cut = span_overlap(cols, rows);
    return whole * rows.size + cut.size * (span_end(rows) - cut.begin) -
           cut.size * (cut.size - 1) / 2;
}

static inline int grid_holder(const struct grid *grid, int64_t i, int64_t j)
{
    return grid->holders ? grid->holders[i + j * grid->rows.count] : grid->sole_holder;
}

/* The entries of a tile that exist, where a `lower` matrix is just its lower triangle. */
static inline int64_t grid_entries(const struct grid *grid, int64_t i, int64_t j, bool lower)
{
    const struct span rows = ruler_span(&grid->rows, i);
    const struct span cols = ruler_span(&grid->cols, j);
    return lower ? lower_entries(rows, cols) : rows.size * cols.size;
}

#endif
