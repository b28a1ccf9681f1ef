/* Matrix Market files: a banner, a line of sizes, and an entry to a line. */
#include "tools/formats/decimal.h"
#include "tools/formats/formats.h"
#include "tools/formats/number.h"
#include "tools/formats/printer.h"
#include "tools/formats/progress.h"

#include <inttypes.h>
#include <math.h>

/* The banner's words, in the order in which read_banner lists them. */
enum storage { ARRAY, COORDINATE };
enum field { REAL, INTEGER, PATTERN, COMPLEX, DOUBLE, UNSIGNED_INTEGER };
enum symmetry { GENERAL, SYMMETRIC, SKEW, HERMITIAN };

/* Entries. A column is written from rows that lie far apart, which the processor cannot foresee. */
enum { PREFETCH_DISTANCE = 8 };

struct market {
    struct source *in;
    const struct picks *picks;
    struct matrix *m; /* of the picked columns */
    int storage, field, symmetry;
    int64_t rows, cols;
    int64_t entries;  /* that the file must hold */
    int side;         /* of the diagonal where the entries lie: 1 below, -1 above, 0 none yet */
    struct span word; /* of the current line */
};

struct value {
    double part[2];
};

/* ---- Words ---- */

static int64_t column_of_word(const struct market *r)
{
    return r->word.begin - r->in->text.begin + 1;
}

static bool refuse_word(struct market *r, const char *fault)
{
    return refuse(r->in, column_of_word(r), "%s %s", quote(r->word).text, fault);
}

/* Moves to the next line that is not blank and, unless the banner is wanted, not a comment. */
static bool next_line(struct market *r, bool banner)
{
    while (source_next_line(r->in)) {
        const struct span line = span_trimmed(r->in->text);
        r->word = (struct span){line.begin, line.begin};
        if (line.begin < line.end && (banner || *line.begin != '%'))
            return true;
    }
    return false;
}

static bool cut_word(struct market *r)
{
    const char *at = r->word.end, *end = r->in->text.end;
    while (at < end && is_blank(*at))
        at++;
    r->word.begin = at;
    while (at < end && !is_blank(*at))
        at++;
    r->word.end = at;
    return r->word.begin < at;
}

static bool take_word(struct market *r, const char *what)
{
    return cut_word(r) || refuse(r->in, column_of_word(r), "the line ends; %s must follow", what);
}

static bool take_end(struct market *r)
{
    return !cut_word(r) || refuse_word(r, "is one item too many; the line must end before it");
}

/* `choices` ends in NULL, and `listed` names them in a message. */
static bool take_choice(struct market *r, const char *const *choices, const char *listed,
                        int *choice)
{
    if (!take_word(r, listed))
        return false;
    for (*choice = 0; choices[*choice]; ++*choice)
        if (span_is(r->word, choices[*choice]))
            return true;
    return refuse(r->in, column_of_word(r), "%s is not supported; it must be %s",
                  quote(r->word).text, listed);
}

