/* The entry points for products on arrays, whose layouts and transposes become strides here. */
#include "lib/arrays.h"

#include "lib/exact/bytes.h"
#include "lib/symmetric.h"
#include "runtime/distributed/consensus.h"

/* A rank that has no arrays gets views of their shapes. */
static inline bool take(const struct array_product *x, enum role role, bool used, struct problem *p)
{
    const bool has_arrays = !p->comm || p->comm->rank == p->root;
    const int64_t rows = p->size[row_axis(role)];
    const int64_t cols = operand_cols(p, role);
    const bool by_columns =
        role == ROLE_D || (x->layout == STARATA_COL_MAJOR) != p->transposed[role];
    const struct array *array = &x->array[given_role(p, role)];
    p->array[role] =
        view_of(has_arrays ? (void *)array->data : NULL, operand_type(p, role), rows, cols,
                has_arrays ? array->ld : max64(by_columns ? rows : cols, 1), by_columns);
    return !has_arrays || check_array(array, &p->array[role], by_columns, used);
}

static inline bool read_problem(const struct array_product *x, struct problem *p)
{
    p->size[AXIS_K] = x->k;
    p->size[AXIS_M] = x->m;
    p->size[AXIS_N] = x->n;
    if (p->comm && (p->root < 0 || p->root >= p->comm->size))
        return FAIL(false, "root is %d; it must be from 0 to %d", p->root, p->comm->size - 1);
    if (!check_layout(x->layout) || !operation_read(&x->operation, p) ||
        (!p->triangle && !check_size("m", x->m)) || !check_size("n", x->n) ||
        !check_size("k", x->k) || !take(x, given_role(p, ROLE_A), has_products(p), p))
        return false;
    if (p->b_is_a)
        p->array[ROLE_B] = p->array[ROLE_A];
    return (p->b_is_a || take(x, given_role(p, ROLE_B), has_products(p), p)) &&
           (!p->is_weighted || take(x, ROLE_D, has_products(p), p)) &&
           take(x, ROLE_C, x->m > 0 && x->n > 0, p);
}

int arrays_multiply_on(starata_context *ctx, const struct comm *comm, int own, int root,
                       const struct array_product *product)
{
    struct problem problem; /* a 16×16 product would notice its being zeroed */
    struct settings settings;
    problem.tiled = false;
    problem.cyclic = NULL;
    problem.comm = comm;
    problem.root = root;
    if (own == OK)
        own = read_problem(product, &problem) ? context_read(ctx, &settings) : BAD_ARGUMENT;
    if (own == OK && symmetric_suits(&problem))
        return symmetric_run(&problem, &settings);
    return own == OK ? bytes_or_floats(&problem, &settings) : consensus(comm, own, NULL);
}

#define ENTRY_POINT(form, name, type, scalars, result)                                             \
    int starata_##name(starata_context *ctx, form##_ON_ARRAYS(type, scalars))                      \
    {                                                                                              \
        return arrays_multiply_on(ctx, NULL, OK, 0, ARRAY_PRODUCT(form, name));                    \
    }

ROUTINES(ENTRY_POINT)
