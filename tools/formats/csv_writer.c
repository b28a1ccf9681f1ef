/* Writes a matrix as comma-separated text, with its names round it. */
#include "tools/formats/formats.h"
#include "tools/formats/number.h"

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

static void print_name(FILE *out, const char *name)
{
    /* A spreadsheet may cut at semicolons and tabs too. */
    const char *quote_mark = strpbrk(name, ",;\t\"\r\n") ? "\"" : "";
    fprintf(out, "%s%s", quote_mark, needs_apostrophe(name) ? "'" : "");
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', out);
        fputc(*name, out);
    }
    fputs(quote_mark, out);
}

static void print_entry(FILE *out, const struct matrix *m, int64_t index)
{
    print_real(out, matrix_get(m, index), m->single);
    if (m->is_complex) {
        const double imaginary = matrix_get(m, index + 1);
        fputc(imaginary < 0 ? '-' : '+', out);
        print_real(out, fabs(imaginary), m->single);
        fputc('j', out);
    }
}

void write_csv(FILE *out, const struct matrix *m)
{
    const bool labelled = m->names && m->rows == m->cols;
    for (int64_t col = 0; labelled && col < m->cols; col++) {
        fputc(',', out);
        print_name(out, m->names[col]);
    }
    if (labelled)
        fputc('\n', out);

    for (int64_t row = 0; row < m->rows && !ferror(out); row++) {
        if (labelled) {
            print_name(out, m->names[row]);
            fputc(',', out);
        }
        for (int64_t col = 0; col < m->cols; col++) {
            print_entry(out, m, matrix_index(m, row, col));
            fputc(col + 1 < m->cols ? ',' : '\n', out);
        }
    }
}
