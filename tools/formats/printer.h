/* Writes a matrix's numbers as text, quickly, and with digits that read back as the same values. */
#ifndef STARATA_TOOLS_FORMATS_PRINTER_H
#define STARATA_TOOLS_FORMATS_PRINTER_H

#include <stdbool.h>
#include <stdio.h>

/* With room for the whole words that format_real copies beyond a number's end. */
enum { REAL_TEXT_SIZE = 48 };

/*
 * Writes what printf's %.15g would, if that reads back as the same double, and otherwise %.17g. For
 * a `single` float they are %.6g and %.9g. Returns the end of the text, which has no NUL.
 */
char *format_real(char to[REAL_TEXT_SIZE], double value, bool single);

/* Gathers text, since a call of stdio costs more than the digits of a short number. */
struct printer {
    FILE *out;
    size_t used;
    char text[1 << 16];
};

static inline void printer_flush(struct printer *p)
{
    fwrite(p->text, 1, p->used, p->out);
    p->used = 0;
}

static inline void print_char(struct printer *p, char c)
{
    if (p->used == sizeof p->text)
        printer_flush(p);
    p->text[p->used++] = c;
}

static inline void print_real(struct printer *p, double value, bool single)
{
    if (p->used + REAL_TEXT_SIZE > sizeof p->text)
        printer_flush(p);
    p->used = (size_t)(format_real(p->text + p->used, value, single) - p->text);
}

#endif
