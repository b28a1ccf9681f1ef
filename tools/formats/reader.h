/* Reads a matrix from a file of any format, in blocks of rows. */
#ifndef STARATA_TOOLS_FORMATS_READER_H
#define STARATA_TOOLS_FORMATS_READER_H

#include "tools/formats/matrix.h"
#include "tools/formats/picks.h"

enum { ROWS_UNKNOWN = -1 };

/* Some rows, and the memory behind them, which the next read into it reuses. Zeros to start. */
struct block {
    struct matrix m;
    double progress; /* the share of the file that has been read with it; 0 if that is not known */
    void *buffer;
    size_t capacity;
    void *mapping;
    size_t mapped;
};

/* The rows that --missing has looked at, and those of them with a missing value. */
struct tally {
    int64_t rows, gapped;
};

struct reader {
    struct source in;
    struct choices choices;
    const struct format *format;
    void *state; /* the format's own, from malloc */
    struct picks picks;
    char **header; /* the names of all columns of the file, or NULL */

    /* The picked columns, with no data. Text has ROWS_UNKNOWN rows until it is held. */
    struct matrix shape;
    bool seeks;   /* reader_restrict can be used */
    bool maps;    /* a block of all rows, and in C's order any block, is mapped and not copied */
    bool streams; /* if not, the first block brings the whole matrix into memory */

    int64_t begin, next, end; /* the rows that are wanted, and the first that is left of them */
    bool is_restricted;
    struct tally tally;
    bool is_held;
    struct block held;
};

/* Reads up to the data. Returns false after a message. Close the reader in either case. */
bool reader_open(struct reader *r, const char *path, const struct choices *choices);
void reader_close(struct reader *r);

/*
 * Before the first block, keeps a reader that `seeks` to the rows [begin, end) of its shape. The
 * caller then reports the missing values, of all parts together.
 */
void reader_restrict(struct reader *r, int64_t begin, int64_t end);

/*
 * Before the first block, brings all rows into r->held, of which blocks are then views. Where the
 * rows are not known, it stops after `most`. Returns false after a message.
 */
bool reader_hold(struct reader *r, int64_t most);

/* Makes the reader of a held matrix one of its transpose. */
void reader_transpose(struct reader *r);

/* Gives the next rows, at most `most`, and none after the last. Returns false after a message. */
bool reader_next(struct reader *r, int64_t most, struct block *block);

void block_free(struct block *block);

/* For the formats: gives block->m room for so many rows: zeros, or else the bytes that it had. */
bool block_reserve(struct reader *r, struct block *block, int64_t rows);

/* For the formats: picks among a file's columns, and sets the shape's columns and names. */
bool reader_set_width(struct reader *r, int64_t width);

#endif
