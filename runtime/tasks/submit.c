/*
 * Submits the norms, each leaf's steps, and the sums of the splits. StarPU orders the tasks on a
 * tile as they were submitted, so every entry of C is added up in one fixed order.
 */
#include "runtime/tasks/submit.h"

#include "runtime/plan/strassen.h"
#include "runtime/tasks/placement.h"

/* Products wait for the norms. Deeper steps are longer chains, which must not be left for last. */
enum { NORMS_PRIORITY = PRODUCT_MAX_LEVELS + 1 };

static const struct span scale_fields = {0, SCALE_FIELDS};

struct walk {
    struct job *job;
    struct placement placement;
    const struct node *leaf;
    struct tiling tiling; /* the leaf's */
    double complex beta;
};

static void submit_tile_norms(struct job *job, enum role role, int64_t i, int64_t j)
{
    struct tiles *operand = &job->matrix[role];
    struct tiles *table = &job->scales[role];
    const struct span rows = partition_span(&operand->rows, i);
    const struct span cols = partition_span(&operand->cols, j);
    const struct span parts = partition_tiles(&table->rows, cols);
    for (int64_t part = parts.begin; part < span_end(parts); part++) {
        const struct task_options options =
            sequence_next(&job->sequence, NORMS_PRIORITY, "norms %s" AT, operand->name, i, j);
        sequence_count(
            &job->sequence,
            insert_norms(tiles_window(operand, i, j, rows, partition_span(&table->rows, part)),
                         tiles_window(table, part, 0, cols, scale_fields), &options));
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
    struct window_grid *const grids[ROLES] = {p->a, p->b, p->c};
    const int split = w->leaf->split;
    struct tiles *matrix =
        role == ROLE_C && split > 0 ? &w->job->partials[split - 1] : job_matrix(w->job, role);
    const double complex beta = split == 0 ? w->beta : 0;

    struct strassen_term terms[PRODUCT_MAX_TERMS];
    sums[role]->count = strassen_terms(step->levels, product, role, terms);
    for (int t = 0; t < sums[role]->count; t++) {
        const struct strassen_term x = terms[t];
        sums[role]->term[t] =
            (struct term){.sign = x.sign, x.row, x.col, step->first && x.first ? beta : 1};
        grids[role][t] =
            tiles_window_grid(matrix, step_part(&w->tiling, step, row_axis(role), x.row),
                              step_part(&w->tiling, step, col_axis(role), x.col), p);
    }
}

static void gather_scales(const struct walk *w, const struct step *step, struct tile_product *p)
{
    const int parts = 1 << step->levels;
    p->product.a.scaled_parts = p->product.b.scaled_parts = parts;
    for (int part = 0; part < parts; part++) {
        p->a_scales[part] = tiles_window_grid(
            job_scales(w->job, ROLE_A), step_part(&w->tiling, step, AXIS_M, part), scale_fields, p);
        p->b_scales[part] = tiles_window_grid(
            job_scales(w->job, ROLE_B), step_part(&w->tiling, step, AXIS_N, part), scale_fields, p);
    }
}

static struct task_options next_product(struct walk *w, const struct step *step, int64_t product)
{
    struct sequence *sequence = &w->job->sequence;
    const struct span *span = step->block.span;
    struct task_options options =
        step->levels > 0
            ? sequence_next(sequence, step->levels,
                            "strassen %" PRId64 "/%" PRId64 " C" AT " k%" PRId64, product + 1,
                            strassen_products(step->levels), span[AXIS_M].begin, span[AXIS_N].begin,
                            span[AXIS_K].begin)
            : sequence_next(sequence, 0, "%s C" AT " k%" PRId64,
                            step->block.symmetric ? "syrk" : "gemm", span[AXIS_M].begin,
                            span[AXIS_N].begin, span[AXIS_K].begin);
    placement_bind(&w->placement, w->leaf, &options);
    return options;
}

static void submit_step(void *state, const struct step *step)
{
    struct walk *w = state;
    const struct factors *f = &w->job->factors;
    struct tile_product p; /* its windows are too many to clear for each step */
    p.kernel = w->job->kernel;
    p.product = (struct product){.shape = step->block.symmetric ? SHAPE_LOWER : SHAPE_FULL,
                                 f->alpha,
                                 f->conjugate_a,
                                 f->conjugate_b,
                                 f->hermitian};
    p.k = step_part(&w->tiling, step, AXIS_K, 0).size;
    p.m = step_part(&w->tiling, step, AXIS_M, 0).size;
    p.n = step_part(&w->tiling, step, AXIS_N, 0).size;
    p.count = 0;
    if (step->levels > 0 || w->job->always_scales)
        gather_scales(w, step, &p);

    const int scales = p.count;
    for (int64_t product = 0; product < strassen_products(step->levels); product++) {
        p.count = scales;
        for (int role = 0; role < ROLES; role++)
            gather(w, step, product, role, &p);
        const struct task_options options = next_product(w, step, product);
        sequence_count(&w->job->sequence, insert_product(&p, &options));
    }
}

static void submit_leaves(struct job *job, double complex beta)
{
    const struct plan *plan = &job->plan;
    const struct tree *tree = &plan->tree;
    struct walk walk = {job,
                        placement_begin(tree, &job->workers, &job->settings, job->sequence.limit),
                        .beta = beta};
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (!node->leaf)
            continue;
        walk.leaf = node;
        walk.tiling = leaf_tiling(&plan->tiling, node->block);
        unfold(&walk.tiling, node->block, submit_step, &walk);
    }
}

