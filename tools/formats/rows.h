/* The rows of delimited text: its lines, less empty ones and comments, joined inside quotes. */
#ifndef STARATA_TOOLS_FORMATS_ROWS_H
#define STARATA_TOOLS_FORMATS_ROWS_H

#include "tools/formats/cells.h"
#include "tools/formats/choices.h"
#include "tools/formats/source.h"

struct rows {
    struct source *in;
    const struct choices *choices;
    char delimiter; /* 0 while it is not known */
    int64_t width;  /* likewise */
    bool labelled;  /* rows start with text, so that one may look like a comment */
    bool in_data;   /* the layout is known, and rows are read for the last time */
    int64_t empty;  /* rows of empty cells that were passed over since then */
};

/* Makes in->text the first line of the next row. Returns false at the end, or on a fault. */
bool next_row(struct rows *rows);

/* Adds lines to the current row until no quote is open. Returns false after a message. */
bool complete_row(struct rows *rows);

static inline struct cutter row_cutter(const struct rows *rows)
{
    return (struct cutter){rows->in->text, rows->delimiter, false};
}

/* A look ahead at the first rows, which are read again after source_rewind. */
struct sample {
    struct rows *rows;
    int64_t count;
    size_t bytes;
};

struct sample start_sample(struct rows *rows);

/* As next_row and, once the delimiter is known, complete_row, until the sample is large enough. */
bool next_in_sample(struct sample *sample);

/* What a row holds. Each is a count of cells, but for `first`. */
struct census {
    int64_t cells;
    int64_t used; /* up to the last that is not empty */
    int64_t filled, numbers, texts;
    enum cell_kind first;
};

struct census take_census(struct cutter cutter);

#endif
