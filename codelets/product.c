/* The codelets that multiply: `product`, and `syrk`, which is its triangular case. */
#include "codelets/kernels/multiply.h"
#include "codelets/task.h"
#include "codelets/workspace.h"

static void find_terms(struct sum *sum, const struct window_grid *grids, const struct view *views)
{
    for (int t = 0; t < sum->count; t++)
        sum->term[t].tiled_view =
            tiled_view_of(views + grids[t].first, grids[t].grid_rows, grids[t].grid_cols);
}

static void run_product(void *buffers[], void *packed)
{
    struct tile_product p;
    struct view views[MAX_WINDOWS];
    task_begin(packed, &p);
    for (int w = 0; w < p.count; w++)
        views[w] = task_view(buffers, p.windows[w]);
    find_terms(&p.product.a.sum, p.a, views);
    find_terms(&p.product.b.sum, p.b, views);
    find_terms(&p.product.c, p.c, views);
    for (int part = 0; part < p.product.a.scaled_parts; part++) {
        p.product.a.scales[part] = views[p.a_scales[part].first];
        p.product.b.scales[part] = views[p.b_scales[part].first];
    }
    multiply(p.kernel, &p.product, workspace_of(starpu_worker_get_id()));
}

static enum precision precision_of(const struct tile_product *p)
{
    return p->windows[p->c[0].first].precision;
}

/* StarPU's own footprint knows the tiles' sizes only, and not the windows, terms or kernel. */
static uint32_t footprint(struct starpu_task *task)
{
    struct tile_product p;
    task_arguments(task->cl_arg, &p);
    const int64_t traits[] = {p.k,
                              p.m,
                              p.n,
                              p.product.a.sum.count + p.product.b.sum.count,
                              p.product.c.count,
                              precision_of(&p)};
    return starpu_hash_crc32c_be_n(traits, sizeof traits,
                                   starpu_hash_crc32c_string(p.kernel->name, 0));
}

static struct starpu_perfmodel product_model = {
    .type = STARPU_HISTORY_BASED, .symbol = "starata_product", .footprint = footprint};
static struct starpu_perfmodel syrk_model = {
    .type = STARPU_HISTORY_BASED, .symbol = "starata_syrk", .footprint = footprint};

enum { STRASSEN_COLOR = 0x56b4e9 };

static struct codelet product_codelet =
    CPU_CODELET("starata_product", run_product, &product_model, 0x0072b2);
static struct codelet syrk_codelet =
    CPU_CODELET("starata_syrk", run_product, &syrk_model, 0xe69f00);

int insert_product(const struct tile_product *p, const struct task_options *options)
{
    const bool full = p->product.shape == SHAPE_FULL;
    const double real_flops = (double)p->k * (double)p->m * (double)(full ? 2 * p->n : p->n + 1);
    struct starpu_data_descr buffers[MAX_WINDOWS];
    struct task task = {full ? &product_codelet : &syrk_codelet, p,
                        offsetof(struct tile_product, windows) +
                            (size_t)p->count * sizeof *p->windows,
                        real_flops * (is_complex(precision_of(p)) ? 4 : 1), .buffer = buffers};
    if (p->product.a.sum.count > 1 || p->product.b.sum.count > 1)
        task.color = STRASSEN_COLOR;

    for (const struct window_grid *c = p->c; c < p->c + p->product.c.count; c++)
        task_uses(&task, p->windows + c->first, c->grid_rows * c->grid_cols, STARPU_RW);
    task_uses(&task, p->windows, p->count, STARPU_R);
    return task_insert(&task, options);
}
