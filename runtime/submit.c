/*
 * Submits the norms, each leaf's steps, and the sums of the layers. StarPU orders the tasks on a
 * tile as they were submitted, so every entry of C is added up in one fixed order.
 */
#include "runtime/submit.h"

#include "runtime/plan/strassen.h"

/* With the balanced tree, an owner's last tasks are left to any worker: a third of them, and this
 * many more. That evens out what a count of multiplications cannot foresee. */
enum { FREE_TASKS = 64 };

/* Products wait for the norms. Deeper steps are longer chains, which must not be left for last. */
enum { NORMS_PRIORITY = PRODUCT_MAX_LEVELS + 1 };

static const struct span scale_fields = {0, SCALE_FIELDS};

struct walk {
    const struct submission *s;
    struct flight *flight;
    const struct node *leaf;
    int64_t to_place; /* the owner's tasks that are still to be tied to it */
};

static struct span tile_span(int64_t index, int64_t tile, int64_t size)
{
    return (struct span){index * tile, min64(tile, size - index * tile)};
}

static struct span tile_rows(const struct tiles *tiles, int64_t i)
{
    return tile_span(i, tiles->tile_rows, tiles->view.rows);
}

static struct span tile_cols(const struct tiles *tiles, int64_t j)
{
    return tile_span(j, tiles->tile_cols, tiles->view.cols);
}

static void submit_norms(struct tiles *a, struct tiles *scales, struct flight *flight)
{
    for (int64_t i = 0; i < a->grid_rows; i++) {
        for (int64_t j = 0; j < a->grid_cols; j++) {
            const struct window tile = tiles_window(a, tile_rows(a, i), tile_cols(a, j));
            const struct window table = tiles_window(scales, tile_cols(a, j), scale_fields);
            const struct dispatch dispatch = flight_next(flight, ANY_WORKER, NORMS_PRIORITY);
            flight_count(flight, insert_norms(tile, table, i == 0, &dispatch));
        }
    }
}

/* Fills in one sum of a step's product. */
static void gather(const struct walk *w, const struct step *step, int64_t product, enum role role,
                   struct sum *sum, struct window *windows)
{
    static const enum axis row_axis[ROLES] = {AXIS_K, AXIS_K, AXIS_M};
    static const enum axis col_axis[ROLES] = {AXIS_M, AXIS_N, AXIS_N};
    struct tiles *const matrix[ROLES] = {w->s->a, w->s->b, &w->s->layers[w->leaf->layer]};
    const struct grain *grain = &w->s->plan->grain;
    const double complex beta = w->leaf->layer == 0 ? w->s->factors.beta : 0;

    struct strassen_term terms[PRODUCT_MAX_TERMS];
    sum->count = strassen_terms(step->levels, product, role, terms);
    for (int t = 0; t < sum->count; t++) {
        const struct strassen_term x = terms[t];
        sum->term[t] =
            (struct term){.sign = x.sign, x.row, x.col, step->first && x.first ? beta : 1};
        windows[t] = tiles_window(matrix[role], step_part(grain, step, row_axis[role], x.row),
                                  step_part(grain, step, col_axis[role], x.col));
    }
}

static void gather_scales(const struct submission *s, const struct step *step,
                          struct tile_product *p)
{
    const struct grain *grain = &s->plan->grain;
    const int parts = 1 << step->levels;
    p->product.a.scaled_parts = p->product.b.scaled_parts = parts;
    for (int part = 0; part < parts; part++) {
        p->a_scales[part] =
            tiles_window(s->a_scales, step_part(grain, step, AXIS_M, part), scale_fields);
        p->b_scales[part] =
            tiles_window(s->b_scales, step_part(grain, step, AXIS_N, part), scale_fields);
    }
}

static void submit_step(void *state, const struct step *step)
{
    struct walk *w = state;
    const struct factors *f = &w->s->factors;
    struct tile_product p = {
        .kernel = w->s->kernel,
        .product = {.shape = step->block.symmetric ? SHAPE_LOWER : SHAPE_FULL,
                    f->alpha,
                    f->conjugate_a,
                    f->conjugate_b,
                    f->hermitian},
    };
    if (step->levels > 0 || kernel_pairs(p.kernel))
        gather_scales(w->s, step, &p);

    for (int64_t product = 0; product < strassen_products(step->levels); product++) {
        gather(w, step, product, ROLE_A, &p.product.a.sum, p.a);
        gather(w, step, product, ROLE_B, &p.product.b.sum, p.b);
        gather(w, step, product, ROLE_C, &p.product.c, p.c);

        const int worker = w->to_place-- > 0 ? w->leaf->first_owner : ANY_WORKER;
        const struct dispatch dispatch = flight_next(w->flight, worker, step->levels);
        flight_count(w->flight, insert_product(&p, &dispatch));
    }
}

/* For the owner whose first leaf this is. The paper's tree is static, so it ties them all. */
static int64_t tasks_to_place(const struct tree *tree, const struct node *first)
{
    int64_t tasks = 0;
    for (const struct node *node = first;
         node < tree->nodes + tree->count && node->first_owner == first->first_owner; node++)
        tasks += node->leaf ? (int64_t)node->tally.tasks : 0;
    /* A layer is a few long chains, so each worker should at least start on its own. */
    return tree->is_static ? tasks : max64(tasks - tasks / 3 - FREE_TASKS, tree->layers > 1);
}

static void submit_leaves(const struct submission *s, struct flight *flight)
{
    const struct tree *tree = &s->plan->tree;
    /* If not all tasks fit in the flight, the later owners' workers would wait for theirs. */
    const bool placed = s->placed && plan_tally(s->plan).tasks <= (double)flight->limit;
    struct walk walk = {.s = s, flight};

    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (!node->leaf)
            continue;
        if (placed && (!walk.leaf || walk.leaf->first_owner != node->first_owner))
            walk.to_place = tasks_to_place(tree, node);
        walk.leaf = node;
        unfold(&s->plan->grain, node->block, submit_step, &walk);
    }
}

static void submit_adds(struct tiles *partial, struct tiles *c, bool lower, struct flight *flight)
{
    for (int64_t j = 0; j < c->grid_cols; j++) {
        for (int64_t i = lower ? j : 0; i < c->grid_rows; i++) {
            const struct window from = tiles_window(partial, tile_rows(c, i), tile_cols(c, j));
            const struct window to = tiles_window(c, tile_rows(c, i), tile_cols(c, j));
            const enum shape shape = lower && i == j ? SHAPE_LOWER : SHAPE_FULL;
            const struct dispatch dispatch = flight_next(flight, ANY_WORKER, 0);
            flight_count(flight, insert_add(from, to, shape, &dispatch));
        }
    }
}

void submit(const struct submission *s, struct flight *flight)
{
    const bool symmetric = s->plan->tree.nodes[0].block.symmetric;
    if (s->a_scales)
        submit_norms(s->a, s->a_scales, flight);
    if (s->b_scales != s->a_scales)
        submit_norms(s->b, s->b_scales, flight);
    submit_leaves(s, flight);
    for (int layer = 1; layer < s->plan->tree.layers; layer++)
        submit_adds(&s->layers[layer], &s->layers[0], symmetric, flight);
}
