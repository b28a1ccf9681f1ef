/* The one operation that kernels perform: for each destination, Cᵗ += ±α·(Σ ±Aⁱ)ᵀ(Σ ±Bʲ). */
#ifndef STARATA_KERNELS_PRODUCT_H
#define STARATA_KERNELS_PRODUCT_H

#include "codelets/kernels/tiled_view.h"

#include <complex.h>

/*
 * C = α·op(A)ᵀ·op(B) + β·C, where op may conjugate. Real matrices have real α and β, and no flag.
 * A triangle conjugates nothing, or else is hermitian, conjugates one side and has real α and β.
 */
struct factors {
    double complex alpha, beta;
    bool conjugate_a, conjugate_b;
    bool hermitian; /* a triangle's diagonal is left real, and its old imaginary part is not read */
};

/* Each Strassen level doubles the terms of a sum, and multiplies the error by two to three. */
enum { PRODUCT_MAX_LEVELS = 3, PRODUCT_MAX_TERMS = 1 << PRODUCT_MAX_LEVELS };

/* The columns of a table of scales, which has a row for each column of an operand. */
enum scale_field {
    SCALE_SQUARES, /* the sum of squares */
    SCALE_UP,      /* a power of two near the norm; 0 for a zero column, Inf if none will do */
    SCALE_DOWN,    /* 1 / up, or 0 where up is 0 */
    SCALE_FIELDS
};

/*
 * A Strassen step cuts each of its three axes into parts; a term is the block at (row_part,
 * col_part). A term smaller than the others in its sum reads as if padded with zeros.
 */
struct term {
    struct tiled_view tiled_view;
    int sign;
    int row_part, col_part;
    double complex beta; /* of a destination: it multiplies the old value, which 0 never reads */
};

struct sum {
    int count;
    struct term term[PRODUCT_MAX_TERMS];
};

struct operand {
    struct sum sum;
    int scaled_parts; /* 0, or the number of column parts in the step, each with its scales */
    struct view scales[PRODUCT_MAX_TERMS];
};

struct product {
    struct operand a, b;
    struct sum c;
    enum shape shape; /* a triangle means syrk or herk: one term a sum, and b is a */
    double complex alpha;
    bool conjugate_a, conjugate_b, hermitian; /* as in struct factors */
};

/* A worker's private memory, and the size of the cache that its blocks should fit. */
struct workspace {
    void *memory; /* WORKSPACE_BYTES, page aligned */
    int64_t l2_bytes;
};

#define WORKSPACE_BYTES ((size_t)44 << 20)

/* Performs a product whose destinations are column-major. */
typedef void multiply_fn(const struct product *product, const struct workspace *workspace);

static inline enum precision product_precision(const struct product *product)
{
    return product->c.term[0].tiled_view.precision;
}

static inline bool product_is_scaled(const struct product *product)
{
    return product->a.scaled_parts > 0;
}

/* If not, every term's rows are contiguous. One term alone may not tell, if it is a single line. */
static inline bool sum_is_by_columns(const struct sum *sum)
{
    for (int t = 0; t < sum->count; t++)
        if (!sum->term[t].tiled_view.by_columns)
            return false;
    return true;
}

/* The rows and columns of the largest terms: the size that the others are padded to. */
static inline int64_t sum_rows(const struct sum *sum)
{
    int64_t rows = 0;
    for (int t = 0; t < sum->count; t++)
        rows = max64(rows, sum->term[t].tiled_view.rows);
    return rows;
}

static inline int64_t sum_cols(const struct sum *sum)
{
    int64_t cols = 0;
    for (int t = 0; t < sum->count; t++)
        cols = max64(cols, sum->term[t].tiled_view.cols);
    return cols;
}

/* Past the shorter operand, every addend of the inner products is zero. */
static inline int64_t product_depth(const struct product *product)
{
    return min64(sum_rows(&product->a.sum), sum_rows(&product->b.sum));
}

enum { LONGEST_RUN = 512, LONGEST_COMPLEX_RUN = LONGEST_RUN / 2 };

/*
 * The most rows to add up in one run. Where a column is constant, all the roundings of a run go the
 * same way. Each Strassen level magnifies their sum about threefold, and so does taking three real
 * products for a complex one. Halving the run makes up for most of that, and 3/4 for the rest.
 */
static inline int64_t product_run(const struct product *product)
{
    if (!product_is_scaled(product))
        return LONGEST_RUN;
    const int parts = product->a.scaled_parts;
    const int64_t longest =
        is_complex(product_precision(product)) ? LONGEST_COMPLEX_RUN : LONGEST_RUN;
    return parts > 2 ? longest / parts * 3 / 4 : longest / parts;
}

#endif
