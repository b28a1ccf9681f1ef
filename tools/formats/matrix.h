/* A dense matrix in memory, or a view of some of its rows. */
#ifndef STARATA_TOOLS_FORMATS_MATRIX_H
#define STARATA_TOOLS_FORMATS_MATRIX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A boolean counts as 1 unless it is 0. */
enum byte_kind { NO_BYTES, SIGNED_BYTES, UNSIGNED_BYTES, BOOLEANS };

struct matrix {
    int64_t rows, cols;
    bool single;     /* floats, and not doubles */
    bool by_columns; /* Fortran's order, and not C's */
    bool is_complex; /* an entry has two parts, real and imaginary */
    void *data;
    int64_t stride;       /* entries from one row or column to the next; 0 if there is no padding */
    char **names;         /* of the columns, in UTF-8, or NULL */
    enum byte_kind bytes; /* in place of doubles. They can only be read */
};

/* The bytes that the process may use. malloc may promise more, and it is killed on using them. */
size_t memory_size(void);

/* Gives it the library's figure. A program without the library has the machine's memory. */
void set_memory_size(int64_t bytes);

/* Whether `m` fits in memory beside `held` bytes. If not, it says so about `what` of `path`. */
bool matrix_fits(const struct matrix *m, double held, const char *path, const char *what);

/* Gives `m` zeros, to be freed with free(), if it fits. Returns false after a message. */
bool matrix_allocate(struct matrix *m, double held, const char *path, const char *what);

/* A view of `count` rows, from `first` on. */
struct matrix matrix_rows(const struct matrix *m, int64_t first, int64_t count);

/* A view of the transpose, without names. */
struct matrix matrix_transposed(const struct matrix *m);

/* Copies all parts of all entries to doubles, row after row. */
void matrix_unpack(const struct matrix *m, double *out);

static inline int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t matrix_parts(const struct matrix *m)
{
    return m->is_complex ? 2 : 1;
}

static inline size_t matrix_entry_size(const struct matrix *m)
{
    return m->bytes ? 1 : (size_t)matrix_parts(m) * (m->single ? sizeof(float) : sizeof(double));
}

/* In floating point, where no shape can overflow. */
static inline double matrix_bytes(const struct matrix *m)
{
    return (double)m->rows * (double)m->cols * (double)matrix_entry_size(m);
}

static inline int64_t matrix_stride(const struct matrix *m)
{
    return m->stride ? m->stride : larger(m->by_columns ? m->rows : m->cols, 1);
}

/* The position of an entry's real part among the floats or doubles. */
static inline int64_t matrix_index(const struct matrix *m, int64_t row, int64_t col)
{
    const int64_t stride = matrix_stride(m);
    return (m->by_columns ? col * stride + row : row * stride + col) * matrix_parts(m);
}

static inline double matrix_get(const struct matrix *m, int64_t index)
{
    if (m->bytes) {
        const uint8_t x = ((const uint8_t *)m->data)[index];
        return m->bytes == SIGNED_BYTES ? (int8_t)x : m->bytes == BOOLEANS ? x != 0 : x;
    }
    return m->single ? ((const float *)m->data)[index] : ((const double *)m->data)[index];
}

static inline void matrix_set(struct matrix *m, int64_t index, double value)
{
    if (m->single)
        ((float *)m->data)[index] = (float)value;
    else
        ((double *)m->data)[index] = value;
}

/* An entry's real part. */
static inline double matrix_at(const struct matrix *m, int64_t row, int64_t col)
{
    return matrix_get(m, matrix_index(m, row, col));
}

#endif
