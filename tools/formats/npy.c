/* NumPy's .npy files: the data that follows the header. */
#include "tools/formats/formats.h"
#include "tools/formats/npy_header.h"

#include <string.h>

static uint64_t load_bits(const unsigned char *bytes, struct npy_type type)
{
    const unsigned char top = bytes[type.big_endian ? 0 : type.size - 1];
    uint64_t bits = type.kind == 'i' && top >= 0x80 ? UINT64_MAX : 0; /* extends the sign */
    for (size_t i = 0; i < type.size; i++)
        bits = bits << 8 | bytes[type.big_endian ? i : type.size - 1 - i];
    return bits;
}

static void store_entry(struct matrix *m, size_t i, uint64_t bits, char kind)
{
    double *doubles = m->data;
    if (m->single)
        memcpy((float *)m->data + i, &(uint32_t){(uint32_t)bits}, sizeof(float));
    else if (kind == 'f')
        memcpy(doubles + i, &bits, sizeof(double));
    else if (kind == 'i')
        doubles[i] = (double)(int64_t)bits;
    else
        doubles[i] = kind == 'b' ? bits != 0 : (double)bits;
}

bool read_npy(struct source *in, struct matrix *m)
{
    struct npy_type type = {0};
    if (!read_npy_header(in, &type, m) || !matrix_allocate(m, 0, in->path, "the matrix"))
        return false;

    const size_t count = (size_t)m->rows * (size_t)m->cols, size = count * type.size;
    const size_t found = fread(m->data, 1, size, in->file);
    if (found < size)
        return refuse(in, 0, "the file ends after %zu of its %zu bytes of data", found, size);
    if (getc(in->file) != EOF || ferror(in->file))
        return refuse(in, 0, "more follows the %zu bytes of data; the file must hold one array",
                      size);

    /* Backwards, so that an entry widens only over entries that are already converted. */
    if (type.kind != 'f' || type.big_endian != HOST_IS_BIG_ENDIAN)
        for (size_t i = count; i-- > 0;)
            store_entry(m, i, load_bits((unsigned char *)m->data + i * type.size, type), type.kind);
    return true;
}

void write_npy(FILE *out, const struct matrix *m)
{
    write_npy_header(out, m);
    fwrite(m->data, 1, matrix_size(m), out);
}
