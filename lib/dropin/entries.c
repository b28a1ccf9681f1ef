/* The names that the drop-in exports. */
#include "lib/dropin/dispatch.h"

#include <starata.h>

static int uplo_of(char letter)
{
    return letter == 'U' || letter == 'u'   ? STARATA_UPPER
           : letter == 'L' || letter == 'l' ? STARATA_LOWER
                                            : 0;
}

static int trans_of(char letter)
{
    return letter == 'N' || letter == 'n'   ? STARATA_NO_TRANS
           : letter == 'T' || letter == 't' ? STARATA_TRANS
           : letter == 'C' || letter == 'c' ? STARATA_CONJ_TRANS
                                            : 0;
}

static void from_fortran(enum routine routine, FORTRAN_PARAMETERS)
{
    dispatch_update(&(struct update){routine, FORTRAN, STARATA_COL_MAJOR, uplo_of(*uplo),
                                     trans_of(*trans), *n, *k, alpha, a, *lda, beta, c, *ldc});
}

static void from_cblas(enum routine routine, CBLAS_PARAMETERS(const void *))
{
    dispatch_update(
        &(struct update){routine, CBLAS, layout, uplo, trans, n, k, alpha, a, lda, beta, c, ldc});
}

#define ENTRIES(name, routine, scalar, alpha_address, beta_address)                                \
    STARATA_API void name##_(FORTRAN_PARAMETERS)                                                   \
    {                                                                                              \
        from_fortran(routine, uplo, trans, n, k, alpha, a, lda, beta, c, ldc);                     \
    }                                                                                              \
    STARATA_API void cblas_##name(CBLAS_PARAMETERS(scalar))                                        \
    {                                                                                              \
        from_cblas(routine, layout, uplo, trans, n, k, alpha_address, a, lda, beta_address, c,     \
                   ldc);                                                                           \
    }

ENTRIES(ssyrk, SSYRK, float, &alpha, &beta)
ENTRIES(dsyrk, DSYRK, double, &alpha, &beta)
ENTRIES(csyrk, CSYRK, const void *, alpha, beta)
ENTRIES(zsyrk, ZSYRK, const void *, alpha, beta)
ENTRIES(cherk, CHERK, float, &alpha, &beta)
ENTRIES(zherk, ZHERK, double, &alpha, &beta)
