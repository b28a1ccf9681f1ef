/*
 * Submits the norms, each leaf's steps, and the sums of the layers. StarPU orders the tasks on a
 * tile as they were submitted, so every entry of C is added up in one fixed order.
 */
#include "runtime/submit.h"

#include "runtime/placement.h"
#include "runtime/plan/strassen.h"

/* Products wait for the norms. Deeper steps are longer chains, which must not be left for last. */
enum { NORMS_PRIORITY = PRODUCT_MAX_LEVELS + 1 };

static const struct span scale_fields = {0, SCALE_FIELDS};

struct walk {
    struct job *job;
    struct placement placement;
    const struct node *leaf;
    struct grain grain; /* the leaf's */
    double complex beta;
};

static void submit_tile_norms(struct job *job, enum role role, int64_t i, int64_t j)
{
    struct tiles *operand = &job->matrix[role];
    struct tiles *table = &job->scales[role];
    const struct span rows = ruler_span(&operand->rows, i);
    const struct span cols = ruler_span(&operand->cols, j);
    const struct span parts = ruler_tiles(&table->rows, cols);
    for (int64_t part = parts.begin; part < span_end(parts); part++) {
        const struct dispatch dispatch =
            flight_next(&job->flight, NORMS_PRIORITY, "norms %s" AT, operand->name, i, j);
        flight_count(&job->flight,
                     insert_norms(tiles_window(operand, i, j, rows, ruler_span(&table->rows, part)),
                                  tiles_window(table, part, 0, cols, scale_fields), &dispatch));
    }
}

/* Of the rows that this rank multiplies: scales need to be alike only within a step. */
static void submit_norms(struct job *job, enum role role)
{
    const struct tiles *operand = &job->matrix[role];
    for (int64_t i = 0; job->scales[role].tile && i < operand->rows.count; i++)
        for (int64_t j = 0; j < operand->cols.count; j++)
            if (tile_is_here(tile_at(operand, i, j)) && !tile_at(operand, i, j)->unused)
                submit_tile_norms(job, role, i, j);
}

/* Fills in one sum of a step's product. */
static void gather(const struct walk *w, const struct step *step, int64_t product, enum role role,
                   struct tile_product *p)
{
    struct sum *const sums[ROLES] = {&p->product.a.sum, &p->product.b.sum, &p->product.c};
    struct inlay *const inlays[ROLES] = {p->a, p->b, p->c};
    const int layer = w->leaf->layer;
    struct tiles *matrix =
        role == ROLE_C && layer > 0 ? &w->job->partials[layer - 1] : job_matrix(w->job, role);
    const double complex beta = layer == 0 ? w->beta : 0;

    struct strassen_term terms[PRODUCT_MAX_TERMS];
    sums[role]->count = strassen_terms(step->levels, product, role, terms);
    for (int t = 0; t < sums[role]->count; t++) {
        const struct strassen_term x = terms[t];
        sums[role]->term[t] =
            (struct term){.sign = x.sign, x.row, x.col, step->first && x.first ? beta : 1};
        inlays[role][t] = tiles_inlay(matrix, step_part(&w->grain, step, row_axis(role), x.row),
                                      step_part(&w->grain, step, col_axis(role), x.col), p);
    }
}

static void gather_scales(const struct walk *w, const struct step *step, struct tile_product *p)
{
    const int parts = 1 << step->levels;
    p->product.a.scaled_parts = p->product.b.scaled_parts = parts;
    for (int part = 0; part < parts; part++) {
        p->a_scales[part] = tiles_inlay(job_scales(w->job, ROLE_A),
                                        step_part(&w->grain, step, AXIS_M, part), scale_fields, p);
        p->b_scales[part] = tiles_inlay(job_scales(w->job, ROLE_B),
                                        step_part(&w->grain, step, AXIS_N, part), scale_fields, p);
    }
}

