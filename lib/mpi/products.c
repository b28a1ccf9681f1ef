/* The entry points for products on arrays that one rank holds. */
#include "lib/mpi/join.h"

static int multiply(starata_context *ctx, MPI_Comm comm, int root,
                    const struct array_product *product)
{
    struct comm ranks;
    const int own = join(&ranks, comm);
    return ranks.via ? starata_private_table.multiply_on(ctx, &ranks, own, root, product) : own;
}

int starata_mpi_ssyrk(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_uplo uplo, starata_trans trans, int64_t n, int64_t k, float alpha,
                      const float *a, int64_t lda, float beta, float *c, int64_t ldc)
{
    return multiply(ctx, comm, root,
                    ARRAY_TRIANGLE("ssyrk", ROUTINE_SYRK, PRECISION_SINGLE, &alpha, &beta));
}

int starata_mpi_dsyrk(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_uplo uplo, starata_trans trans, int64_t n, int64_t k, double alpha,
                      const double *a, int64_t lda, double beta, double *c, int64_t ldc)
{
    return multiply(ctx, comm, root,
                    ARRAY_TRIANGLE("dsyrk", ROUTINE_SYRK, PRECISION_DOUBLE, &alpha, &beta));
}

int starata_mpi_csyrk(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                      const void *alpha, const void *a, int64_t lda, const void *beta, void *c,
                      int64_t ldc)
{
    return multiply(ctx, comm, root,
                    ARRAY_TRIANGLE("csyrk", ROUTINE_SYRK, PRECISION_COMPLEX_SINGLE, alpha, beta));
}

int starata_mpi_zsyrk(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                      const void *alpha, const void *a, int64_t lda, const void *beta, void *c,
                      int64_t ldc)
{
    return multiply(ctx, comm, root,
                    ARRAY_TRIANGLE("zsyrk", ROUTINE_SYRK, PRECISION_COMPLEX_DOUBLE, alpha, beta));
}

int starata_mpi_cherk(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_uplo uplo, starata_trans trans, int64_t n, int64_t k, float alpha,
                      const void *a, int64_t lda, float beta, void *c, int64_t ldc)
{
    return multiply(ctx, comm, root,
                    ARRAY_TRIANGLE("cherk", ROUTINE_HERK, PRECISION_COMPLEX_SINGLE, &alpha, &beta));
}

int starata_mpi_zherk(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_uplo uplo, starata_trans trans, int64_t n, int64_t k, double alpha,
                      const void *a, int64_t lda, double beta, void *c, int64_t ldc)
{
    return multiply(ctx, comm, root,
                    ARRAY_TRIANGLE("zherk", ROUTINE_HERK, PRECISION_COMPLEX_DOUBLE, &alpha, &beta));
}

int starata_mpi_sgemm(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_trans transa, starata_trans transb, int64_t m, int64_t n, int64_t k,
                      float alpha, const float *a, int64_t lda, const float *b, int64_t ldb,
                      float beta, float *c, int64_t ldc)
{
    return multiply(ctx, comm, root, ARRAY_GEMM("sgemm", PRECISION_SINGLE, &alpha, &beta));
}

int starata_mpi_dgemm(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_trans transa, starata_trans transb, int64_t m, int64_t n, int64_t k,
                      double alpha, const double *a, int64_t lda, const double *b, int64_t ldb,
                      double beta, double *c, int64_t ldc)
{
    return multiply(ctx, comm, root, ARRAY_GEMM("dgemm", PRECISION_DOUBLE, &alpha, &beta));
}

int starata_mpi_cgemm(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_trans transa, starata_trans transb, int64_t m, int64_t n, int64_t k,
                      const void *alpha, const void *a, int64_t lda, const void *b, int64_t ldb,
                      const void *beta, void *c, int64_t ldc)
{
    return multiply(ctx, comm, root, ARRAY_GEMM("cgemm", PRECISION_COMPLEX_SINGLE, alpha, beta));
}

int starata_mpi_zgemm(starata_context *ctx, MPI_Comm comm, int root, starata_layout layout,
                      starata_trans transa, starata_trans transb, int64_t m, int64_t n, int64_t k,
                      const void *alpha, const void *a, int64_t lda, const void *b, int64_t ldb,
                      const void *beta, void *c, int64_t ldc)
{
    return multiply(ctx, comm, root, ARRAY_GEMM("zgemm", PRECISION_COMPLEX_DOUBLE, alpha, beta));
}
