/* Matrix Market files: a banner, a line of sizes, and an entry to a line. */
#include "tools/formats/formats.h"
#include "tools/formats/number.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* The banner's words, in the order in which read_banner lists them. */
enum storage { ARRAY, COORDINATE };
enum field { REAL, INTEGER, PATTERN };
enum symmetry { GENERAL, SYMMETRIC, SKEW };

struct reader {
    struct source *in;
    struct matrix *m;
    int storage, field, symmetry;
    int64_t entries;   /* that the file must hold */
    int side;          /* of the diagonal where the entries lie: 1 below, -1 above, 0 none yet */
    char *word, *rest; /* of the current line */
};

/* ---- Words ---- */

static int64_t column_of_word(const struct reader *r)
{
    return r->word - r->in->text + 1;
}

static bool refuse_word(struct reader *r, const char *fault)
{
    return refuse(r->in, column_of_word(r), "%s %s", quote(r->word).text, fault);
}

/* Moves to the next line that is not a comment. */
static bool next_line(struct reader *r)
{
    while (source_next_line(r->in)) {
        r->rest = r->in->text + strspn(r->in->text, " \t");
        if (*r->rest != '%')
            return true;
    }
    return false;
}

static bool cut_word(struct reader *r)
{
    r->word = r->rest + strspn(r->rest, " \t");
    r->rest = r->word + strcspn(r->word, " \t");
    if (*r->rest)
        *r->rest++ = '\0';
    return *r->word != '\0';
}

static bool take_word(struct reader *r, const char *what)
{
    return cut_word(r) || refuse(r->in, column_of_word(r), "the line ends; %s must follow", what);
}

static bool take_end(struct reader *r)
{
    return !cut_word(r) || refuse_word(r, "is one item too many; the line must end before it");
}

/* `choices` ends in NULL, and `listed` names them in a message. */
static bool take_choice(struct reader *r, const char *const *choices, const char *listed,
                        int *choice)
{
    if (!take_word(r, listed))
        return false;
    for (*choice = 0; choices[*choice]; ++*choice)
        if (strcasecmp(r->word, choices[*choice]) == 0)
            return true;
    return refuse(r->in, column_of_word(r), "%s is not supported; it must be %s",
                  quote(r->word).text, listed);
}

static bool take_count(struct reader *r, const char *what, int64_t least, int64_t most,
                       int64_t *count)
{
    if (!take_word(r, what))
        return false;
    if (parse_count(r->word, count) && *count >= least && *count <= most)
        return true;
    return refuse(r->in, column_of_word(r),
                  "%s is %s; it must be a whole number from %" PRId64 " to %" PRId64, what,
                  quote(r->word).text, least, most);
}

static bool take_value(struct reader *r, double *value)
{
    if (!take_word(r, "the value"))
        return false;
    const char *fault = parse_real(r->word, value);
    if (fault)
        return refuse_word(r, fault);
    if (r->field == INTEGER && r->word[strspn(r->word, "+-0123456789")])
        return refuse_word(r, "is not an integer; for such values the banner must say real");
    return true;
}

/* ---- The header ---- */

static bool read_banner(struct reader *r)
{
    static const char *const objects[] = {"matrix", NULL};
    static const char *const storages[] = {"array", "coordinate", NULL};
    static const char *const fields[] = {"real", "integer", "pattern", NULL};
    static const char *const symmetries[] = {"general", "symmetric", "skew-symmetric", NULL};

    if (!source_next_line(r->in))
        return refuse(r->in, 0, "the file holds only blank lines");
    r->rest = r->in->text;
    if (!cut_word(r) || strcasecmp(r->word, "%%MatrixMarket") != 0)
        return refuse_word(r, "is not a banner; the file must start with a line such as "
                              "%%MatrixMarket matrix array real general");
    int object = 0;
    if (!take_choice(r, objects, "matrix", &object) ||
        !take_choice(r, storages, "array or coordinate", &r->storage) ||
        !take_choice(r, fields, "real, integer or pattern", &r->field) ||
        !take_choice(r, symmetries, "general, symmetric or skew-symmetric", &r->symmetry))
        return false;
    if (r->field == PATTERN && (r->storage == ARRAY || r->symmetry == SKEW))
        return refuse(r->in, 0, "a pattern must be coordinate, and general or symmetric");
    return take_end(r);
}

/* An array holds a column from this row down. */
static int64_t first_row(const struct reader *r, int64_t col)
{
    return r->symmetry == GENERAL ? 0 : col + (r->symmetry == SKEW);
}

