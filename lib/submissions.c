/* The entry points for products on tile matrices, and their checks. */
#include "lib/arguments.h"
#include "lib/exact/entries.h"
#include "lib/operation.h"
#include "lib/starata_starpu.h"
#include "runtime/control/instance.h"
#include "runtime/distributed/consensus.h"
#include "runtime/driver/driver.h"
#include "runtime/driver/plan_input.h"
#include "runtime/tasks/request.h"

#include <inttypes.h>

static const char *const names[ROLES_WITH_D] = {"a", "b", "c", "d"};

static int64_t extent(const struct problem *p, enum role role, bool of_rows)
{
    const struct tiles *tiles = &p->matrix[role]->tiles;
    return of_rows != p->transposed[role] ? tiles->rows.size : tiles->cols.size;
}

static bool check_matrix(const struct problem *p, enum role role)
{
    const struct starata_matrix *matrix = p->matrix[role];
    const char *name = names[given_role(p, role)];
    const struct comm *home = &p->matrix[ROLE_C]->comm;
    if (matrix->tiles.precision != operand_type(p, role))
        return FAIL(false, "%s has another type than %s takes", name, p->name);
    if (matrix->comm.via != home->via || (home->via && !home->via->congruent(&matrix->comm, home)))
        return FAIL(false, "%s is not on the same ranks as c, in the same order", name);
    if (role != ROLE_C && matrix == p->matrix[ROLE_C])
        return FAIL(false, "%s is c; the result must not overlap an operand", name);

    const int64_t size[] = {p->size[row_axis(role)], operand_cols(p, role)};
    const int64_t rows = size[p->transposed[role]], cols = size[!p->transposed[role]];
    return (matrix->tiles.rows.size == rows && matrix->tiles.cols.size == cols) ||
           FAIL(false, "%s is %" PRId64 " by %" PRId64 "; it must be %" PRId64 " by %" PRId64, name,
                matrix->tiles.rows.size, matrix->tiles.cols.size, rows, cols);
}

/* Only a real syrk takes bytes. */
static void read_types(struct problem *p, bool is_exact, const struct settings *settings)
{
    const enum precision in = p->matrix[ROLE_A]->tiles.precision;
    const enum precision out = p->matrix[ROLE_C]->tiles.precision;
    if (is_exact || (is_byte(in) && p->b_is_a && !p->is_weighted && !is_complex(p->types.in)))
        p->types = kernel_integer_types(kernel_of(settings), is_byte(in) ? in : PRECISION_INT8,
                                        byte_range(in),
                                        is_exact && result_limit(out) ? out : p->types.out);
}

static enum status check_limit(const struct problem *p)
{
    const int64_t size = range_size(p->types.range);
    const int64_t most = result_limit(p->types.out) / (size * size);
    return p->size[AXIS_K] <= most
               ? OK
               : FAIL(OUT_OF_RANGE,
                      "k is %" PRId64 "; the type of c is sure to hold only %" PRId64
                      " products of the type of a",
                      p->size[AXIS_K], most);
}

static bool read_problem(const struct operation *operation, bool is_exact,
                         const struct settings *settings, struct problem *p)
{
    if (!operation_read(operation, p))
        return false;
    const int roles = p->is_weighted ? ROLES_WITH_D : ROLES;
    const struct starata_matrix *a = p->matrix[ROLE_A], *b = p->matrix[ROLE_B];
    for (int role = 0; role < roles; role++)
        if (!p->matrix[role])
            return FAIL(false, "%s is NULL; it must be a matrix", names[role]);
    read_types(p, is_exact, settings);
    p->matrix[given_role(p, ROLE_A)] = a;
    p->matrix[given_role(p, ROLE_B)] = b;
    p->size[AXIS_K] = extent(p, given_role(p, ROLE_A), true);
    p->size[AXIS_M] = extent(p, given_role(p, ROLE_A), false);
    p->size[AXIS_N] = p->triangle ? p->size[AXIS_M] : extent(p, ROLE_B, false);
    for (int role = 0; role < roles; role++)
        if (!check_matrix(p, role))
            return false;
    return true;
}

static int submit(starata_context *ctx, struct operation operation, bool is_exact,
                  const starata_matrix *a, const starata_matrix *b, const starata_matrix *d,
                  starata_matrix *c, starata_request **request)
{
    struct problem problem = {.tiled = true, .matrix = {a, b, c, d}};
    for (int role = 0; role < ROLES_WITH_D; role++)
        if (problem.matrix[role] && problem.matrix[role]->comm.via)
            problem.comm = &problem.matrix[role]->comm;
    struct settings settings;
    struct job *job = NULL;
    enum status status = context_read(ctx, &settings);
    if (status == OK && !read_problem(&operation, is_exact, &settings, &problem))
        status = BAD_ARGUMENT;
    if (status == OK && is_exact)
        status = check_limit(&problem);
    status = status == OK ? driver_run(&problem, &settings, request ? &job : NULL)
                          : consensus(problem.comm, status, NULL);
    if (request)
        *request = (starata_request *)job;
    return status;
}

int starata_wait(starata_request *request)
{
    if (request && !instance_is_usable())
        return FAIL(NO_RUNTIME, "a request cannot be waited for inside a task or after fork");
    if (request)
        request_wait((struct job *)request);
    return OK;
}

#define SYRK_MATRICES const starata_matrix *a
#define GEMM_MATRICES const starata_matrix *a, const starata_matrix *b
#define GEMMT_MATRICES GEMM_MATRICES
#define WEIGHTED_MATRICES const starata_matrix *a, const starata_matrix *d
#define SYRK_OPERANDS a, a, NULL
#define GEMM_OPERANDS a, b, NULL
#define GEMMT_OPERANDS GEMM_OPERANDS
#define WEIGHTED_OPERANDS a, a, d
#define ENTRY_POINT(form, name, type, scalars, result)                                             \
    int starata_##name##_submit(starata_context *ctx, form##_FLAGS, SCALAR_##scalars alpha,        \
                                form##_MATRICES, SCALAR_##scalars beta, starata_matrix *c,         \
                                starata_request **request)                                         \
    {                                                                                              \
        return submit(ctx, OPERATION(form, name, #name), false, form##_OPERANDS, c, request);      \
    }

ROUTINES(ENTRY_POINT)

int starata_syrk_exact_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                              const starata_matrix *a, starata_matrix *c, starata_request **request)
{
    const double alpha = 1, beta = 0;
    return submit(ctx, OPERATION(SYRK, dsyrk, "syrk_exact"), true, SYRK_OPERANDS, c, request);
}