static struct dispatch next_product(struct walk *w, const struct step *step, int64_t product)
{
    struct flight *flight = &w->job->flight;
    const struct span *span = step->block.span;
    struct dispatch dispatch =
        step->levels > 0 ? flight_next(flight, step->levels,
                                       "strassen %" PRId64 "/%" PRId64 " C" AT " k%" PRId64,
                                       product + 1, strassen_products(step->levels),
                                       span[AXIS_M].begin, span[AXIS_N].begin, span[AXIS_K].begin)
                         : flight_next(flight, 0, "%s C" AT " k%" PRId64,
                                       step->block.symmetric ? "syrk" : "gemm", span[AXIS_M].begin,
                                       span[AXIS_N].begin, span[AXIS_K].begin);
    placement_tie(&w->placement, w->leaf, &dispatch);
    return dispatch;
}

static void submit_step(void *state, const struct step *step)
{
    struct walk *w = state;
    const struct factors *f = &w->job->factors;
    struct tile_product p; /* its windows are too many to clear for each step */
    p.kernel = w->job->route.kernel;
    p.product = (struct product){.shape = step->block.symmetric ? SHAPE_LOWER : SHAPE_FULL,
                                 f->alpha,
                                 f->conjugate_a,
                                 f->conjugate_b,
                                 f->hermitian};
    p.k = step_part(&w->grain, step, AXIS_K, 0).size;
    p.m = step_part(&w->grain, step, AXIS_M, 0).size;
    p.n = step_part(&w->grain, step, AXIS_N, 0).size;
    p.count = 0;
    if (step->levels > 0 || w->job->route.always_scales)
        gather_scales(w, step, &p);

    const int scales = p.count;
    for (int64_t product = 0; product < strassen_products(step->levels); product++) {
        p.count = scales;
        for (int role = 0; role < ROLES; role++)
            gather(w, step, product, role, &p);
        const struct dispatch dispatch = next_product(w, step, product);
        flight_count(&w->job->flight, insert_product(&p, &dispatch));
    }
}

static void submit_leaves(struct job *job, double complex beta)
{
    const struct plan *plan = &job->route.plan;
    const struct tree *tree = &plan->tree;
    struct walk walk = {job, placement_begin(tree, &job->crew, &job->settings, job->flight.limit),
                        .beta = beta};
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (!node->leaf)
            continue;
        walk.leaf = node;
        walk.grain = leaf_grain(&plan->grain, node->block);
        unfold(&walk.grain, node->block, submit_step, &walk);
    }
}

static void submit_adds(struct job *job, int layer)
{
    struct tiles *partial = &job->partials[layer - 1];
    struct tiles *c = &job->matrix[ROLE_C];
    for (int64_t j = 0; j < c->cols.count; j++) {
        for (int64_t i = 0; i < c->rows.count; i++) {
            if (!tile_at(partial, i, j)->reserved)
                continue;
            const struct dispatch dispatch =
                flight_next(&job->flight, 0, "add C" AT " layer %d", i, j, layer);
            flight_count(&job->flight,
                         insert_add(tile_window(partial, i, j), tile_window(c, i, j),
                                    tile_outline(c, i, j), PACKED_NEITHER, &dispatch));
        }
    }
}

void submit_products(struct job *job, double complex beta)
{
    submit_norms(job, ROLE_A);
    submit_norms(job, ROLE_B);
    submit_leaves(job, beta);
    for (int layer = 1; layer < job->route.plan.tree.layers; layer++)
        submit_adds(job, layer);
}

void submit_scale(struct job *job, int64_t i, int64_t j)
{
    struct tiles *c = &job->matrix[ROLE_C];
    const struct dispatch dispatch = flight_next(&job->flight, NORMS_PRIORITY, "scale C" AT, i, j);
    flight_count(&job->flight, insert_scale(tile_window(c, i, j), tile_outline(c, i, j),
                                            &job->factors, &dispatch));
}
