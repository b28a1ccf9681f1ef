/* Allocates matrices, refusing those that cannot fit in memory, and makes views of them. */
#include "tools/formats/matrix.h"

#include "tools/command.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static double known_size;

void set_memory_size(int64_t bytes)
{
    known_size = (double)bytes;
}

size_t memory_size(void)
{
    const double bytes = known_size > 0
                             ? known_size
                             : (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return bytes > 0 && bytes < (double)PTRDIFF_MAX ? (size_t)bytes : PTRDIFF_MAX;
}

bool matrix_fits(const struct matrix *m, double held, const char *path, const char *what)
{
    const double room = (double)memory_size() - held;
    if (matrix_bytes(m) <= room)
        return true;
    complain("%s: %s is %" PRId64 " x %" PRId64 " and needs %.3g GB of memory, but this process"
             " has room for %.3g GB",
             path, what, m->rows, m->cols, matrix_bytes(m) / 1e9, room / 1e9);
    return false;
}

bool matrix_allocate(struct matrix *m, double held, const char *path, const char *what)
{
    m->data = NULL;
    if (!matrix_fits(m, held, path, what))
        return false;
    const size_t size = (size_t)matrix_bytes(m);
    m->data = calloc(size ? size : 1, 1);
    if (!m->data)
        complain("%s: %s is %" PRId64 " x %" PRId64 ", and its %.3g GB of memory were refused",
                 path, what, m->rows, m->cols, matrix_bytes(m) / 1e9);
    return m->data != NULL;
}

struct matrix matrix_rows(const struct matrix *m, int64_t first, int64_t count)
{
    struct matrix view = *m;
    view.rows = count;
    view.stride = matrix_stride(m);
    if (count > 0)
        view.data = (char *)m->data +
                    (size_t)(m->by_columns ? first : first * view.stride) * matrix_entry_size(m);
    return view;
}

struct matrix matrix_transposed(const struct matrix *m)
{
    struct matrix view = *m;
    view.rows = m->cols;
    view.cols = m->rows;
    view.by_columns = !m->by_columns;
    view.names = NULL;
    return view;
}

void matrix_unpack(const struct matrix *m, double *out)
{
    const int64_t parts = matrix_parts(m), width = m->cols * parts;
    if (m->by_columns) {
        for (int64_t part = 0; part < width; part++) {
            const int64_t top = matrix_index(m, 0, part >> (parts - 1)) + (part & (parts - 1));
            for (int64_t row = 0; row < m->rows; row++)
                out[row * width + part] = matrix_get(m, top + row * parts);
        }
        return;
    }
    for (int64_t row = 0; row < m->rows; row++, out += width) {
        const int64_t left = matrix_index(m, row, 0);
        if (m->single || m->bytes)
            for (int64_t part = 0; part < width; part++)
                out[part] = matrix_get(m, left + part);
        else
            memcpy(out, (const double *)m->data + left, (size_t)width * sizeof *out);
    }
}
