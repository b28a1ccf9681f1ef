/* A product on ordinary arrays, as the caller wrote it. */
#ifndef STARATA_LIB_ARRAYS_H
#define STARATA_LIB_ARRAYS_H

#include "lib/arguments.h"
#include "lib/operation.h"

struct array_product {
    struct operation operation;
    starata_layout layout;
    int64_t m, n, k;
    struct array array[ROLES];
};

#define ARRAY_PRODUCT(operation, m, b, ldb)                                                        \
    (&(struct array_product){operation,                                                            \
                             layout,                                                               \
                             m,                                                                    \
                             n,                                                                    \
                             k,                                                                    \
                             {{"a", "lda", a, lda}, {"b", "ldb", b, ldb}, {"c", "ldc", c, ldc}}})
#define ARRAY_TRIANGLE(...) ARRAY_PRODUCT(TRIANGLE_OF(__VA_ARGS__), n, a, lda)
#define ARRAY_GEMM(...) ARRAY_PRODUCT(GEMM_OF(__VA_ARGS__), m, b, ldb)

/* Collective, for arrays on the root. `own` is a failure that this rank has already met, or 0. */
int arrays_multiply_on(starata_context *ctx, const struct comm *comm, int own, int root,
                       const struct array_product *product);

static inline int arrays_multiply(starata_context *ctx, const struct array_product *product)
{
    return arrays_multiply_on(ctx, NULL, OK, 0, product);
}

#endif
