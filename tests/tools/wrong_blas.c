/* Poses as an OpenBLAS on an old kernel. Its dsyrk, in bench's default form, has one wrong entry.
 */
#include <stddef.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED void cblas_dsyrk(int layout, int uplo, int trans, int n, int k, double alpha,
                          const double *a, int lda, double beta, double *c, int ldc)
{
    (void)layout, (void)uplo, (void)trans, (void)beta;
    for (ptrdiff_t j = 0; j < n; j++) {
        for (ptrdiff_t i = j; i < n; i++) {
            double sum = i == n - 2 && j == 1 ? 1e-6 : 0;
            for (ptrdiff_t p = 0; p < k; p++)
                sum += a[p + i * lda] * a[p + j * lda];
            c[i + j * ldc] = alpha * sum;
        }
    }
}

EXPORTED const char *openblas_get_config(void)
{
    return "WrongBLAS 1.0 NO_AFFINITY";
}

EXPORTED const char *openblas_get_corename(void)
{
    return "Prescott";
}

static int threads;

EXPORTED void openblas_set_num_threads(int count)
{
    threads = count;
}

EXPORTED int openblas_get_num_threads(void)
{
    return threads;
}

/* It writes nothing at all. */
EXPORTED void cblas_dgemm(void)
{
}
