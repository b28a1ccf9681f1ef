/* The StarPU codelets, as one typed insert function each. They return 0 or StarPU's error. */
#ifndef STARATA_CODELETS_CODELETS_H
#define STARATA_CODELETS_CODELETS_H

#include "codelets/kernels/kernel.h"

#include <starpu.h>

/* A region of a tile. StarPU's matrices are column-major, so a row-major tile is transposed. */
struct window {
    starpu_data_handle_t handle;
    enum precision precision;
    bool transposed;
    struct region region;
};

enum { ANY_WORKER = -1 };

struct dispatch {
    int worker, priority;
    void (*done)(void *state); /* runs on the worker, after the task */
    void *state;
};

/* A product whose views are still to come, on the worker, from the windows beside them. */
struct tile_product {
    const struct kernel *kernel;
    struct product product;
    struct window a[PRODUCT_MAX_TERMS], b[PRODUCT_MAX_TERMS], c[PRODUCT_MAX_TERMS];
    struct window a_scales[PRODUCT_MAX_TERMS], b_scales[PRODUCT_MAX_TERMS];
};

/* For each destination, Cᵗ = β·Cᵗ ± α·(Σ ±Aⁱ)ᵀ(Σ ±Bʲ). A triangular product is a syrk task. */
int insert_product(const struct tile_product *product, const struct dispatch *dispatch);

/* Takes the rows of `a` into its columns' table of scales, which `first` starts afresh. */
int insert_norms(struct window a, struct window table, bool first, const struct dispatch *dispatch);

/* c += partial, within the shape. */
int insert_add(struct window partial, struct window c, enum shape shape,
               const struct dispatch *dispatch);

#endif
