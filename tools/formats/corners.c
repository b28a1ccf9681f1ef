/* Shows a large matrix to a person: its corners, in aligned columns, to a few digits. */
#include "tools/formats/formats.h"

#include <inttypes.h>
#include <math.h>

/* Entries at each end of a real row, and characters of a name: a line of under 100 columns. */
enum { EDGE = 3, DIGITS = 4, LONGEST_NAME = 11, CELL_SIZE = 4 * LONGEST_NAME + 1 };

/* In place of a row's or column's number. */
enum { LABELS = -1, GAP = -2 };

static bool starts_character(char byte)
{
    return (byte & 0xC0) != 0x80;
}

static int count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += starts_character(*text);
    return count;
}

/* A name's control characters would break the rows, or command the terminal. */
static void format_name(char cell[CELL_SIZE], const char *name)
{
    const bool is_long = count_characters(name) > LONGEST_NAME;
    int left = is_long ? LONGEST_NAME - 1 : LONGEST_NAME;
    for (; *name && (left -= starts_character(*name)) >= 0; name++)
        *cell++ = (char)((unsigned char)*name < ' ' || *name == 0x7F ? ' ' : *name);
    sprintf(cell, "%s", is_long ? "~" : "");
}

/* printf would show a NaN's sign, which means nothing. */
static double shown(double value)
{
    return isnan(value) ? NAN : value;
}

static void format_cell(char cell[CELL_SIZE], const struct matrix *m, int64_t row, int64_t col)
{
    const int64_t variable = larger(row, col);
    if (row == GAP || col == GAP)
        sprintf(cell, "...");
    else if (variable == LABELS)
        *cell = '\0';
    else if (smaller(row, col) == LABELS && m->names)
        format_name(cell, m->names[variable]);
    else if (smaller(row, col) == LABELS)
        sprintf(cell, "[%" PRId64 "]", variable + 1);
    else if (m->is_complex)
        sprintf(cell, "%.*g%+.*gj", DIGITS, shown(matrix_at(m, row, col)), DIGITS,
                shown(matrix_get(m, matrix_index(m, row, col) + 1)));
    else
        sprintf(cell, "%.*g", DIGITS, shown(matrix_at(m, row, col)));
}

void write_corners(FILE *out, const struct matrix *m)
{
    const int edge = m->is_complex ? EDGE - 1 : EDGE, count = 2 * edge + 2;
    int64_t places[2 * EDGE + 2] = {LABELS};
    for (int i = 0; i < edge; i++) {
        places[1 + i] = i;
        places[count - 1 - i] = m->cols - 1 - i;
    }
    places[1 + edge] = GAP;

    char cells[2 * EDGE + 2][2 * EDGE + 2][CELL_SIZE];
    int widths[2 * EDGE + 2] = {0};
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            format_cell(cells[i][j], m, places[i], places[j]);
            widths[j] = (int)larger(widths[j], count_characters(cells[i][j]));
        }
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            fprintf(out, "%*s%s%s", widths[j] - count_characters(cells[i][j]), "", cells[i][j],
                    j + 1 < count ? "  " : "\n");
    fprintf(out,
            "The corners of %" PRId64 " x %" PRId64 ", to %d digits. -o FILE saves all, and -o - "
            "prints all.\n",
            m->rows, m->cols, DIGITS);
}
