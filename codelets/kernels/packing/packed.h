/*
 * How packed operands and accumulators lie in memory. All strides are in bytes.
 *
 * A micro-panel is as many adjacent columns of an operand as a vector has lanes, with one vector
 * for each row. Both operands are packed alike. For our micro-kernels its rows are contiguous, and
 * the cache line before them holds the corrections, if there are any. For the BLAS, each row of all
 * the micro-panels is contiguous.
 *
 * Integers share a lane of 32 bits with those of the next rows: four bytes, or two of 16 bits. A
 * packed row is one such vector, and `depth` counts those.
 *
 * An accumulator is a series of panels of NR columns. A panel holds, for each micro-panel of A in
 * turn, one vector for each of its columns. For the BLAS, NR is 1, which makes it column-major.
 */
#ifndef STARATA_KERNELS_PACKING_PACKED_H
#define STARATA_KERNELS_PACKING_PACKED_H

#include "codelets/kernels/packing/subpanels.h"

enum {
    CACHE_LINE = 64,
    /* Packed rows are padded with zeros to a multiple of this, which every unrolling divides. */
    KR = 12,
};

struct format {
    struct types types;
    int64_t vector; /* bytes */
    bool for_blas;
};

static inline int64_t format_lanes(struct format format)
{
    return format.vector / element_size(format.types.accumulator);
}

/* The packed rows that so many rows of an operand take. */
static inline int64_t packed_depth(struct types types, int64_t rows)
{
    return round_up(is_integer(types.sum) ? divide_up(rows, rows_per_lane(types)) : rows, KR);
}

/* Of Strassen's sums and accumulators: one, or the three of the 3M method. */
static inline int format_subpanels(struct format format)
{
    return subpanel_count(format.types.in, true);
}

struct packed {
    char *data;         /* the first row of the first micro-panel */
    int64_t rs, ps, is; /* to the next row, micro-panel and subpanel */
};

/* Strides are odd numbers of cache lines, so that what is used together lies in different sets. */
static inline struct packed packed_strides(struct format format, int64_t rows, int64_t cols)
{
    const int64_t panels = divide_up(cols, format_lanes(format));
    rows = packed_depth(format.types, rows);
    if (format.for_blas) {
        const int64_t rs = (panels | 1) * format.vector;
        return (struct packed){NULL, rs, format.vector, rows * rs + CACHE_LINE};
    }
    const int64_t ps = rows * format.vector + CACHE_LINE;
    return (struct packed){NULL, format.vector, ps, panels * ps};
}

/* Each subpanel takes `is` bytes of the memory. */
static inline struct packed packed_in(void *memory, struct format format, int64_t rows,
                                      int64_t cols)
{
    struct packed packed = packed_strides(format, rows, cols);
    packed.data = (char *)memory + CACHE_LINE;
    return packed;
}

static inline struct packed packed_from(struct packed p, int64_t subpanel, int64_t panel,
                                        int64_t row)
{
    p.data += subpanel * p.is + panel * p.ps + row * p.rs;
    return p;
}

/* An accumulator's size in micro-panels. A triangle has whole squares along its diagonal. */
struct accumulator {
    struct format format;
    enum shape shape;
    int64_t rows, cols;
};

static inline struct accumulator accumulator_of(struct format format, enum shape shape,
                                                int64_t rows, int64_t cols)
{
    const int64_t lanes = format_lanes(format);
    return (struct accumulator){format, shape, divide_up(rows, lanes), divide_up(cols, lanes)};
}

/* Vectors in one column of each of the first `count` micro-panels. The BLAS needs whole squares. */
static inline int64_t accumulator_heights(const struct accumulator *c, int64_t count)
{
    if (c->format.for_blas)
        return count * (c->rows | 1);
    if (c->shape == SHAPE_FULL)
        return count * c->rows;
    return c->shape == SHAPE_UPPER ? count * (count + 1) / 2
                                   : count * c->rows - count * (count - 1) / 2;
}

/* Where micro-panel `row` starts in the panel whose first column is `col`. */
static inline int64_t accumulator_offset(const struct accumulator *c, int64_t nr, int64_t row,
                                         int64_t col)
{
    const int64_t lanes = format_lanes(c->format), panel = col / lanes;
    const int64_t before = accumulator_heights(c, panel);
    const int64_t height = accumulator_heights(c, panel + 1) - before;
    const int64_t top = c->format.for_blas ? 0 : shape_top(c->shape, panel);
    return (before * lanes + (col - panel * lanes) * height + (row - top) * nr) * c->format.vector;
}

/* It is read KR vectors at a time, so up to that many past its last. */
static inline int64_t accumulator_bytes(const struct accumulator *c)
{
    const int64_t vectors = accumulator_heights(c, c->cols) * format_lanes(c->format) + KR;
    return (divide_up(vectors * c->format.vector, CACHE_LINE) | 1) * CACHE_LINE;
}

#endif
