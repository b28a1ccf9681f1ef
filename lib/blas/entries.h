/* The BLAS's signatures for syrk and herk. */
#ifndef STARATA_BLAS_ENTRIES_H
#define STARATA_BLAS_ENTRIES_H

/* Fortran also passes the lengths of its strings, which C callers often leave out. */
#define FORTRAN_PARAMETERS                                                                         \
    const char *uplo, const char *trans, const int *n, const int *k, const void *alpha,            \
        const void *a, const int *lda, const void *beta, void *c, const int *ldc

#define CBLAS_PARAMETERS(scalar)                                                                   \
    int layout, int uplo, int trans, int n, int k, scalar alpha, const void *a, int lda,           \
        scalar beta, void *c, int ldc

#endif
