/* A BLAS that says when it is called. It has SPY_THREADS threads, and one form of dsyrk. */
#include <stdio.h>
#include <stdlib.h>

static void multiply(int n, int k, double alpha, const double *a, int lda, double beta, double *c,
                     int ldc)
{
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++) {
            c[i + j * ldc] *= beta;
            for (int l = 0; l < k; l++)
                c[i + j * ldc] += alpha * a[l + i * lda] * a[l + j * lda];
        }
}

void dsyrk_(const char *uplo, const char *trans, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *beta, double *c, const int *ldc)
{
    fprintf(stderr, "spy: fortran %c %c\n", *uplo, *trans);
    multiply(*n, *k, *alpha, a, *lda, *beta, c, *ldc);
}

void cblas_dsyrk(int layout, int uplo, int trans, int n, int k, double alpha, const double *a,
                 int lda, double beta, double *c, int ldc)
{
    fprintf(stderr, "spy: cblas %d %d %d\n", layout, uplo, trans);
    multiply(n, k, alpha, a, lda, beta, c, ldc);
}

int flexiblas_get_num_threads(void)
{
    const char *threads = getenv("SPY_THREADS");
    return threads ? (int)strtol(threads, NULL, 10) : 1;
}