static void submit_adds(struct job *job, int split)
{
    struct tiles *partial = &job->partials[split - 1];
    struct tiles *c = &job->matrix[ROLE_C];
    for (int64_t j = 0; j < c->cols.count; j++) {
        for (int64_t i = 0; i < c->rows.count; i++) {
            if (!tile_at(partial, i, j)->reserved)
                continue;
            const struct task_options options =
                sequence_next(&job->sequence, 0, "add C" AT " split %d", i, j, split);
            sequence_count(&job->sequence,
                           insert_add(tile_window(partial, i, j), tile_window(c, i, j),
                                      tile_triangle(c, i, j), PACKED_NEITHER, &options));
        }
    }
}

/* Whether a tile of C needs a task for β, where no product applies it. */
static bool needs_scaling(const struct job *job, const struct tile *tile)
{
    const struct factors *f = &job->factors;
    if (!tile_is_here(tile) || tile->reserved || tile->overwritten)
        return false;
    if (job->distributed)
        return f->beta != 1 || f->hermitian;
    if (job->plan.tree.count == 0)
        return f->beta != 1;
    /* A product reads its tiles of C, and one with no home may have no value yet. */
    return f->beta == 0 && tile->borrowed && starpu_data_get_home_node(tile->handle) < 0;
}

void submit_job(struct job *job)
{
    struct tiles *c = &job->matrix[ROLE_C];
    for (int64_t j = 0; j < c->cols.count; j++) {
        for (int64_t i = 0; i < c->rows.count; i++) {
            if (!tile_exists(c, i, j) || !needs_scaling(job, tile_at(c, i, j)))
                continue;
            const struct task_options options =
                sequence_next(&job->sequence, NORMS_PRIORITY, "scale C" AT, i, j);
            sequence_count(&job->sequence,
                           insert_scale(tile_window(c, i, j), tile_triangle(c, i, j), &job->factors,
                                        &options));
        }
    }
    submit_norms(job, ROLE_A);
    submit_norms(job, ROLE_B);
    /* A rank's leaves may overlap, and its products may not reach all of its tiles. */
    submit_leaves(job, job->distributed ? 1 : job->factors.beta);
    for (int split = 1; split < job->plan.tree.splits; split++)
        submit_adds(job, split);
}
