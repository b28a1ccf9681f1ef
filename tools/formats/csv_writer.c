/* Writes a matrix as comma-separated text, with its names round it. */
#include "tools/formats/formats.h"
#include "tools/formats/printer.h"
#include "tools/formats/progress.h"

#include <math.h>

/* Whether a spreadsheet would take a name for a formula, a number, a date or a truth value. */
static bool needs_apostrophe(const char *name)
{
    const char *start = name + strspn(name, " \t\r\n");
    if (*start && strchr("=+-@", *start))
        return true;
    const bool numeric = !start[strspn(start, "0123456789 .,:/%$()eE+-")];
    return (numeric && strpbrk(start, "0123456789")) || strcasecmp(start, "true") == 0 ||
           strcasecmp(start, "false") == 0;
}

static void print_name(struct printer *out, const char *name)
{
    /* A spreadsheet may cut at semicolons and tabs too. */
    const bool quoted = strpbrk(name, ",;\t\"\r\n") != NULL;
    if (quoted)
        print_char(out, '"');
    if (needs_apostrophe(name))
        print_char(out, '\'');
    for (; *name; name++) {
        if (*name == '"')
            print_char(out, '"');
        print_char(out, *name);
    }
    if (quoted)
        print_char(out, '"');
}

static void print_entry(struct printer *out, const struct matrix *m, int64_t index)
{
    print_real(out, matrix_get(m, index), m->single);
    if (m->is_complex) {
        const double imaginary = matrix_get(m, index + 1);
        print_char(out, imaginary < 0 ? '-' : '+');
        print_real(out, fabs(imaginary), m->single);
        print_char(out, 'j');
    }
}

void write_csv(FILE *out, const struct matrix *m)
{
    struct printer printer = {.out = out};
    const bool labelled = m->names && m->rows == m->cols;
    for (int64_t col = 0; labelled && col < m->cols; col++) {
        print_char(&printer, ',');
        print_name(&printer, m->names[col]);
    }
    if (labelled)
        print_char(&printer, '\n');

    for (int64_t row = 0; row < m->rows && !ferror(out); row++) {
        if (labelled) {
            print_name(&printer, m->names[row]);
            print_char(&printer, ',');
        }
        for (int64_t col = 0; col < m->cols; col++) {
            print_entry(&printer, m, matrix_index(m, row, col));
            print_char(&printer, col + 1 < m->cols ? ',' : '\n');
        }
        progress_report((double)(row + 1) / (double)m->rows, row + 1);
    }
    printer_flush(&printer);
}
