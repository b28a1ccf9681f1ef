/* What syrk, herk and gemm ask for at every level, turned into C = α·op(A)ᵀ·op(B) + β·C. */
#ifndef STARATA_LIB_OPERATION_H
#define STARATA_LIB_OPERATION_H

#include "codelets/kernels/product.h"
#include "lib/starata.h"
#include "runtime/plan/block.h"

enum routine { ROUTINE_SYRK, ROUTINE_HERK, ROUTINE_GEMM };

struct operation {
    const char *name;
    enum routine routine;
    enum precision precision;
    const void *alpha, *beta; /* of the precision's type; for herk, of its real type */
    starata_uplo uplo;
    starata_trans transa, transb;
};

/* For entry points, whose parameters have the same names in every precision and at every level. */
#define TRIANGLE_OF(name, routine, precision, alpha, beta)                                         \
    ((struct operation){name, routine, precision, alpha, beta, uplo, trans, trans})
#define GEMM_OF(name, precision, alpha, beta)                                                      \
    ((struct operation){name, ROUTINE_GEMM, precision, alpha, beta, STARATA_LOWER, transa, transb})

/*
 * Checks an operation, and says which of the caller's matrices are the transposes of A, B and C.
 * Returns false after setting a message.
 */
bool operation_read(const struct operation *operation, bool turned[ROLES], struct factors *factors);

#endif
