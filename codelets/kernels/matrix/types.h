/* The types of elements, and those that a product has at each of its stages. */
#ifndef STARATA_KERNELS_MATRIX_TYPES_H
#define STARATA_KERNELS_MATRIX_TYPES_H

#include <stdbool.h>
#include <stdint.h>

/* A complex element is its real part, then its imaginary part. */
enum precision {
    PRECISION_SINGLE,
    PRECISION_DOUBLE,
    PRECISION_COMPLEX_SINGLE,
    PRECISION_COMPLEX_DOUBLE,
    PRECISION_INT8,
    PRECISION_UINT8,
    PRECISION_INT16,
    PRECISION_UINT16,
    PRECISION_INT32,
    PRECISION_UINT32,
    PRECISION_INT64,
    PRECISION_UINT64,
    PRECISION_BOOL, /* a byte, which counts as 1 unless it is 0 */
    PRECISION_COUNT
};

/* X(precision, its type in C), for those of more than a byte and for those of one. */
#define WIDE_INTEGERS(X)                                                                           \
    X(PRECISION_INT16, int16_t)                                                                    \
    X(PRECISION_UINT16, uint16_t)                                                                  \
    X(PRECISION_INT32, int32_t)                                                                    \
    X(PRECISION_UINT32, uint32_t) X(PRECISION_INT64, int64_t) X(PRECISION_UINT64, uint64_t)
#define BYTES(X) X(PRECISION_INT8, int8_t) X(PRECISION_UINT8, uint8_t) X(PRECISION_BOOL, uint8_t)

/* What such an element counts as. */
#define ELEMENT_VALUE(precision, type, x)                                                          \
    ((precision) == PRECISION_BOOL ? (type)((x) != 0) : (type)(x))

#define INTEGER_ELEMENT(precision, type) [precision] = {sizeof(type), 1, precision},

static const struct {
    int bytes, reals;
    enum precision part;
} elements[PRECISION_COUNT] = {
    [PRECISION_SINGLE] = {sizeof(float), 1, PRECISION_SINGLE},
    [PRECISION_DOUBLE] = {sizeof(double), 1, PRECISION_DOUBLE},
    [PRECISION_COMPLEX_SINGLE] = {2 * sizeof(float), 2, PRECISION_SINGLE},
    [PRECISION_COMPLEX_DOUBLE] = {2 * sizeof(double), 2, PRECISION_DOUBLE},
    BYTES(INTEGER_ELEMENT) WIDE_INTEGERS(INTEGER_ELEMENT)};

static inline int64_t element_size(enum precision precision)
{
    return elements[precision].bytes;
}

static inline bool is_complex(enum precision precision)
{
    return elements[precision].reals == 2;
}

static inline bool is_integer(enum precision precision)
{
    return precision >= PRECISION_INT8;
}

static inline bool is_byte(enum precision precision)
{
    return element_size(precision) == 1;
}

static inline int64_t element_reals(enum precision precision)
{
    return is_complex(precision) ? 2 : 1;
}

/* The precision of an element's parts, and of its table of scales. */
static inline enum precision real_precision(enum precision precision)
{
    return elements[precision].part;
}

/* Of a function that is built for floats and for doubles. Either form takes complex views too, and
 * where it says so, integers of its size. */
#define BY_PRECISION(precision, name)                                                              \
    (element_size(real_precision(precision)) == sizeof(float) ? name##_s : name##_d)

/* Bounds on whole numbers. It includes 0, with which operands are padded. */
struct range {
    int32_t least, most;
};

static inline int64_t range_size(struct range range)
{
    return range.most > -(int64_t)range.least ? range.most : -(int64_t)range.least;
}

static inline struct range byte_range(enum precision precision)
{
    return precision == PRECISION_INT8 ? (struct range){INT8_MIN, INT8_MAX}
                                       : (struct range){0, precision == PRECISION_BOOL ? 1 : 255};
}

struct types {
    enum precision in;          /* A and B */
    enum precision sum;         /* their packed forms, which a micro-kernel reads */
    enum precision accumulator; /* what it writes */
    enum precision out;         /* C */
    /* Columns are scaled before they are added. Real types whose sums are exact need not be. */
    bool scales;
    struct range range; /* of the entries, if they are not scaled */
};

/* The rows of a column that one lane of a packed vector holds. */
static inline int64_t rows_per_lane(struct types types)
{
    return types.sum == PRECISION_INT8 ? 4 : types.sum == PRECISION_INT16 ? 2 : 1;
}

/* The most rows whose products an accumulator can add up. */
static inline int64_t most_summed_rows(struct types types)
{
    const int64_t size = range_size(types.range);
    return is_integer(types.accumulator) && size > 0 ? INT32_MAX / (size * size) : INT64_MAX;
}

static inline struct types floating_types(enum precision precision)
{
    const enum precision part = real_precision(precision);
    return (struct types){precision, part, part, precision, true, {0}};
}

#endif
