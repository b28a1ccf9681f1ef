/* The types of a .npy file's entries, and their conversion. */
#ifndef STARATA_TOOLS_FORMATS_NPY_TYPE_H
#define STARATA_TOOLS_FORMATS_NPY_TYPE_H

#include "tools/formats/matrix.h"

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

struct npy_type {
    size_t size; /* in bytes, of a real number or of one part of a complex one */
    bool is_complex;
    bool single;  /* it converts to floats, and not to doubles */
    bool native;  /* it needs no conversion */
    bool swapped; /* its byte order is not this machine's */
    bool (*widen)(const char *bytes, size_t count, double *out); /* NULL for floats and doubles */
    enum byte_kind bytes;
};

/* Looks up a name such as "<f8". */
bool find_npy_type(const char *name, struct npy_type *type);

/* From now on it converts bytes to themselves. */
static inline void keep_bytes(struct npy_type *type)
{
    type->native = true;
    type->widen = NULL;
}

/* Converts `count` entries, and may change `bytes`. Returns false if one is beyond a double. */
bool convert_entries(const struct npy_type *type, char *bytes, size_t count, void *out);

static inline size_t npy_entry_size(const struct npy_type *type)
{
    return type->is_complex ? 2 * type->size : type->size;
}

#endif
