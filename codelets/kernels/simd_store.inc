/* Undoes the scaling while adding a finished panel to C, on the including file's vectors. */

/* Columns ahead of their use at which C is prefetched. Each starts a page of its own, which the
 * hardware would not foresee. */
enum { STORE_LEAD = 2 };

/* What a panel adds to one column of a patch. Rows count from the panel's first. */
struct column {
    real *c;
    int64_t lead;     /* reals from here to the column to prefetch */
    int64_t from, to; /* the rows to write */
    const vec *sums;
    const real *row_up; /* or NULL */
    struct scalar alpha, beta;
};

static SIMD_INLINE void store_real(struct column column)
{
    const vec alpha = vec_all(column.alpha.re);
    const vec beta = vec_all(column.beta.re);
    for (int64_t row = column.from & -LANES; row < column.to; row += LANES) {
        const lane_mask mask = lanes_between(column.from - row, column.to - row);
        real *c = column.c + row;
        __builtin_prefetch(c + column.lead, 0, TO_L2);
        const vec sum = column.sums[(uint64_t)row / LANES * PANEL_COLS];
        const vec x = column.row_up ? sum * vec_load(column.row_up + row, mask) : sum;
        const vec old = column.beta.re == 0 ? vec_all(0) : vec_load(c, mask) * beta;
        vec_store(c, mask, vec_fma(x, alpha, old));
    }
}

/* factor·z + sum, on real and imaginary parts. A real factor keeps an Inf to its own part. */
static SIMD_INLINE struct pair add_multiple(struct scalar factor, struct pair z, struct pair sum)
{
    if (factor.im == 0)
        return (struct pair){vec_fma(z.x, vec_all(factor.re), sum.x),
                             vec_fma(z.y, vec_all(factor.re), sum.y)};
    return (struct pair){sum.x + vec_fma(z.x, vec_all(factor.re), z.y * vec_all(-factor.im)),
                         sum.y + vec_fma(z.y, vec_all(factor.re), z.x * vec_all(factor.im))};
}

/* The sums of planes.h are `plane` vectors apart. */
static SIMD_INLINE void store_complex(struct column column, const struct product *product,
                                      int64_t plane)
{
    const bool exchanged = parts_change_places(product);
    const vec sign = vec_all(product->conjugate_b ? -1 : 1);
    for (int64_t row = column.from & -LANES; row < column.to; row += LANES) {
        const int64_t from = column.from - row;
        const int64_t to = column.to - row;
        const lane_mask low = lanes_between(2 * from, 2 * to);
        const lane_mask high = lanes_between(2 * from - LANES, 2 * to - LANES);
        real *c = column.c + 2 * row;
        __builtin_prefetch(c + column.lead, 0, TO_L2);
        __builtin_prefetch(c + column.lead + LANES, 0, TO_L2);

        const vec *sums = column.sums + (uint64_t)row / LANES * PANEL_COLS;
        const vec first = sums[SUM_FIRST * plane];
        const vec second = sums[SUM_SECOND * plane];
        struct pair z = {first - second, sums[SUM_THIRD * plane]};
        if (column.row_up) {
            const vec up = vec_load(column.row_up + row, lanes_between(from, to));
            z = (struct pair){z.x * up, (z.y - (first + second)) * up};
        }
        z = exchanged ? (struct pair){z.y, z.x * sign} : (struct pair){z.x, z.y * sign};

        struct pair old = {vec_all(0), vec_all(0)};
        if (column.beta.re != 0 || column.beta.im != 0)
            old = add_multiple(
                column.beta, vec_unzip((struct pair){vec_load(c, low), vec_load(c + LANES, high)}),
                old);
        const struct pair result = vec_zip(add_multiple(column.alpha, z, old));
        vec_store(c, low, result.x);
        vec_store(c + LANES, high, result.y);
    }
}

static SIMD_INLINE void store_patch(const struct product *product, const struct term *term,
                                    struct patch patch, struct region region, struct planes panel,
                                    int64_t reals)
{
    const bool scaled = product_is_scaled(product);
    const real *col_up = scaled ? entry(product->b.scales[term->col_part], 0, SCALE_UP) : NULL;
    const struct scalar alpha = scalar_of(term->sign * product->alpha);
    const int64_t step = patch.view.cs * reals;
    struct column column = {
        .c = (real *)patch.view.data - (patch.row - region.row) * reals,
        .lead = STORE_LEAD * step,
        .row_up = scaled ? entry(product->a.scales[term->row_part], region.row, SCALE_UP) : NULL,
        .beta = scalar_of(term->beta),
    };

    for (int64_t col = patch.col; col < patch_right(&patch); col++, column.c += step) {
        const real up = scaled ? col_up[col] : 1;
        column.alpha = (struct scalar){alpha.re * up, alpha.im * up};
        column.from = max64(patch.row, shape_top(product->shape, col)) - region.row;
        column.to = shape_bottom(product->shape, col, patch_bottom(&patch)) - region.row;
        column.sums = (const vec *)panel.first + (col - region.col);
        if (reals == 1) {
            store_real(column);
            continue;
        }
        store_complex(column, product, panel.stride / LANES);
        const int64_t diagonal = col - region.row;
        if (product->hermitian && product->shape != SHAPE_FULL && diagonal >= column.from &&
            diagonal < column.to)
            column.c[2 * diagonal + 1] = 0;
    }
}

static SIMD void store(const struct product *product, struct region region, struct planes panel)
{
    for (const struct term *c = product->c.term; c < product->c.term + product->c.count; c++) {
        for (struct patch patch = {0}; patch_next(&c->tiled_view, region, &patch);) {
            if (!patch.view.data)
                continue;
            if (is_complex(c->tiled_view.precision))
                store_patch(product, c, patch, region, panel, 2);
            else
                store_patch(product, c, patch, region, panel, 1);
        }
    }
}
