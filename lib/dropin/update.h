/* A call of syrk or herk as the drop-in holds it, and as the BLAS's interfaces pass it. */
#ifndef STARATA_DROPIN_UPDATE_H
#define STARATA_DROPIN_UPDATE_H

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
static inline const char *update_symbol(const struct update *update)
{
    static const char *const symbols[ROUTINES][INTERFACES] = {
        {"ssyrk_", "cblas_ssyrk"}, {"dsyrk_", "cblas_dsyrk"}, {"csyrk_", "cblas_csyrk"},
        {"zsyrk_", "cblas_zsyrk"}, {"cherk_", "cblas_cherk"}, {"zherk_", "cblas_zherk"},
    };
    return symbols[update->routine][update->interface];
}

/* Fortran also passes the lengths of its strings, which C callers often leave out. */
#define FORTRAN_PARAMETERS                                                                         \
    const char *uplo, const char *trans, const int *n, const int *k, const void *alpha,            \
        const void *a, const int *lda, const void *beta, void *c, const int *ldc

#define CBLAS_PARAMETERS(scalar)                                                                   \
    int layout, int uplo, int trans, int n, int k, scalar alpha, const void *a, int lda,           \
        scalar beta, void *c, int ldc

/* What the C interfaces take after trans, where α and β are `real`s or else pointers. */
#define WITH_VALUES(u, real)                                                                       \
    (u)->n, (u)->k, *(const real *)(u)->alpha, (u)->a, (u)->lda, *(const real *)(u)->beta, (u)->c, \
        (u)->ldc
#define WITH_POINTERS(u) (u)->n, (u)->k, (u)->alpha, (u)->a, (u)->lda, (u)->beta, (u)->c, (u)->ldc

#endif
