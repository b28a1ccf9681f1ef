/* syrk, herk and gemm. Layouts, triangles and transposes become strides here, leaving C = α·AᵀB +
 * β·C. */
#include "lib/arguments.h"
#include "runtime/call.h"

#include <string.h>

/* What syrk and gemm have in common. */
struct arguments {
    const char *name;
    enum precision precision;
    starata_layout layout;
    int64_t m, n, k;
    double complex alpha, beta;
    struct array a, b, c;
};

/* Views an array as rows×cols, which is its transpose if it is `turned`. */
static inline bool take(const struct arguments *x, const struct array *array, int64_t rows,
                        int64_t cols, bool turned, bool used, struct view *view)
{
    const bool by_columns = (x->layout == STARATA_COL_MAJOR) != turned;
    *view = view_of((void *)array->data, x->precision, rows, cols, array->leading, by_columns);
    return check_array(array, view, by_columns, used);
}

static bool writes_c(const struct arguments *x)
{
    return x->m > 0 && x->n > 0;
}

static bool reads_operands(const struct arguments *x)
{
    return writes_c(x) && x->k > 0 && x->alpha != 0;
}

/* Whether an array is the transpose of a call's a, or of its b, which have k rows. */
static bool turns_a(starata_trans trans)
{
    return trans == STARATA_NO_TRANS;
}

static bool turns_b(starata_trans trans)
{
    return trans != STARATA_NO_TRANS;
}

/* C's upper triangle is the lower one of its transpose. */
static bool turns_c(starata_uplo uplo)
{
    return uplo == STARATA_UPPER;
}

/* AᴴA conjugates its left factor and AAᴴ its right one. In Cᵀ they have changed places. */
static struct factors syrk_factors(starata_uplo uplo, starata_trans trans, bool hermitian,
                                   double complex alpha, double complex beta)
{
    const bool left = turns_a(trans) == turns_c(uplo);
    return (struct factors){alpha, beta, hermitian && left, hermitian && !left, hermitian};
}

static struct factors gemm_factors(enum precision precision, starata_trans transa,
                                   starata_trans transb, double complex alpha, double complex beta)
{
    return (struct factors){alpha, beta, is_complex(precision) && transa == STARATA_CONJ_TRANS,
                            is_complex(precision) && transb == STARATA_CONJ_TRANS, false};
}

/* The caller's pair may be of any type that has the layout of C's complex numbers. */
static double complex complex_at(const void *pair, enum precision precision)
{
    float complex narrow;
    double complex wide;
    if (precision == PRECISION_COMPLEX_SINGLE) {
        memcpy(&narrow, pair, sizeof narrow);
        return narrow;
    }
    memcpy(&wide, pair, sizeof wide);
    return wide;
}

/* Completes a call whose views and factors are set. A 16×16 product would notice its being zeroed
 * first. */
static int run(starata_context *ctx, struct call *call, const struct arguments *x, bool symmetric)
{
    call->name = x->name;
    call->symmetric = symmetric;
    struct settings settings;
    const enum status status = context_read(ctx, &settings);
    return status == OK ? call_run(&settings, call) : status;
}

static int syrk(starata_context *ctx, starata_uplo uplo, starata_trans trans, bool hermitian,
                const struct arguments *x)
{
    struct call call;
    if (!check_layout(x->layout) || !check_uplo(uplo) ||
        !check_syrk_trans(trans, x->precision, hermitian) || !check_size("n", x->n) ||
        !check_size("k", x->k) ||
        !take(x, &x->a, x->k, x->n, turns_a(trans), reads_operands(x), &call.a) ||
        !take(x, &x->c, x->n, x->n, turns_c(uplo), writes_c(x), &call.c))
        return STARATA_ERROR_ARGUMENT;
    call.b = call.a;
    call.factors = syrk_factors(uplo, trans, hermitian, x->alpha, x->beta);
    return run(ctx, &call, x, true);
}

static int gemm(starata_context *ctx, starata_trans transa, starata_trans transb,
                const struct arguments *x)
{
    struct call call;
    if (!check_layout(x->layout) || !check_trans("transa", transa) ||
        !check_trans("transb", transb) || !check_size("m", x->m) || !check_size("n", x->n) ||
        !check_size("k", x->k) ||
        !take(x, &x->a, x->k, x->m, turns_a(transa), reads_operands(x), &call.a) ||
        !take(x, &x->b, x->k, x->n, turns_b(transb), reads_operands(x), &call.b) ||
        !take(x, &x->c, x->m, x->n, false, writes_c(x), &call.c))
        return STARATA_ERROR_ARGUMENT;
    call.factors = gemm_factors(x->precision, transa, transb, x->alpha, x->beta);
    return run(ctx, &call, x, false);
}

