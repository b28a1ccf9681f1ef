/* Multiplies Strassen's sums, which are already packed, on a micro-kernel or through the BLAS. */
#include "codelets/kernels/blas/blas.h"
#include "codelets/kernels/matrix/update.h"
#include "codelets/kernels/packing/blocks.h"
#include "codelets/kernels/packing/exact.h"
#include "codelets/kernels/strassen/step.h"

enum {
    /*
     * Where columns drift, the roundings of a run may all go the same way. Each level magnifies
     * their sum two to three times, and so does 3M, so each halves the run from this length.
     */
    DRIFTING_RUN = 32 * KR,
    /* No run is longer, however many rows a part has. The most levels with 3M halve it. */
    LONGEST_RUN = 22 * KR,
    /* The BLAS gets a triangle by halves, down to squares of this edge. */
    LEAST_BLAS_EDGE = 32,
    /* Its short runs are summed in blocks of this edge, which stay in the cache. */
    BLAS_BLOCK = 192,
};

struct sums {
    struct multiplication x;
    struct packed a;
    int64_t m;
    const struct scratch *scratch;
};

/* Rows [k, k + rows) of the sums, for a region of the product. */
static void gemm(const struct sums *s, struct region r, int64_t k, int64_t rows, struct view c,
                 bool adds)
{
    const struct multiplication *x = &s->x;
    const int64_t real = element_size(c.precision);
    const struct view a = view_of(s->a.data, c.precision, x->depth, s->m, s->a.rs / real, false);
    const struct view b = view_of(x->b.data, c.precision, x->depth, x->n, x->b.rs / real, false);
    const struct view of_a = view_window(a, k, r.row, rows, r.rows);
    const struct view of_b = view_window(b, k, r.col, rows, r.cols);
    blas_product(&of_a, &of_b, &c, SHAPE_FULL, &(struct factors){.alpha = 1, .beta = adds});
}

static void gemm_in_runs(const struct sums *s, struct region r, struct view c)
{
    const struct multiplication *x = &s->x;
    if (!x->accumulates || x->run >= x->depth) {
        for (int64_t k = 0; k < x->depth; k += x->run)
            gemm(s, r, k, x->run, c, x->accumulates || k > 0);
        return;
    }
    /* Added straight to the accumulator, many runs would be as bad as long ones. */
    for (int64_t col = 0; col < r.cols; col += BLAS_BLOCK) {
        for (int64_t row = 0; row < r.rows; row += BLAS_BLOCK) {
            const struct view to = view_window(c, row, col, BLAS_BLOCK, BLAS_BLOCK);
            const struct view block =
                view_of(s->scratch->memory, c.precision, to.rows, to.cols, BLAS_BLOCK, true);
            const struct region part = {r.row + row, r.col + col, to.rows, to.cols};
            for (int64_t k = 0; k < x->depth; k += x->run)
                gemm(s, part, k, x->run, block, k > 0);
            view_add(to, SHAPE_FULL, block);
        }
    }
}

static void multiply_through_blas(const struct sums *s, struct region r, enum shape shape)
{
    const struct multiplication *x = &s->x;
    const enum precision precision = x->layout.format.types.accumulator;
    const int64_t lanes = format_lanes(x->layout.format);
    if (shape == SHAPE_FULL || r.rows <= LEAST_BLAS_EDGE) {
        const int64_t ld = accumulator_heights(&x->layout, 1) * lanes;
        const struct view c = view_of(x->c, precision, s->m, x->n, ld, true);
        gemm_in_runs(s, r, view_window(c, r.row, r.col, r.rows, r.cols));
        return;
    }
    const int64_t half = round_up(r.rows / 2, lanes), rest = r.rows - half, middle = r.row + half;
    multiply_through_blas(s, (struct region){r.row, r.row, half, half}, shape);
    multiply_through_blas(s,
                          shape == SHAPE_LOWER ? (struct region){middle, r.row, rest, half}
                                               : (struct region){r.row, middle, half, rest},
                          SHAPE_FULL);
    multiply_through_blas(s, (struct region){middle, middle, rest, rest}, shape);
}

void multiply_sums(const struct outer_product *outer, const struct sums_product *p,
                   const struct scratch *scratch)
{
    const int levels = levels_total(outer->levels);
    const struct format format = outer->format;
    const struct real_products all = real_products_of(format.types.in, &p->factors, true);
    const int64_t products = strassen_products(outer->levels.inner) / outer->groups;
    const int64_t rows = part_size(p->k, levels), depth = packed_depth(format.types, rows);
    const int halvings = levels + is_complex(format.types.in);
    const int64_t longest = !format.types.scales ? exact_run(outer->micro, format.types, levels)
                            : p->drifts          ? max64(DRIFTING_RUN >> (halvings + p->peaks), KR)
                                                 : LONGEST_RUN >> (halvings > MAX_LEVELS);
    struct multiplication x = {
        .micro = outer->micro,
        .depth = depth,
        .run = even_piece(depth, longest, KR),
        .n = part_size(p->n, levels),
        .layout = step_accumulator(format, outer->levels, p->shape, p->m, p->n),
        .accumulates = p->accumulates,
    };
    const int64_t m = part_size(p->m, levels);
    const struct packed a = packed_in(p->a, format, rows, m);
    const struct packed b = packed_in(p->b, format, rows, x.n);
    /* L2 also has the next blocks, as they arrive. */
    if (!format.for_blas)
        x.mc = micro_mc(x.micro, x.layout.rows, a.ps, scratch->l2_bytes * 3 / 10);
    x.a_ahead = a.data;

    for (int64_t product = 0; product < products; product++) {
        const int64_t first = (p->group * products + product) * all.count;
        for (int i = 0; i < all.count; i++) {
            const int next = i + 1 < all.count ? all.product[i + 1].b : all.count + all.product->b;
            const struct packed own = packed_from(a, first + all.product[i].a, 0, 0);
            x.b = packed_from(b, first + all.product[i].b, 0, 0);
            x.c = (char *)p->accumulators +
                  (product * all.count + all.product[i].accumulator) * accumulator_bytes(&x.layout);
            x.next_b = packed_from(b, first + next, 0, 0).data;
            if (format.for_blas)
                multiply_through_blas(&(struct sums){x, own, m, scratch},
                                      (struct region){0, 0, m, x.n}, p->shape);
            for (int64_t top = 0; !format.for_blas && top < x.layout.rows; top += x.mc)
                multiply_block(&x, own.data + top * own.ps, top);
        }
    }
}
