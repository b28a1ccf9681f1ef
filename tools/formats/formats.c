/* Picks a file's format, and runs its reader. */
#include "tools/formats/formats.h"

#include "tools/command.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct format formats[] = {
    {".npy", read_npy, write_npy},
    {".mtx", read_mtx, write_mtx},
    {".csv", read_csv, write_csv},
};

const struct format *format_of(const char *path)
{
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof formats / sizeof *formats; i++)
        if (strcasecmp(extension, formats[i].extension) == 0)
            return &formats[i];
    complain("the format of '%s' is not known; the name must end in .npy, .mtx or .csv", path);
    return NULL;
}

static bool read_source(struct source *in, struct matrix *m)
{
    const struct format *format = format_of(in->path);
    if (!format || !format->read(in, m))
        return false;
    return m->cols > 0 || refuse(in, 0, "the matrix has no columns; it needs at least one");
}

bool read_matrix(const char *path, struct matrix *m)
{
    struct source in;
    *m = (struct matrix){0};
    const bool ok = source_open(&in, path) && read_source(&in, m);
    source_close(&in);
    if (!ok) {
        free(m->data);
        m->data = NULL;
    }
    return ok;
}
