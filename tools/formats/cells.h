/* The cells of a row of delimited text, and what each of them holds. */
#ifndef STARATA_TOOLS_FORMATS_CELLS_H
#define STARATA_TOOLS_FORMATS_CELLS_H

#include "tools/formats/span.h"

struct cell {
    struct span text; /* without the blanks and the quotes round it */
    bool quoted;
    bool unclosed; /* the row ends inside its quotes */
    bool broken;   /* so, or more follows the closing quote */
};

/* What is left of a row. As a delimiter, a space stands for any run of spaces and tabs. */
struct cutter {
    struct span rest;
    char delimiter;
    bool done;
};

/* Takes the next cell, or returns false after the last. */
bool cut_cell(struct cutter *cutter, struct cell *cell);

/* The cell's text with doubled quotes made single, from malloc. */
char *copy_cell(const struct cell *cell);

enum cell_kind {
    CELL_EMPTY,
    CELL_MISSING, /* a word for no value, such as NA or #DIV/0! */
    CELL_NUMBER,  /* with either decimal mark */
    CELL_NUMERAL, /* more like a number than a name, such as 12%, $5 or 2024-01-31 */
    CELL_TEXT,
};

enum cell_kind kind_of_cell(struct span text);

/* Whether a text is a spreadsheet's error value, such as #N/A, in any language. */
bool is_error_value(struct span text);

/*
 * As parse_real, but it also takes a typographic minus, no-break spaces round the number and, if
 * `grouped`, separators between thousands.
 */
const char *parse_cell(struct span text, char mark, bool grouped, double *value);

/* The decimal mark with which a text is a number, with or without thousands; 0 if both or none. */
char mark_of_cell(struct span text);

#endif