static bool read_sizes(struct reader *r)
{
    struct matrix *m = r->m;
    if (!next_line(r))
        return refuse(r->in, 0, "the file ends; a line of sizes must follow the banner");
    if (!take_count(r, "the number of rows", 0, INT64_MAX, &m->rows) ||
        !take_count(r, "the number of columns", 0, INT64_MAX, &m->cols) ||
        (r->storage == COORDINATE &&
         !take_count(r, "the number of entries", 0, INT64_MAX, &r->entries)) ||
        !take_end(r))
        return false;
    if (r->symmetry != GENERAL && m->rows != m->cols)
        return refuse(r->in, 0, "the size is %" PRId64 " x %" PRId64 "; a symmetry needs a square",
                      m->rows, m->cols);

    m->by_columns = true;
    if (!matrix_allocate(m, 0, r->in->path, "the matrix"))
        return false;
    if (r->storage == ARRAY) {
        const int64_t edge = m->rows - first_row(r, 0);
        r->entries = r->symmetry == GENERAL ? m->rows * m->cols : edge * (edge + 1) / 2;
    }
    return true;
}

/* ---- The entries ---- */

static void store(struct reader *r, int64_t row, int64_t col, double value)
{
    double *a = r->m->data;
    a[col * r->m->rows + row] = value;
    if (r->symmetry != GENERAL && row != col)
        a[row * r->m->rows + col] = r->symmetry == SKEW ? -value : value;
}

/* Entries on both sides of the diagonal may be halves of a sum or each other's copies. */
static bool check_side(struct reader *r, int64_t row, int64_t col, double value)
{
    const int side = (row > col) - (row < col);
    if (r->symmetry == SKEW && side == 0 && value != 0)
        return refuse_word(r, "is on the diagonal of a skew-symmetric matrix, which must be 0");
    if (r->symmetry != GENERAL && side * r->side < 0)
        return refuse(r->in, 0,
                      "entry (%" PRId64 ", %" PRId64 ") is across the diagonal from earlier ones; "
                      "give one triangle only, or say general in the banner",
                      row, col);
    if (side)
        r->side = side;
    return true;
}

static bool read_coordinate_entry(struct reader *r)
{
    int64_t row = 0, col = 0;
    double value = 1;
    if (!take_count(r, "the row", 1, r->m->rows, &row) ||
        !take_count(r, "the column", 1, r->m->cols, &col) ||
        (r->field != PATTERN && !take_value(r, &value)) || !check_side(r, row, col, value))
        return false;

    const double earlier = matrix_at(r->m, row - 1, col - 1);
    if (isfinite(earlier) && isfinite(value) && isinf(earlier + value))
        return refuse_word(r, "overflows when added to this entry's earlier value");
    store(r, row - 1, col - 1, earlier + value);
    return true;
}

/* Reads the entry at (*row, *col), and moves on to the next. */
static bool read_array_entry(struct reader *r, int64_t *row, int64_t *col)
{
    double value = 0;
    if (!take_value(r, &value))
        return false;
    store(r, *row, *col, value);
    if (++*row == r->m->rows)
        *row = first_row(r, ++*col);
    return true;
}

static bool read_entries(struct reader *r)
{
    int64_t row = first_row(r, 0), col = 0;
    for (int64_t done = 0; done < r->entries; done++) {
        if (!next_line(r))
            return refuse(r->in, 0, "the file ends after %" PRId64 " of its %" PRId64 " entries",
                          done, r->entries);
        if (!(r->storage == ARRAY ? read_array_entry(r, &row, &col) : read_coordinate_entry(r)) ||
            !take_end(r))
            return false;
    }
    if (next_line(r))
        return refuse(r->in, 0, "%s follows the last entry; the header announces %" PRId64,
                      quote(r->rest).text, r->entries);
    return !r->in->failed;
}

bool read_mtx(struct source *in, struct matrix *m)
{
    struct reader r = {.in = in, .m = m};
    return read_banner(&r) && read_sizes(&r) && read_entries(&r);
}

void write_mtx(FILE *out, const struct matrix *m)
{
    fputs("%%MatrixMarket matrix array real general\n", out);
    fprintf(out, "%" PRId64 " %" PRId64 "\n", m->rows, m->cols);
    for (int64_t col = 0; col < m->cols && !ferror(out); col++)
        for (int64_t row = 0; row < m->rows; row++) {
            print_real(out, matrix_at(m, row, col), m->single);
            fputc('\n', out);
        }
}
