/*
 * A complex product as real ones. Each operand is split into real matrices, its planes, and their
 * products are gathered in three sums. With a = p + iq and b = r + is:
 *
 *   first = pᵀr    second = qᵀs    third = pᵀs + qᵀr, or (p + q)ᵀ(r + s) − first − second
 *   aᵀb = (first − second) + i·third
 *
 * The form with three products adds the parts to each other, so only scaled products take it.
 *
 * No plane is ever conjugated, so that one packing serves both sides of AᴴA. If just one operand is
 * conjugated, r and s change places, and so do the parts of the result. If b is, so is the result.
 */
#ifndef STARATA_KERNELS_PLANES_H
#define STARATA_KERNELS_PLANES_H

#include "codelets/kernels/product.h"

enum { PLANE_REAL, PLANE_IMAGINARY, PLANE_BOTH, PLANES };
enum { SUM_FIRST, SUM_SECOND, SUM_THIRD };

/* sum (+)= (a plane of A)ᵀ·(a plane of B). */
struct plane_product {
    int a, b, sum;
    bool adds;
};

/* A real product is a recipe of one. */
struct recipe {
    int count;
    struct plane_product product[4];
};

static inline int operand_planes(const struct operand *operand)
{
    if (!is_complex(operand->sum.term[0].tiled_view.precision))
        return 1;
    return operand->scaled_parts ? PLANES : PLANE_BOTH;
}

static inline bool parts_change_places(const struct product *product)
{
    return product->conjugate_a != product->conjugate_b;
}

static inline struct recipe recipe_of(const struct product *product)
{
    if (!is_complex(product_precision(product)))
        return (struct recipe){.count = 1};

    const int r = parts_change_places(product) ? PLANE_IMAGINARY : PLANE_REAL;
    const int s = parts_change_places(product) ? PLANE_REAL : PLANE_IMAGINARY;
    const struct plane_product first = {PLANE_REAL, r, SUM_FIRST, false};
    const struct plane_product second = {PLANE_IMAGINARY, s, SUM_SECOND, false};
    if (product_is_scaled(product))
        return (struct recipe){3, {first, second, {PLANE_BOTH, PLANE_BOTH, SUM_THIRD, false}}};
    return (struct recipe){
        4,
        {first, second, {PLANE_REAL, s, SUM_THIRD, false}, {PLANE_IMAGINARY, r, SUM_THIRD, true}}};
}

#endif
