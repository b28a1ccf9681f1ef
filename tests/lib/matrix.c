/* Maps the tests' matrices, and reads and writes their entries. */
#include "tests/lib/matrix.h"

#include <check.h>
#include <float.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Sentinels on each side of a line: more than a micro-tile can overrun. */
enum { MARGIN = 64 };

const struct format formats[PRECISIONS] = {
    [DOUBLE] = {sizeof(double), DBL_EPSILON / 2, DBL_TRUE_MIN, DBL_MAX, DBL_MAX_EXP},
    [SINGLE] = {sizeof(float), FLT_EPSILON / 2, FLT_TRUE_MIN, FLT_MAX, FLT_MAX_EXP},
};

static double complex load(const struct matrix *matrix, int64_t index)
{
    if (matrix->is_complex)
        return matrix->precision == SINGLE ? ((const float complex *)matrix->data)[index]
                                           : ((const double complex *)matrix->data)[index];
    return matrix->precision == SINGLE ? ((const float *)matrix->data)[index]
                                       : ((const double *)matrix->data)[index];
}

static void store(const struct matrix *matrix, int64_t index, double complex value)
{
    if (matrix->is_complex && matrix->precision == SINGLE)
        ((float complex *)matrix->data)[index] = (float complex)value;
    else if (matrix->is_complex)
        ((double complex *)matrix->data)[index] = value;
    else if (matrix->precision == SINGLE)
        ((float *)matrix->data)[index] = (float)creal(value);
    else
        ((double *)matrix->data)[index] = creal(value);
}

size_t matrix_element_size(const struct matrix *matrix)
{
    return formats[matrix->precision].bytes * (matrix->is_complex ? 2 : 1);
}

static int64_t index_of(const struct matrix *matrix, int64_t row, int64_t col)
{
    return matrix->row_major ? row * matrix->ld + col : col * matrix->ld + row;
}

/* The elements from the first entry to the last. */
static int64_t span(const struct matrix *matrix)
{
    if (matrix->rows == 0 || matrix->cols == 0)
        return 0;
    return index_of(matrix, matrix->rows - 1, matrix->cols - 1) + 1;
}

/* Counts the elements near either end of [begin, end) that differ from the sentinel, or sets them.
 */
static int64_t visit_gap(const struct matrix *matrix, int64_t begin, int64_t end, bool set)
{
    int64_t changed = 0;
    for (int64_t at = begin; at < end; at++) {
        if (at == begin + MARGIN && at < end - MARGIN)
            at = end - MARGIN;
        if (set)
            store(matrix, at, matrix->sentinel);
        changed += load(matrix, at) != matrix->sentinel;
    }
    return changed;
}

static int64_t visit_padding(const struct matrix *matrix, bool set)
{
    const int64_t end = span(matrix);
    int64_t changed = visit_gap(matrix, -MARGIN, 0, set);
    for (int64_t line = matrix->ld; line < end; line += matrix->ld)
        changed += visit_gap(matrix, line - matrix->pad, line, set);
    return changed + visit_gap(matrix, end, end + matrix->slack, set);
}

void matrix_map(struct matrix *matrix)
{
    const size_t page = (size_t)getpagesize();
    const size_t element = matrix_element_size(matrix);
    const int64_t line = matrix->row_major ? matrix->cols : matrix->rows;
    matrix->ld = (line > 0 ? line : 1) + matrix->pad;

    const size_t bytes = (size_t)(span(matrix) + matrix->slack) * element;
    matrix->usable_bytes = (bytes + MARGIN * element + page - 1) / page * page;
    matrix->mapping = mmap(NULL, matrix->usable_bytes + page, PROT_NONE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (matrix->mapping == MAP_FAILED)
        ck_abort_msg("cannot map %zu bytes", matrix->usable_bytes);
    matrix->data = matrix->mapping + matrix->usable_bytes - bytes;
    matrix_protect(matrix, PROT_READ | PROT_WRITE);
    visit_padding(matrix, true);
}

void matrix_unmap(const struct matrix *matrix)
{
    munmap(matrix->mapping, matrix->usable_bytes + (size_t)getpagesize());
}

void matrix_protect(const struct matrix *matrix, int protection)
{
    if (mprotect(matrix->mapping, matrix->usable_bytes, protection) != 0)
        ck_abort_msg("cannot protect %zu bytes", matrix->usable_bytes);
}

void *matrix_at(const struct matrix *matrix, int64_t row, int64_t col)
{
    const size_t index = (size_t)index_of(matrix, row, col);
    return (char *)matrix->data + index * matrix_element_size(matrix);
}

double complex matrix_entry(const struct matrix *matrix, int64_t row, int64_t col)
{
    return load(matrix, index_of(matrix, row, col));
}

double matrix_get(const struct matrix *matrix, int64_t row, int64_t col)
{
    return creal(matrix_entry(matrix, row, col));
}

void matrix_set(const struct matrix *matrix, int64_t row, int64_t col, double complex value)
{
    store(matrix, index_of(matrix, row, col), value);
}

void matrix_fill(const struct matrix *matrix, double complex value)
{
    for (int64_t col = 0; col < matrix->cols; col++)
        for (int64_t row = 0; row < matrix->rows; row++)
            matrix_set(matrix, row, col, value);
}

void matrix_scale_column(const struct matrix *matrix, int64_t col, double factor)
{
    for (int64_t row = 0; row < matrix->rows; row++)
        matrix_set(matrix, row, col, factor * matrix_entry(matrix, row, col));
}

double *matrix_copy(const struct matrix *matrix)
{
    const int64_t entries = matrix->rows * matrix->cols;
    double *copy = calloc(2 * (size_t)entries + 1, sizeof *copy);
    if (!copy)
        abort();
    for (int64_t col = 0; col < matrix->cols; col++) {
        for (int64_t row = 0; row < matrix->rows; row++) {
            const double complex z = matrix_entry(matrix, row, col);
            copy[col * matrix->rows + row] = creal(z);
            if (matrix->is_complex)
                copy[entries + col * matrix->rows + row] = cimag(z);
        }
    }
    return copy;
}

bool matrix_padding_is_intact(const struct matrix *matrix)
{
    return visit_padding(matrix, false) == 0;
}
