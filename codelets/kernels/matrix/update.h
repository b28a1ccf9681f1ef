/* Entry-by-entry updates of a full or triangular view. They also take integers, with β 0 or 1. */
#ifndef STARATA_KERNELS_MATRIX_UPDATE_H
#define STARATA_KERNELS_MATRIX_UPDATE_H

#include "codelets/kernels/matrix/view.h"

#include <complex.h>

/*
 * c = β·c within the shape; c need not be square. β = 0 does not read c, and β = 1 does not touch
 * it, except that a `hermitian` triangle's diagonal always loses its imaginary part.
 */
typedef void view_scale_fn(struct view c, enum shape shape, double complex beta, bool hermitian);
view_scale_fn view_scale_s, view_scale_d;
#define view_scale(c, ...) BY_PRECISION((c).precision, view_scale)(c, __VA_ARGS__)

/* c += x, or its conjugate, within the shape. Both have the same size. */
typedef void view_add_fn(struct view c, enum shape shape, struct view x, bool conjugates);
view_add_fn view_add_s, view_add_d;
#define view_add_as(c, ...) BY_PRECISION((c).precision, view_add)(c, __VA_ARGS__)
#define view_add(c, shape, x) view_add_as(c, shape, x, false)

#endif
