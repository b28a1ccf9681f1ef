/* The codelets that multiply: `product`, and `syrk`, which is its triangular case. */
#include "codelets/kernels/multiply.h"
#include "codelets/task.h"
#include "codelets/workspace.h"

static void find_terms(struct sum *sum, const struct window *windows, void *buffers[],
                       struct view pieces[PRODUCT_MAX_TERMS])
{
    for (int t = 0; t < sum->count; t++) {
        pieces[t] = task_view(buffers, windows[t]);
        sum->term[t].mosaic = mosaic_of(&pieces[t], 1, 1);
    }
}

static void run_product(void *buffers[], void *arguments)
{
    struct tile_product p;
    starpu_codelet_unpack_args(arguments, &p);
    struct view a[PRODUCT_MAX_TERMS], b[PRODUCT_MAX_TERMS], c[PRODUCT_MAX_TERMS];
    find_terms(&p.product.a.sum, p.a, buffers, a);
    find_terms(&p.product.b.sum, p.b, buffers, b);
    find_terms(&p.product.c, p.c, buffers, c);
    for (int part = 0; part < p.product.a.scaled_parts; part++) {
        p.product.a.scales[part] = task_view(buffers, p.a_scales[part]);
        p.product.b.scales[part] = task_view(buffers, p.b_scales[part]);
    }
    multiply(p.kernel, &p.product, workspace_of(starpu_worker_get_id()));
}

/* StarPU's own footprint knows the tiles' sizes only, and not the windows, terms or kernel. */
static uint32_t footprint(struct starpu_task *task)
{
    struct tile_product p;
    starpu_codelet_unpack_args(task->cl_arg, &p);
    const int64_t traits[] = {p.a[0].region.rows, p.a[0].region.cols,
                              p.b[0].region.cols, p.product.a.sum.count + p.product.b.sum.count,
                              p.product.c.count,  p.c[0].precision};
    return starpu_hash_crc32c_be_n(traits, sizeof traits,
                                   starpu_hash_crc32c_string(p.kernel->name, 0));
}

static struct starpu_perfmodel product_model = {
    .type = STARPU_HISTORY_BASED, .symbol = "starata_product", .footprint = footprint};
static struct starpu_perfmodel syrk_model = {
    .type = STARPU_HISTORY_BASED, .symbol = "starata_syrk", .footprint = footprint};

static struct starpu_codelet product_codelet =
    CPU_CODELET("starata_product", run_product, &product_model, 0x0072b2);
static struct starpu_codelet syrk_codelet =
    CPU_CODELET("starata_syrk", run_product, &syrk_model, 0xe69f00);

int insert_product(const struct tile_product *product, const struct dispatch *dispatch)
{
    const struct product *p = &product->product;
    const bool full = p->shape == SHAPE_FULL;
    const double k = (double)product->a[0].region.rows;
    const double m = (double)product->a[0].region.cols;
    const double n = (double)product->b[0].region.cols;
    struct task task = {full ? &product_codelet : &syrk_codelet, product, sizeof *product,
                        .flops = k * m * (full ? 2 * n : n + 1)};

    task_uses(&task, product->c, p->c.count, STARPU_RW);
    task_uses(&task, product->a, p->a.sum.count, STARPU_R);
    task_uses(&task, product->b, p->b.sum.count, STARPU_R);
    task_uses(&task, product->a_scales, p->a.scaled_parts, STARPU_R);
    task_uses(&task, product->b_scales, p->b.scaled_parts, STARPU_R);
    return task_insert(&task, dispatch);
}
