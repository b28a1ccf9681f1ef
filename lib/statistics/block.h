/* Rows with their weights, and single numbers of a view of either precision. */
#ifndef STARATA_LIB_STATISTICS_BLOCK_H
#define STARATA_LIB_STATISTICS_BLOCK_H

#include "codelets/kernels/matrix/view.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct rows {
    struct view a;
    const double *weights; /* one for each row, or NULL */
    struct range range;    /* of bytes that are to be multiplied */
};

/* At most `count` of them, from `first` on. */
static inline struct rows rows_from(struct rows r, int64_t first, int64_t count)
{
    return (struct rows){view_window(r.a, first, 0, count, r.a.cols),
                         r.weights && first < r.a.rows ? r.weights + first : NULL, r.range};
}

/* The real numbers in a row. */
static inline int64_t view_width(struct view v)
{
    return v.cols * element_reals(v.precision);
}

static inline bool is_single(enum precision precision)
{
    return real_precision(precision) == PRECISION_SINGLE;
}

static inline enum precision in_double(enum precision precision)
{
    return is_complex(precision) ? PRECISION_COMPLEX_DOUBLE : PRECISION_DOUBLE;
}

/* The position of an entry's real part among the floats or doubles. */
static inline int64_t real_index(const struct view *v, int64_t row, int64_t col)
{
    return (row * v->rs + col * v->cs) * element_reals(v->precision);
}

static inline double real_get(const struct view *v, int64_t index)
{
    return is_single(v->precision) ? ((const float *)v->data)[index]
                                   : ((const double *)v->data)[index];
}

static inline void real_set(const struct view *v, int64_t index, double value)
{
    if (is_single(v->precision))
        ((float *)v->data)[index] = (float)value;
    else
        ((double *)v->data)[index] = value;
}

/* They save most of the page faults, and of the TLB misses while mirroring. */
static inline void ask_for_huge_pages(void *data, int64_t bytes)
{
    const uintptr_t lead = (uintptr_t)data % (uintptr_t)sysconf(_SC_PAGESIZE);
    if (bytes >= 2 << 20)
        madvise((char *)data - lead, lead + (size_t)bytes, MADV_HUGEPAGE);
}

/* Memory that grows as it is needed. All zeros is none yet. */
struct room {
    void *data;
    int64_t bytes;
};

/* What it held is lost if it has to grow. */
static inline bool room_reserve(struct room *room, int64_t count, int64_t size)
{
    if (room->data && count <= room->bytes / size)
        return true;
    free(room->data);
    room->data = calloc((size_t)max64(count, 1), (size_t)size);
    room->bytes = room->data ? count * size : 0;
    return room->data;
}

#endif
