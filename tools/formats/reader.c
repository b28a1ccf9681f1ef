/* Runs a format's reader, and keeps the memory of its blocks. */
#include "tools/formats/reader.h"

#include "tools/formats/formats.h"
#include "tools/formats/missing.h"
#include "tools/formats/names.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>

static void unmap(struct block *block)
{
    if (block->mapping)
        munmap(block->mapping, block->mapped);
    block->mapping = NULL;
}

void block_free(struct block *block)
{
    unmap(block);
    free(block->buffer);
    *block = (struct block){0};
}

bool block_reserve(struct reader *r, struct block *block, int64_t rows)
{
    block->m = r->shape;
    block->m.rows = rows;
    block->m.data = block->buffer;
    if (block->buffer && matrix_bytes(&block->m) <= (double)block->capacity)
        return true;

    bool ok = false;
    if (!block->buffer) {
        ok = matrix_allocate(&block->m, 0, r->in.path, "the matrix");
    } else if (matrix_fits(&block->m, 0, r->in.path, "the matrix")) {
        block->m.data = realloc(block->buffer, (size_t)matrix_bytes(&block->m));
        ok = block->m.data || refuse(&r->in, 0, "memory for %" PRId64 " rows was refused", rows);
    }
    r->in.failed |= !ok;
    if (ok) {
        block->buffer = block->m.data;
        block->capacity = (size_t)matrix_bytes(&block->m);
    }
    return ok;
}

bool reader_set_width(struct reader *r, int64_t width)
{
    if (!pick_columns(&r->in, &r->choices, width, r->header, &r->picks))
        return false;
    r->shape.cols = r->picks.count;
    if (!r->header)
        return true;
    r->shape.names = calloc((size_t)r->shape.cols, sizeof *r->shape.names);
    if (!r->shape.names)
        return refuse(&r->in, 0, "the header does not fit in memory");
    for (int64_t i = 0; i < width; i++)
        if (place_of(&r->picks, i) != LEFT_OUT)
            r->shape.names[place_of(&r->picks, i)] = r->header[i];
    return true;
}

bool reader_open(struct reader *r, const char *path, const struct choices *choices)
{
    *r = (struct reader){.choices = *choices};
    if (!source_open(&r->in, path) || !(r->format = recognise_format(&r->in, choices)))
        return false;
    r->state = calloc(1, r->format->state_size);
    if (!r->state)
        return refuse(&r->in, 0, "memory ran out");
    const bool ok = r->format->open(r);
    r->end = r->shape.rows == ROWS_UNKNOWN ? INT64_MAX : r->shape.rows;
    return ok;
}

void reader_close(struct reader *r)
{
    block_free(&r->held);
    free(r->shape.names);
    free_names(r->header);
    free(r->picks.places);
    free(r->state);
    source_close(&r->in);
}

static void set_rows(struct reader *r, int64_t begin, int64_t end)
{
    r->begin = r->next = begin;
    r->end = end;
}

void reader_restrict(struct reader *r, int64_t begin, int64_t end)
{
    set_rows(r, begin, end);
    r->is_restricted = true;
}

/* Reads the next rows, and again if all of them are left out. Text settles each row by itself. */
static bool read_block(struct reader *r, int64_t most, struct block *block)
{
    const bool counted = r->shape.rows != ROWS_UNKNOWN;
    do {
        unmap(block);
        if (!r->format->read(r, counted ? smaller(most, r->end - r->next) : most, block))
            return false;
        r->next += block->m.rows;
        if (counted && !settle_missing(r, &block->m))
            return false;
    } while (counted && block->m.rows == 0 && r->next < r->end);
    const bool ended = counted ? r->next == r->end : block->m.rows < most;
    return !ended || r->is_restricted || report_missing(r);
}

bool reader_hold(struct reader *r, int64_t most)
{
    if (!read_block(r, r->shape.rows == ROWS_UNKNOWN ? most : INT64_MAX, &r->held))
        return false;
    r->is_held = true;
    r->shape.rows = r->held.m.rows;
    set_rows(r, 0, r->shape.rows);
    return true;
}

void reader_transpose(struct reader *r)
{
    free(r->shape.names);
    r->shape = matrix_transposed(&r->shape);
    r->held.m = matrix_transposed(&r->held.m);
    set_rows(r, 0, r->shape.rows);
}

bool reader_next(struct reader *r, int64_t most, struct block *block)
{
    if (!r->streams && !r->is_held && !reader_hold(r, INT64_MAX))
        return false;
    if (r->is_held) {
        block->m = matrix_rows(&r->held.m, r->next, smaller(most, r->end - r->next));
        r->next += block->m.rows;
    } else if (!read_block(r, most, block)) {
        return false;
    }

    if (r->shape.rows != ROWS_UNKNOWN)
        block->progress = (double)(r->next - r->begin) / (double)larger(r->end - r->begin, 1);
    else
        block->progress = r->in.size > 0 ? (double)r->in.position / (double)r->in.size : 0;
    return true;
}
