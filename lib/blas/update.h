/* A call of syrk or herk as the drop-in holds it, whichever interface it came through. */
#ifndef STARATA_BLAS_UPDATE_H
#define STARATA_BLAS_UPDATE_H

#include <stdbool.h>

enum routine { SSYRK, DSYRK, CSYRK, ZSYRK, CHERK, ZHERK, ROUTINES };
enum interface { FORTRAN, CBLAS, INTERFACES };

struct update {
    enum routine routine;
    enum interface interface;
    int layout, uplo, trans; /* CBLAS's values, if they are valid */
    int n, k;
    const void *alpha, *a;
    int lda;
    const void *beta;
    void *c;
    int ldc;
};

/* The symbol that was called, such as dsyrk_ or cblas_dsyrk. */
const char *update_symbol(const struct update *update);

/* Checks the call, and has it computed by StarAtA or by the program's BLAS. */
void update_serve(const struct update *update);

/* What the C interfaces take after trans, where α and β are `real`s or else pointers. */
#define WITH_VALUES(u, real)                                                                       \
    (u)->n, (u)->k, *(const real *)(u)->alpha, (u)->a, (u)->lda, *(const real *)(u)->beta, (u)->c, \
        (u)->ldc
#define WITH_POINTERS(u) (u)->n, (u)->k, (u)->alpha, (u)->a, (u)->lda, (u)->beta, (u)->c, (u)->ldc

#endif