static bool take_count(struct market *r, const char *what, int64_t least, int64_t most,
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

/* One pass finds both the end and the value of nearly every number. */
static bool take_plain_number(struct market *r, double *number)
{
    const struct span rest = span_trimmed((struct span){r->word.end, r->in->text.end});
    const char *end = rest.begin < rest.end ? scan_decimal(rest, '.', number) : NULL;
    if (!end || (end < rest.end && !is_blank(*end)))
        return false;
    r->word = (struct span){rest.begin, end};
    return true;
}

static bool take_number(struct market *r, const char *what, double *number)
{
    if (r->field != INTEGER && take_plain_number(r, number))
        return true;
    if (!take_word(r, what))
        return false;
    const char *fault = parse_real(r->word, '.', number);
    if (fault == not_a_number)
        fault = "is not a number; numbers look like 12, -0.5, 1e-3, nan or inf";
    if (fault)
        return refuse_word(r, fault);
    if (r->field == INTEGER && strspn(r->word.begin, "+-0123456789") < span_length(r->word))
        return refuse_word(r, "is not an integer; for such values the banner must say real");
    return true;
}

static bool take_value(struct market *r, struct value *value)
{
    *value = (struct value){{1, 0}};
    return r->field == PATTERN ||
           (take_number(r, "the value", &value->part[0]) &&
            (r->field != COMPLEX || take_number(r, "the imaginary part", &value->part[1])));
}

/* ---- The header ---- */

static bool read_banner(struct market *r)
{
    static const char *const objects[] = {"matrix", NULL};
    static const char *const storages[] = {"array", "coordinate", NULL};
    /* The last two are not in the standard. SciPy writes one, and reads both. */
    static const char *const fields[] = {"real",   "integer",          "pattern", "complex",
                                         "double", "unsigned-integer", NULL};
    static const char *const symmetries[] = {"general", "symmetric", "skew-symmetric", "hermitian",
                                             NULL};

    if (!next_line(r, true))
        return refuse(r->in, 0, "the file holds only blank lines");
    if (!cut_word(r) || !span_is(r->word, "%%MatrixMarket"))
        return refuse_word(r, "is not a banner; the file must start with a line such as "
                              "%%MatrixMarket matrix array real general");
    int object = 0;
    if (!take_choice(r, objects, "matrix", &object) ||
        !take_choice(r, storages, "array or coordinate", &r->storage) ||
        !take_choice(r, fields, "real, integer, pattern or complex", &r->field) ||
        !take_choice(r, symmetries, "general, symmetric, skew-symmetric or hermitian",
                     &r->symmetry))
        return false;
    if (r->field > COMPLEX)
        r->field = r->field == DOUBLE ? REAL : INTEGER;
    if (r->field == PATTERN && (r->storage == ARRAY || r->symmetry == SKEW))
        return refuse(r->in, 0, "a pattern must be coordinate, and general or symmetric");
    return take_end(r);
}

/* An array holds a column from this row down. */
static int64_t first_row(const struct market *r, int64_t col)
{
    return r->symmetry == GENERAL ? 0 : col + (r->symmetry == SKEW);
}

static bool read_sizes(struct market *r)
{
    if (!next_line(r, false))
        return refuse(r->in, 0, "the file ends; a line of sizes must follow the banner");
    if (!take_count(r, "the number of rows", 0, INT64_MAX, &r->rows) ||
        !take_count(r, "the number of columns", 0, INT64_MAX, &r->cols) ||
        (r->storage == COORDINATE &&
         !take_count(r, "the number of entries", 0, INT64_MAX, &r->entries)) ||
        !take_end(r))
        return false;
    if (r->symmetry != GENERAL && r->rows != r->cols)
        return refuse(r->in, 0, "the size is %" PRId64 " x %" PRId64 "; a symmetry needs a square",
                      r->rows, r->cols);
    if (r->storage == COORDINATE)
        return true;

    if (__builtin_mul_overflow(r->rows, r->cols, &r->entries))
        return refuse(r->in, 0, "the size %" PRId64 " x %" PRId64 " is larger than any file",
                      r->rows, r->cols);
    if (r->symmetry != GENERAL)
        r->entries = (r->entries - r->rows) / 2 + (r->symmetry == SKEW ? 0 : r->rows);
    return true;
}

static bool open_mtx(struct reader *reader)
{
    struct market *r = reader->state;
    *r = (struct market){.in = &reader->in, .picks = &reader->picks};
    if (!read_banner(r) || !read_sizes(r))
        return false;
    reader->shape =
        (struct matrix){.rows = r->rows, .by_columns = true, .is_complex = r->field == COMPLEX};
    return reader_set_width(reader, r->cols);
}

/* ---- The entries ---- */

static bool add(struct market *r, int64_t row, int64_t col, struct value value)
{
    const int64_t place = place_of(r->picks, col);
    if (place == LEFT_OUT)
        return true;
    double *entry = (double *)r->m->data + matrix_index(r->m, row, place);
    for (int i = 0; i <= r->m->is_complex; i++) {
        const double sum = entry[i] + value.part[i];
        if (isinf(sum) && isfinite(entry[i]) && isfinite(value.part[i]))
            return refuse_word(r, "overflows when added to this entry's earlier value");
        entry[i] = sum;
    }
    return true;
}

/* Adds an entry, and its image across the diagonal. */
static bool store(struct market *r, int64_t row, int64_t col, struct value value)
{
    if (row == col && r->symmetry == SKEW && (value.part[0] != 0 || value.part[1] != 0))
        return refuse_word(r, "is on the diagonal of a skew-symmetric matrix, which must be 0");
    if (row == col && r->symmetry == HERMITIAN && value.part[1] != 0)
        return refuse_word(r, "is on the diagonal of a Hermitian matrix, which must be real");
    const struct value image = {{r->symmetry == SKEW ? -value.part[0] : value.part[0],
                                 r->symmetry == SYMMETRIC ? value.part[1] : -value.part[1]}};
    return add(r, row, col, value) &&
           (r->symmetry == GENERAL || row == col || add(r, col, row, image));
}

/* Entries on both sides of the diagonal may be halves of a sum or each other's copies. */
static bool check_side(struct market *r, int64_t row, int64_t col)
{
    const int side = (row > col) - (row < col);
    if (r->symmetry != GENERAL && side * r->side < 0)
        return refuse(r->in, 0,
                      "entry (%" PRId64 ", %" PRId64 ") is across the diagonal from earlier ones; "
                      "give one triangle only, or say general in the banner",
                      row, col);
    if (side)
        r->side = side;
    return true;
}

static bool read_coordinate_entry(struct market *r)
{
    int64_t row = 0, col = 0;
    struct value value;
    return take_count(r, "the row", 1, r->rows, &row) &&
           take_count(r, "the column", 1, r->cols, &col) && take_value(r, &value) &&
           check_side(r, row, col) && store(r, row - 1, col - 1, value);
}

/* Reads the entry at (*row, *col), and moves on to the next. */
static bool read_array_entry(struct market *r, int64_t *row, int64_t *col)
{
    struct value value;
    if (!take_value(r, &value) || !store(r, *row, *col, value))
        return false;
    if (++*row == r->rows)
        *row = first_row(r, ++*col);
    return true;
}

static bool read_entries(struct market *r)
{
    int64_t row = first_row(r, 0), col = 0;
    for (int64_t done = 0; done < r->entries; done++) {
        if (!next_line(r, false))
            return refuse(r->in, 0, "the file ends after %" PRId64 " of its %" PRId64 " entries",
                          done, r->entries);
        if (!(r->storage == ARRAY ? read_array_entry(r, &row, &col) : read_coordinate_entry(r)) ||
            !take_end(r))
            return false;
    }
    if (next_line(r, false))
        return refuse(r->in, 0, "%s follows the last entry; the header announces %" PRId64,
                      quote(span_trimmed(r->in->text)).text, r->entries);
    return !r->in->failed;
}

/* Entries come in any order, or by columns, so the reader does not stream: this is all rows. */
static bool read_mtx(struct reader *reader, int64_t rows, struct block *block)
{
    struct market *r = reader->state;
    r->m = &block->m;
    return block_reserve(reader, block, rows) && read_entries(r);
}

void write_mtx(FILE *out, const struct matrix *m)
{
    fprintf(out, "%%%%MatrixMarket matrix array %s general\n%" PRId64 " %" PRId64 "\n",
            m->is_complex ? "complex" : "real", m->rows, m->cols);
    struct printer printer = {.out = out};
    const size_t part_size = matrix_entry_size(m) / (size_t)matrix_parts(m);
    for (int64_t col = 0; col < m->cols && !ferror(out); col++) {
        for (int64_t row = 0; row < m->rows; row++) {
            const int64_t ahead = smaller(row + PREFETCH_DISTANCE, m->rows - 1);
            __builtin_prefetch((char *)m->data + (size_t)matrix_index(m, ahead, col) * part_size);
            for (int64_t part = 0; part < matrix_parts(m); part++) {
                print_real(&printer, matrix_get(m, matrix_index(m, row, col) + part), m->single);
                print_char(&printer, part + 1 < matrix_parts(m) ? ' ' : '\n');
            }
        }
        progress_report((double)(col + 1) / (double)m->cols, col + 1);
    }
    printer_flush(&printer);
}

const struct format mtx_format = {".mtx", sizeof(struct market), open_mtx, read_mtx, write_mtx};
