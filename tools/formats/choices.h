/* What the user has said about how to read a file. Zeros leave everything to the reader. */
#ifndef STARATA_TOOLS_FORMATS_CHOICES_H
#define STARATA_TOOLS_FORMATS_CHOICES_H

#include <stdbool.h>
#include <stdint.h>

/* Each list of words is in the order of its enumeration. */
#define HEADER_WORDS "auto|yes|no"
enum header { HEADER_AUTO, HEADER_YES, HEADER_NO };

/* The words start at MISSING_REFUSE. Unset, a cell with no number is refused, but a NaN is not. */
#define MISSING_WORDS "refuse|skip|zero|nan|pairwise"
enum missing {
    MISSING_UNSET,
    MISSING_REFUSE,
    MISSING_SKIP,
    MISSING_ZERO,
    MISSING_NAN,
    MISSING_PAIRWISE
};

struct choices {
    const char *columns, *drop; /* lists of names, numbers and ranges */
    const char *weights;        /* a column that is picked last, whatever those say */
    const char *array;          /* its name in a .npz file */
    const char *encoding;       /* as iconv names it */
    const char *comment;        /* what comment lines start with; "" if there are none */
    char delimiter;             /* a space stands for any run of blanks */
    char mark;                  /* of decimals */
    int header, missing;
    int64_t skip;     /* lines at the start */
    bool keeps_bytes; /* an array of them is not widened to doubles */
};

#endif
