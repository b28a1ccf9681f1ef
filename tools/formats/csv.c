/* Comma-separated numbers, a row to a line. */
#include "tools/formats/formats.h"
#include "tools/formats/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1024 };

/* The cells read so far, row after row. */
struct cells {
    double *values;
    size_t count, capacity;
};

static bool append(struct source *in, struct cells *cells, double value)
{
    if (cells->count == cells->capacity) {
        const size_t most = memory_size() / sizeof(double);
        const size_t wanted = cells->capacity ? 2 * cells->capacity : FIRST_CAPACITY;
        const size_t capacity = wanted < most ? wanted : most;
        double *values =
            capacity > cells->count ? realloc(cells->values, capacity * sizeof(double)) : NULL;
        if (!values)
            return refuse(in, 0, "memory ran out after %zu numbers", cells->count);
        cells->values = values;
        cells->capacity = capacity;
    }
    cells->values[cells->count++] = value;
    return true;
}

/* Spaces only: a tab may be a separator, and trimming it would hide an empty cell. */
static char *trim(char *begin, char *end)
{
    while (begin < end && *begin == ' ')
        begin++;
    while (end > begin && end[-1] == ' ')
        end--;
    *end = '\0';
    return begin;
}

/* Cuts the first cell off *rest, which becomes NULL after the line's last cell. */
static char *cut_cell(char **rest)
{
    char *begin = *rest, *end = begin;
    for (bool in_quotes = false; *end && (in_quotes || *end != ','); end++)
        in_quotes ^= *end == '"';
    *rest = *end ? end + 1 : NULL;

    char *cell = trim(begin, end);
    const size_t length = strlen(cell);
    if (length >= 2 && cell[0] == '"' && cell[length - 1] == '"')
        return trim(cell + 1, cell + length - 1);
    return cell;
}

/* The likely reason why a cell is not a number, where there is one. */
static const char *advice_for(const char *cell, bool first_row)
{
    if (strchr(cell, '"'))
        return "quotes must be a pair round one whole number";
    if (first_row && (isalpha((unsigned char)*cell) || *cell == '#'))
        return "every cell must hold one, so fill in missing values and remove any header";
    if (strpbrk(cell, ";\t| "))
        return "cells must be separated by commas, and decimals marked by a point";
    if (strchr(cell, ','))
        return "mark decimals by a point, and leave out thousands separators";
    for (; *cell; cell++)
        if (!isascii((unsigned char)*cell))
            return "its digits, signs and spaces must be plain ASCII";
    return NULL;
}

static bool read_row(struct source *in, struct cells *cells, bool first_row)
{
    int64_t column = 1;
    for (char *rest = in->text; rest; column++) {
        const char *cell = cut_cell(&rest);
        if (!*cell)
            return refuse(in, column, "the cell is empty; every cell must hold a number");

        double value = 0;
        const char *fault = parse_real(cell, &value);
        const char *advice = fault ? advice_for(cell, first_row) : NULL;
        if (advice)
            return refuse(in, column, "%s is not a number; %s", quote(cell).text, advice);
        if (fault)
            return refuse(in, column, "%s %s", quote(cell).text, fault);
        if (!append(in, cells, value))
            return false;
    }
    return true;
}

static bool read_rows(struct source *in, struct cells *cells, struct matrix *m)
{
    for (; source_next_line(in); m->rows++) {
        if (!read_row(in, cells, m->rows == 0))
            return false;
        const int64_t width = (int64_t)cells->count - m->rows * m->cols;
        if (m->rows == 0)
            m->cols = width;
        if (width != m->cols)
            return refuse(in, (width < m->cols ? width : m->cols) + 1,
                          "the row ends at column %" PRId64 "; it must end at column %" PRId64
                          ", as the first row does",
                          width, m->cols);
    }
    return m->rows > 0 ? !in->failed : refuse(in, 0, "the file holds only blank lines");
}

bool read_csv(struct source *in, struct matrix *m)
{
    struct cells cells = {0};
    const bool ok = read_rows(in, &cells, m);
    m->data = cells.values;
    return ok;
}

void write_csv(FILE *out, const struct matrix *m)
{
    for (int64_t row = 0; row < m->rows && !ferror(out); row++)
        for (int64_t col = 0; col < m->cols; col++) {
            print_real(out, matrix_at(m, row, col), m->single);
            fputc(col + 1 < m->cols ? ',' : '\n', out);
        }
}
