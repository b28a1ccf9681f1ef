/* Plain loops on integers. */
#include "tests/lib/whole.h"

#include "tests/support/random.h"

#include <stdlib.h>
#include <string.h>

#define TYPES(X)                                                                                   \
    X(FLOAT, float)                                                                                \
    X(DOUBLE, double)                                                                              \
    X(INT8, int8_t)                                                                                \
    X(UINT8, uint8_t)                                                                              \
    X(INT16, int16_t)                                                                              \
    X(UINT16, uint16_t)                                                                            \
    X(INT32, int32_t) X(UINT32, uint32_t) X(INT64, int64_t) X(UINT64, uint64_t) X(BOOL, uint8_t)

int64_t whole_size(starata_type type)
{
#define SIZE(name, c_type) [STARATA_##name] = sizeof(c_type),
    return (const int64_t[]){TYPES(SIZE)}[type];
}

int64_t whole_get(starata_type type, const void *data, int64_t index)
{
#define GET(name, c_type)                                                                          \
    if (type == STARATA_##name)                                                                    \
        return (int64_t)((const c_type *)data)[index];
    TYPES(GET)
    abort();
}

void whole_set(starata_type type, void *data, int64_t index, int64_t x)
{
#define SET(name, c_type)                                                                          \
    if (type == STARATA_##name)                                                                    \
        ((c_type *)data)[index] = (c_type)x;
    TYPES(SET)
}

struct whole whole_draw(starata_type type, starata_layout layout, int64_t rows, int64_t cols,
                        int64_t least, int64_t most, uint64_t *seed)
{
    const bool by_columns = layout == STARATA_COL_MAJOR;
    struct whole a = {type, layout, rows, cols,
                      .ld = (by_columns ? rows : cols) + random_between(seed, 0, 2)};
    a.ld += a.ld == 0;
    const size_t bytes = (size_t)(a.ld * (by_columns ? cols : rows) * whole_size(type)) + 1;
    a.data = memset(malloc(bytes), 0xff, bytes);
    a.entries = calloc((size_t)(rows * cols + 1), sizeof *a.entries);
    for (int64_t i = 0; i < rows * cols; i++) {
        const int64_t kind = random_between(seed, 0, 3);
        a.entries[i] = kind == 0 ? least : kind == 1 ? most : random_between(seed, least, most);
        whole_set(type, a.data,
                  by_columns ? i / rows * a.ld + i % rows : i % rows * a.ld + i / rows,
                  a.entries[i] * (type == STARATA_BOOL ? 1 + i % 255 : 1));
    }
    return a;
}

void whole_free(struct whole a)
{
    free(a.data);
    free(a.entries);
}

int64_t whole_dot(const struct whole *a, int64_t i, int64_t j, int64_t modulus)
{
    const int64_t *x = a->entries + i * a->rows, *y = a->entries + j * a->rows;
    int64_t sum = 0;
    for (int64_t p = 0; p < a->rows; p++)
        sum = modulus ? (sum + x[p] % modulus * (y[p] % modulus)) % modulus : sum + x[p] * y[p];
    return modulus && sum < 0 ? sum + modulus : sum;
}

int64_t whole_differences(const struct whole *a, int64_t modulus, starata_type type, const void *c)
{
    int64_t count = 0;
    for (int64_t j = 0; j < a->cols; j++) {
        for (int64_t i = j; i < a->cols; i++) {
            const int64_t dot = whole_dot(a, i, j, modulus);
            count += whole_get(type, c, i + j * a->cols) != dot;
            count += whole_get(type, c, j + i * a->cols) != dot;
        }
    }
    return count;
}