/* The entry points' parameters have the same names in every precision. */
#define ARGUMENTS(name, precision, alpha, beta, m, b, ldb)                                         \
    (&(struct arguments){name,                                                                     \
                         precision,                                                                \
                         layout,                                                                   \
                         m,                                                                        \
                         n,                                                                        \
                         k,                                                                        \
                         alpha,                                                                    \
                         beta,                                                                     \
                         {"a", "lda", a, lda},                                                     \
                         {"b", "ldb", b, ldb},                                                     \
                         {"c", "ldc", c, ldc}})

#define COMPLEX_ARGUMENTS(name, precision, m, b, ldb)                                              \
    ARGUMENTS(name, precision, complex_at(alpha, precision), complex_at(beta, precision), m, b, ldb)

int starata_ssyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                  starata_trans trans, int64_t n, int64_t k, float alpha, const float *a,
                  int64_t lda, float beta, float *c, int64_t ldc)
{
    return syrk(ctx, uplo, trans, false,
                ARGUMENTS("ssyrk", PRECISION_SINGLE, alpha, beta, n, a, lda));
}

int starata_dsyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                  starata_trans trans, int64_t n, int64_t k, double alpha, const double *a,
                  int64_t lda, double beta, double *c, int64_t ldc)
{
    return syrk(ctx, uplo, trans, false,
                ARGUMENTS("dsyrk", PRECISION_DOUBLE, alpha, beta, n, a, lda));
}

int starata_sgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                  starata_trans transb, int64_t m, int64_t n, int64_t k, float alpha,
                  const float *a, int64_t lda, const float *b, int64_t ldb, float beta, float *c,
                  int64_t ldc)
{
    return gemm(ctx, transa, transb, ARGUMENTS("sgemm", PRECISION_SINGLE, alpha, beta, m, b, ldb));
}

int starata_dgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                  starata_trans transb, int64_t m, int64_t n, int64_t k, double alpha,
                  const double *a, int64_t lda, const double *b, int64_t ldb, double beta,
                  double *c, int64_t ldc)
{
    return gemm(ctx, transa, transb, ARGUMENTS("dgemm", PRECISION_DOUBLE, alpha, beta, m, b, ldb));
}

int starata_csyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                  starata_trans trans, int64_t n, int64_t k, const void *alpha, const void *a,
                  int64_t lda, const void *beta, void *c, int64_t ldc)
{
    if (!check_scalars(alpha, beta))
        return STARATA_ERROR_ARGUMENT;
    return syrk(ctx, uplo, trans, false,
                COMPLEX_ARGUMENTS("csyrk", PRECISION_COMPLEX_SINGLE, n, a, lda));
}

int starata_zsyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                  starata_trans trans, int64_t n, int64_t k, const void *alpha, const void *a,
                  int64_t lda, const void *beta, void *c, int64_t ldc)
{
    if (!check_scalars(alpha, beta))
        return STARATA_ERROR_ARGUMENT;
    return syrk(ctx, uplo, trans, false,
                COMPLEX_ARGUMENTS("zsyrk", PRECISION_COMPLEX_DOUBLE, n, a, lda));
}

int starata_cherk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                  starata_trans trans, int64_t n, int64_t k, float alpha, const void *a,
                  int64_t lda, float beta, void *c, int64_t ldc)
{
    return syrk(ctx, uplo, trans, true,
                ARGUMENTS("cherk", PRECISION_COMPLEX_SINGLE, alpha, beta, n, a, lda));
}

int starata_zherk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                  starata_trans trans, int64_t n, int64_t k, double alpha, const void *a,
                  int64_t lda, double beta, void *c, int64_t ldc)
{
    return syrk(ctx, uplo, trans, true,
                ARGUMENTS("zherk", PRECISION_COMPLEX_DOUBLE, alpha, beta, n, a, lda));
}

int starata_cgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                  starata_trans transb, int64_t m, int64_t n, int64_t k, const void *alpha,
                  const void *a, int64_t lda, const void *b, int64_t ldb, const void *beta, void *c,
                  int64_t ldc)
{
    if (!check_scalars(alpha, beta))
        return STARATA_ERROR_ARGUMENT;
    return gemm(ctx, transa, transb,
                COMPLEX_ARGUMENTS("cgemm", PRECISION_COMPLEX_SINGLE, m, b, ldb));
}

int starata_zgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                  starata_trans transb, int64_t m, int64_t n, int64_t k, const void *alpha,
                  const void *a, int64_t lda, const void *b, int64_t ldb, const void *beta, void *c,
                  int64_t ldc)
{
    if (!check_scalars(alpha, beta))
        return STARATA_ERROR_ARGUMENT;
    return gemm(ctx, transa, transb,
                COMPLEX_ARGUMENTS("zgemm", PRECISION_COMPLEX_DOUBLE, m, b, ldb));
}
