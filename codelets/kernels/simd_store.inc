/* Undoes the scaling while adding a finished panel to C, on the including file's vectors. */

/* Columns ahead of their use at which C is prefetched. Each starts a page of its own, which the
 * hardware would not foresee. */
enum { STORE_LEAD = 2 };

static SIMD_INLINE void store_term(const struct product *product, const struct term *term,
                                   struct region region, const vec *panel)
{
    const struct view c = mosaic_piece(&term->mosaic, 0, 0);
    const bool scaled = product->a.scaled_parts > 0;
    const real *row_up = scaled ? entry(product->a.scales[term->row_part], 0, SCALE_UP) : NULL;
    const real *col_up = scaled ? entry(product->b.scales[term->col_part], 0, SCALE_UP) : NULL;
    const real alpha = (real)(term->sign * product->alpha);
    const real beta = (real)term->beta;
    const int64_t row_end = min64(region.row + region.rows, c.rows);
    const int64_t col_end = min64(region.col + region.cols, c.cols);

    for (int64_t col = region.col; col < col_end; col++) {
        const vec factor = vec_all(scaled ? alpha * col_up[col] : alpha);
        const int64_t from = shape_top(product->shape, col);
        const int64_t to = shape_bottom(product->shape, col, row_end);
        const vec *sum = panel + (col - region.col);
        real *column = entry(c, 0, col);

        for (int64_t row = region.row; row < to; row += LANES, sum += PANEL_COLS) {
            const lane_mask mask = lanes_between(from - row, to - row);
            __builtin_prefetch(column + row + STORE_LEAD * c.col_step, 0, TO_L2);
            const vec x = scaled ? *sum * vec_load(row_up + row, mask) : *sum;
            const vec old = beta == 0 ? vec_all(0) : vec_load(column + row, mask) * vec_all(beta);
            vec_store(column + row, mask, vec_fma(x, factor, old));
        }
    }
}

static SIMD void store(const struct product *product, struct region region, const real *panel)
{
    for (int t = 0; t < product->c.count; t++)
        store_term(product, &product->c.term[t], region, (const vec *)panel);
}
