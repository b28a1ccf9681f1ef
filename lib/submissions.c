/* The entry points for products on tile matrices, and their checks. */
#include "lib/arguments.h"
#include "lib/operation.h"
#include "lib/starata_starpu.h"
#include "runtime/engine.h"
#include "runtime/ranks.h"

#include <inttypes.h>

static const char *const names[ROLES] = {"a", "b", "c"};

static int64_t extent(const struct tile_call *call, enum role role, bool of_rows)
{
    const struct tiles *tiles = &call->matrix[role]->tiles;
    return of_rows != call->turned[role] ? tiles->rows.size : tiles->cols.size;
}

static bool check_matrix(const struct tile_call *call, enum role role, enum precision precision)
{
    const struct starata_matrix *matrix = call->matrix[role];
    const struct team *home = &call->matrix[ROLE_C]->team;
    if (matrix->tiles.precision != precision)
        return FAIL(false, "%s has another type than %s takes", names[role], call->name);
    if (matrix->team.via != home->via || matrix->team.comm != home->comm)
        return FAIL(false, "%s is not on the same communicator as c", names[role]);
    if (role != ROLE_C && matrix == call->matrix[ROLE_C])
        return FAIL(false, "%s is c; the result must not overlap an operand", names[role]);

    const int64_t rows = call->size[call->turned[role] ? col_axis(role) : row_axis(role)];
    const int64_t cols = call->size[call->turned[role] ? row_axis(role) : col_axis(role)];
    return (matrix->tiles.rows.size == rows && matrix->tiles.cols.size == cols) ||
           FAIL(false, "%s is %" PRId64 " by %" PRId64 "; it must be %" PRId64 " by %" PRId64,
                names[role], matrix->tiles.rows.size, matrix->tiles.cols.size, rows, cols);
}

static bool read_call(const struct operation *operation, struct tile_call *call)
{
    if (!operation_read(operation, call->turned, &call->factors))
        return false;
    for (int role = 0; role < ROLES; role++)
        if (!call->matrix[role])
            return FAIL(false, "%s is NULL; it must be a matrix", names[role]);
    call->size[AXIS_K] = extent(call, ROLE_A, true);
    call->size[AXIS_M] = extent(call, ROLE_A, false);
    call->size[AXIS_N] = extent(call, ROLE_B, false);
    for (int role = 0; role < ROLES; role++)
        if (!check_matrix(call, role, operation->precision))
            return false;
    return true;
}

static int submit(starata_context *ctx, struct operation operation, const starata_matrix *a,
                  const starata_matrix *b, starata_matrix *c, starata_request **request)
{
    struct tile_call call = {
        operation.name, {a, b, c}, .symmetric = operation.routine != ROUTINE_GEMM};
    struct settings settings;
    enum status status = read_call(&operation, &call) ? context_read(ctx, &settings) : BAD_ARGUMENT;

    const struct team *team = NULL;
    for (int role = 0; role < ROLES; role++)
        if (call.matrix[role] && call.matrix[role]->team.via)
            team = &call.matrix[role]->team;
    struct job *job = NULL;
    if (team)
        status = ranks_submit(team, status, &settings, &call, request ? &job : NULL);
    else if (status == OK)
        status = tile_call_submit(&settings, &call, request ? &job : NULL);
    if (request)
        *request = (starata_request *)job;
    return status;
}

int starata_wait(starata_request *request)
{
    if (request && !engine_is_usable())
        return FAIL(NO_RUNTIME, "a request cannot be waited for inside a task or after fork");
    if (request)
        job_await((struct job *)request);
    return OK;
}

int starata_ssyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans, float alpha,
                         const starata_matrix *a, float beta, starata_matrix *c,
                         starata_request **request)
{
    return submit(ctx, TRIANGLE_OF("ssyrk", ROUTINE_SYRK, PRECISION_SINGLE, &alpha, &beta), a, a, c,
                  request);
}

int starata_dsyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans, double alpha,
                         const starata_matrix *a, double beta, starata_matrix *c,
                         starata_request **request)
{
    return submit(ctx, TRIANGLE_OF("dsyrk", ROUTINE_SYRK, PRECISION_DOUBLE, &alpha, &beta), a, a, c,
                  request);
}

int starata_csyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                         const void *alpha, const starata_matrix *a, const void *beta,
                         starata_matrix *c, starata_request **request)
{
    return submit(ctx, TRIANGLE_OF("csyrk", ROUTINE_SYRK, PRECISION_COMPLEX_SINGLE, alpha, beta), a,
                  a, c, request);
}

int starata_zsyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                         const void *alpha, const starata_matrix *a, const void *beta,
                         starata_matrix *c, starata_request **request)
{
    return submit(ctx, TRIANGLE_OF("zsyrk", ROUTINE_SYRK, PRECISION_COMPLEX_DOUBLE, alpha, beta), a,
                  a, c, request);
}

int starata_cherk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans, float alpha,
                         const starata_matrix *a, float beta, starata_matrix *c,
                         starata_request **request)
{
    return submit(ctx, TRIANGLE_OF("cherk", ROUTINE_HERK, PRECISION_COMPLEX_SINGLE, &alpha, &beta),
                  a, a, c, request);
}

int starata_zherk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans, double alpha,
                         const starata_matrix *a, double beta, starata_matrix *c,
                         starata_request **request)
{
    return submit(ctx, TRIANGLE_OF("zherk", ROUTINE_HERK, PRECISION_COMPLEX_DOUBLE, &alpha, &beta),
                  a, a, c, request);
}

int starata_sgemm_submit(starata_context *ctx, starata_trans transa, starata_trans transb,
                         float alpha, const starata_matrix *a, const starata_matrix *b, float beta,
                         starata_matrix *c, starata_request **request)
{
    return submit(ctx, GEMM_OF("sgemm", PRECISION_SINGLE, &alpha, &beta), a, b, c, request);
}

int starata_dgemm_submit(starata_context *ctx, starata_trans transa, starata_trans transb,
                         double alpha, const starata_matrix *a, const starata_matrix *b,
                         double beta, starata_matrix *c, starata_request **request)
{
    return submit(ctx, GEMM_OF("dgemm", PRECISION_DOUBLE, &alpha, &beta), a, b, c, request);
}

int starata_cgemm_submit(starata_context *ctx, starata_trans transa, starata_trans transb,
                         const void *alpha, const starata_matrix *a, const starata_matrix *b,
                         const void *beta, starata_matrix *c, starata_request **request)
{
    return submit(ctx, GEMM_OF("cgemm", PRECISION_COMPLEX_SINGLE, alpha, beta), a, b, c, request);
}

int starata_zgemm_submit(starata_context *ctx, starata_trans transa, starata_trans transb,
                         const void *alpha, const starata_matrix *a, const starata_matrix *b,
                         const void *beta, starata_matrix *c, starata_request **request)
{
    return submit(ctx, GEMM_OF("zgemm", PRECISION_COMPLEX_DOUBLE, alpha, beta), a, b, c, request);
}
