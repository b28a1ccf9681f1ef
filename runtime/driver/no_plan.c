/* Takes a call to the BLAS, or to our kernels on the calling thread. */
#include "runtime/driver/no_plan.h"

#include "codelets/kernels/blas/blas.h"
#include "codelets/kernels/classical/classical.h"
#include "codelets/kernels/matrix/update.h"
#include "runtime/control/caller_scratch.h"
#include "runtime/driver/pass.h"
#include "runtime/driver/plan_input.h"

/* Only weights and conversions need the scratch. */
static enum status run_in_blas(const struct problem *p, const struct settings *settings,
                               enum shape shape, const struct scratch *scratch)
{
    if (!fits_blas(p))
        return FAIL(NO_RUNTIME, "inside a task or after fork, sizes and strides must fit an int");
    const struct view *a = &p->array[ROLE_A], *b = &p->array[ROLE_B], *c = &p->array[ROLE_C];
    const bool holds = route_holds_blas(settings);
    if (holds)
        blas_hold();
    if (p->is_weighted || p->conversion)
        multiply_in_place(
            &(struct product){
                {.matrix = tiled_view_converting(tiled_view_of(a, 1, 1), p->conversion, NULL)},
                {tiled_view_of(b, 1, 1),
                 .factors = {p->is_weighted ? p->array[ROLE_D].data : NULL, true}},
                tiled_view_of(c, 1, 1),
                shape,
                .factors = p->factors},
            scratch);
    else
        blas_product(a, b, c, shape, &p->factors);
    if (holds)
        blas_release();
    return OK;
}

/* Kernels need C by columns. B is A, so a C by rows is just the other triangle. */
static void multiply_integers(const struct problem *p, const struct kernel *kernel,
                              const struct scratch *scratch)
{
    const bool by_columns = view_is_column_major(p->array[ROLE_C]);
    const struct view c = by_columns ? p->array[ROLE_C] : view_transposed(p->array[ROLE_C]);
    const struct operand a = {.matrix = tiled_view_of(&p->array[ROLE_A], 1, 1)};
    multiply_classically(kernel,
                         (struct product){a, a, tiled_view_of(&c, 1, 1),
                                          by_columns ? SHAPE_LOWER : SHAPE_UPPER, p->factors,
                                          .types = p->types},
                         scratch);
}

struct direct {
    const struct problem *problem;
    const struct micro_kernel *micro;
    int64_t strips;
};

static void multiply_strip(const void *state, int64_t index, const struct scratch *scratch)
{
    const struct direct *d = state;
    const struct problem *p = d->problem;
    multiply_directly(d->micro, &p->array[ROLE_A], p->is_weighted ? p->array[ROLE_D].data : NULL,
                      p->conversion, &p->array[ROLE_B], &p->array[ROLE_C], SHAPE_LOWER, &p->factors,
                      (struct strip){index, d->strips}, scratch);
}

enum status run_with_no_plan(const struct problem *p, const struct settings *settings,
                             struct route route, struct report *report)
{
    const enum shape shape = p->triangle ? SHAPE_LOWER : SHAPE_FULL;
    const struct view *c = &p->array[ROLE_C];
    if (route.path == PATH_SCALE) {
        /* As in the BLAS, β = 1 then leaves even the imaginary part of herk's diagonal alone. */
        if (!view_is_empty(*c) && p->factors.beta != 1)
            view_scale(*c, shape, p->factors.beta, p->factors.hermitian);
        return OK;
    }
    const bool copies = p->is_weighted || p->conversion;
    struct scratch *scratch = route.path == PATH_THREAD || copies ? caller_scratch_take() : NULL;
    if (copies && !scratch)
        return FAIL(NO_MEMORY, "no memory for the %s rows",
                    p->is_weighted ? "weighted" : "converted");
    enum status status = OK;
    report->path = "blas";
    if (is_integer(p->types.sum) && !scratch) {
        status = FAIL(NO_MEMORY, "no memory for the packed rows");
    } else if (is_integer(p->types.sum)) {
        multiply_integers(p, kernel_for(p, settings), scratch);
        report->kernel = kernel_name(kernel_for(p, settings), p->types);
    } else if (scratch && route.path == PATH_THREAD) {
        const struct kernel *kernel = kernel_of(settings)->plain;
        const struct direct d = {p, kernel->micro[p->types.sum], route.strips};
        pass_run(&(struct pass){"strips", multiply_strip, &d, route.strips, route.bytes, scratch},
                 settings);
        report->kernel = kernel->name;
    } else {
        status = run_in_blas(p, settings, shape, scratch);
    }
    if (scratch)
        caller_scratch_give_back(scratch);
    return status;
}
