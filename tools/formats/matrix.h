/* A dense matrix in memory, in the precision and the order that its file had. */
#ifndef STARATA_TOOLS_FORMATS_MATRIX_H
#define STARATA_TOOLS_FORMATS_MATRIX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct matrix {
    int64_t rows, cols;
    bool single;     /* floats, and not doubles */
    bool by_columns; /* Fortran's order, and not C's */
    void *data;      /* from malloc, with no padding */
};

/* The machine's memory in bytes. malloc may promise more, and the process is killed on using it. */
size_t memory_size(void);

/*
 * Gives `m` zeros for its shape, if they fit in memory beside `held` bytes. Otherwise it prints a
 * message about `what` of `path`, and returns false.
 */
bool matrix_allocate(struct matrix *m, size_t held, const char *path, const char *what);

static inline size_t matrix_entry_size(const struct matrix *m)
{
    return m->single ? sizeof(float) : sizeof(double);
}

/* Only for a matrix that has been allocated: another's size may overflow. */
static inline size_t matrix_size(const struct matrix *m)
{
    return (size_t)m->rows * (size_t)m->cols * matrix_entry_size(m);
}

static inline double matrix_at(const struct matrix *m, int64_t row, int64_t col)
{
    const int64_t i = m->by_columns ? col * m->rows + row : row * m->cols + col;
    return m->single ? ((const float *)m->data)[i] : ((const double *)m->data)[i];
}

#endif
