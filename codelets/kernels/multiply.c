/* Turns a product the way kernels need it, and keeps columns that cannot be scaled out of sums. */
#include "codelets/kernels/multiply.h"

#include "codelets/kernels/portable.h"

/* Cᵀ += BᵀA is the same work. */
static void transpose(struct product *product)
{
    const struct operand a = product->a;
    product->a = product->b;
    product->b = a;
    const bool conjugate_a = product->conjugate_a;
    product->conjugate_a = product->conjugate_b;
    product->conjugate_b = conjugate_a;
    product->shape = shape_transposed(product->shape);
    for (struct term *c = product->c.term; c < product->c.term + product->c.count; c++)
        *c = (struct term){tiled_view_transposed(c->tiled_view), c->sign, c->col_part, c->row_part,
                           c->beta};
}

static struct sum alone(const struct term *term, double complex beta)
{
    return (struct sum){1, {{.tiled_view = term->tiled_view, .sign = 1, .beta = beta}}};
}

/*
 * Multiplied out, a step's products hold each classical Cⁱʲ += (Aᵖⁱ)ᵀBᵖʲ exactly once, and all else
 * cancels. So if every product does just its classical addends, the step is a classical one. They
 * all decide alike, since each sees the scales of the whole step.
 */
static void multiply_classically(multiply_fn *plain, const struct product *product,
                                 const struct term *c, const struct workspace *workspace)
{
    const struct sum *as = &product->a.sum;
    const struct sum *bs = &product->b.sum;
    double complex beta = c->beta;

    for (const struct term *a = as->term; a < as->term + as->count; a++) {
        for (const struct term *b = bs->term; b < bs->term + bs->count; b++) {
            if (a->row_part != b->row_part || a->col_part != c->row_part ||
                b->col_part != c->col_part)
                continue;
            const struct product addend = {.a.sum = alone(a, 0),
                                           .b.sum = alone(b, 0),
                                           .c = alone(c, beta),
                                           .shape = product->shape,
                                           .alpha = product->alpha,
                                           .conjugate_a = product->conjugate_a,
                                           .conjugate_b = product->conjugate_b,
                                           .hermitian = product->hermitian};
            plain(&addend, workspace);
            beta = 1;
        }
    }
    /* A destination with no addend here may still be owed its β. A triangle always has one. */
    const struct region all = {0, 0, c->tiled_view.rows, c->tiled_view.cols};
    for (struct patch patch = {0}; beta != 1 && patch_next(&c->tiled_view, all, &patch);)
        view_scale(patch.view, SHAPE_FULL, beta, false);
}

void multiply(const struct kernel *kernel, struct product *product,
              const struct workspace *workspace)
{
    const enum precision precision = real_precision(product_precision(product));
    if (!sum_is_by_columns(&product->c))
        transpose(product);

    if (product_is_scaled(product) && scales_suffice(product)) {
        kernel->multiply[precision](product, workspace);
        return;
    }
    for (int t = 0; t < product->c.count; t++)
        multiply_classically(kernel->plain->multiply[precision], product, &product->c.term[t],
                             workspace);
}
