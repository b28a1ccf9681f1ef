/* Binds our calls to the BLAS that we are linked with. */
#include "codelets/kernels/blas_calls.h"

const struct blas_calls *blas_calls(void)
{
    static const struct blas_calls linked = {
        cblas_sgemm, cblas_dgemm, cblas_cgemm, cblas_zgemm, cblas_ssyrk,
        cblas_dsyrk, cblas_csyrk, cblas_zsyrk, cblas_cherk, cblas_zherk,
    };
    return &linked;
}
