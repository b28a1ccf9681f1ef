/* Work on whole views that needs no special instructions, in any precision. */
#ifndef STARATA_KERNELS_PORTABLE_H
#define STARATA_KERNELS_PORTABLE_H

#include "codelets/kernels/product.h"

/* Each function is built for floats and for doubles, and either form takes complex views too. */
#define BY_PRECISION(precision, name)                                                              \
    (real_precision(precision) == PRECISION_SINGLE ? name##_s : name##_d)

typedef void view_scale_fn(struct view c, enum shape shape, double complex beta, bool hermitian);
typedef void view_add_fn(struct view c, enum shape shape, struct view x);
typedef void scales_update_fn(struct view table, struct view a, bool first);
typedef bool scales_suffice_fn(const struct product *product);
typedef void blas_product_fn(const struct view *a, const struct view *b, const struct view *c,
                             enum shape shape, const struct factors *factors);

view_scale_fn view_scale_s, view_scale_d;
view_add_fn view_add_s, view_add_d;
scales_update_fn scales_update_s, scales_update_d;
scales_suffice_fn scales_suffice_s, scales_suffice_d;
blas_product_fn blas_product_s, blas_product_d;

/*
 * c = β·c within the shape; c need not be square. β = 0 does not read c, and β = 1 does not touch
 * it, except that a `hermitian` triangle's diagonal always loses its imaginary part.
 */
static inline void view_scale(struct view c, enum shape shape, double complex beta, bool hermitian)
{
    BY_PRECISION(c.precision, view_scale)(c, shape, beta, hermitian);
}

/* c += x within the shape. Both have the same size. */
static inline void view_add(struct view c, enum shape shape, struct view x)
{
    BY_PRECISION(c.precision, view_add)(c, shape, x);
}

/* Takes more rows of some columns into their real table of scales, which `first` starts afresh. */
static inline void scales_update(struct view table, struct view a, bool first)
{
    BY_PRECISION(a.precision, scales_update)(table, a, first);
}

/* Whether all that a scaled product's step computes stays far from overflow and underflow. */
static inline bool scales_suffice(const struct product *product)
{
    return BY_PRECISION(product_precision(product), scales_suffice)(product);
}

/* c = α·op(a)ᵀ·op(b) + β·c by the BLAS; a triangle means that b is a. Sizes must fit an int. */
static inline void blas_product(const struct view *a, const struct view *b, const struct view *c,
                                enum shape shape, const struct factors *factors)
{
    BY_PRECISION(c->precision, blas_product)(a, b, c, shape, factors);
}

#endif
