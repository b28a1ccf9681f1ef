/* Checks a product's arrays, and turns their layouts and transposes into strides. */
#include "lib/arrays.h"

#include "runtime/ranks.h"

/* A rank that has no arrays gets views of their shapes. */
static inline bool take(const struct array_product *x, enum role role, bool turned, bool used,
                        bool has_arrays, struct view *view)
{
    const int64_t size[AXES] = {x->k, x->m, x->n};
    const int64_t rows = size[row_axis(role)];
    const int64_t cols = size[col_axis(role)];
    const bool by_columns = (x->layout == STARATA_COL_MAJOR) != turned;
    const struct array *array = &x->array[role];
    *view = view_of(has_arrays ? (void *)array->data : NULL, x->operation.precision, rows, cols,
                    has_arrays ? array->leading : max64(by_columns ? rows : cols, 1), by_columns);
    return !has_arrays || check_array(array, view, by_columns, used);
}

/* A 16×16 product would notice the call's being zeroed first. */
static inline bool read_call(const struct array_product *x, bool has_arrays, struct call *call)
{
    bool turned[ROLES];
    call->name = x->operation.name;
    call->symmetric = x->operation.routine != ROUTINE_GEMM;
    if (!check_layout(x->layout) || !operation_read(&x->operation, turned, &call->factors) ||
        (!call->symmetric && !check_size("m", x->m)) || !check_size("n", x->n) ||
        !check_size("k", x->k))
        return false;

    const bool writes = x->m > 0 && x->n > 0;
    const bool reads = writes && x->k > 0 && call->factors.alpha != 0;
    if (!take(x, ROLE_A, turned[ROLE_A], reads, has_arrays, &call->a))
        return false;
    call->b = call->a;
    return (call->symmetric || take(x, ROLE_B, turned[ROLE_B], reads, has_arrays, &call->b)) &&
           take(x, ROLE_C, turned[ROLE_C], writes, has_arrays, &call->c);
}

int arrays_multiply(starata_context *ctx, const struct array_product *product)
{
    struct call call;
    struct settings settings;
    if (!read_call(product, true, &call))
        return BAD_ARGUMENT;
    const enum status status = context_read(ctx, &settings);
    return status == OK ? call_run(&settings, &call) : status;
}

int arrays_multiply_held(starata_context *ctx, const struct team *team, int own, int root,
                         const struct array_product *product)
{
    struct call call;
    struct settings settings;
    if (own == OK && (root < 0 || root >= team->size))
        own = FAIL(BAD_ARGUMENT, "root is %d; it must be from 0 to %d", root, team->size - 1);
    if (own == OK && !read_call(product, team->rank == root, &call))
        own = BAD_ARGUMENT;
    if (own == OK)
        own = context_read(ctx, &settings);
    return ranks_run_held(team, own, &settings, root, &call);
}
