/* Work on whole views that needs no special instructions, in either precision. */
#ifndef STARATA_KERNELS_PORTABLE_H
#define STARATA_KERNELS_PORTABLE_H

#include "codelets/kernels/product.h"

/* Calls name_s or name_d. */
#define BY_PRECISION(precision, name) ((precision) == PRECISION_SINGLE ? name##_s : name##_d)

/* c = β·c within the shape. β = 0 does not read c, and β = 1 does not touch it. */
void view_scale_s(struct view c, enum shape shape, double beta);
void view_scale_d(struct view c, enum shape shape, double beta);

/* c += x within the shape. Both have the same size and run the same way in memory. */
void view_add_s(struct view c, enum shape shape, struct view x);
void view_add_d(struct view c, enum shape shape, struct view x);

/* Takes more rows of some columns into their table of scales, which `first` starts afresh. */
void scales_update_s(struct view table, struct view a, bool first);
void scales_update_d(struct view table, struct view a, bool first);

/* Whether all that a scaled product's step computes stays far from overflow and underflow. */
bool scales_suffice_s(const struct product *product);
bool scales_suffice_d(const struct product *product);

/* c = α·aᵀb + β·c by one call of the BLAS; a triangle means that b is a. Sizes must fit an int. */
void blas_product_s(const struct view *a, const struct view *b, const struct view *c,
                    enum shape shape, double alpha, double beta);
void blas_product_d(const struct view *a, const struct view *b, const struct view *c,
                    enum shape shape, double alpha, double beta);

#endif
