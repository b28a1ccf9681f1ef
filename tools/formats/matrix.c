/* Allocates matrices, refusing those that cannot fit in memory. */
#include "tools/formats/matrix.h"

#include "tools/command.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

size_t memory_size(void)
{
    const double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return bytes > 0 && bytes < (double)PTRDIFF_MAX ? (size_t)bytes : PTRDIFF_MAX;
}

bool matrix_allocate(struct matrix *m, size_t held, const char *path, const char *what)
{
    /* In floating point, where no shape can overflow. */
    const double bytes = (double)m->rows * (double)m->cols * (double)matrix_entry_size(m);
    const double room = (double)memory_size() - (double)held;
    if (bytes > room) {
        complain("%s: %s is %" PRId64 " x %" PRId64 " and needs %.3g GB of memory, but this machine"
                 " has room for %.3g GB",
                 path, what, m->rows, m->cols, bytes / 1e9, room / 1e9);
        return false;
    }
    m->data = calloc(bytes > 0 ? matrix_size(m) : 1, 1);
    if (!m->data)
        complain("%s: %s is %" PRId64 " x %" PRId64 ", and its %.3g GB of memory were refused",
                 path, what, m->rows, m->cols, bytes / 1e9);
    return m->data != NULL;
}
