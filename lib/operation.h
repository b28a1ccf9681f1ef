/* What syrk, herk and gemm ask for at every level, turned into C = α·op(A)ᵀ·op(B) + β·C. */
#ifndef STARATA_LIB_OPERATION_H
#define STARATA_LIB_OPERATION_H

#include "lib/starata.h"
#include "runtime/driver/problem.h"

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

/* Checks it, and sets all of a problem but its sizes, operands and ranks. False sets a message. */
bool operation_read(const struct operation *operation, struct problem *problem);

#endif
