/* Forms the scaled sum of an operand's terms while packing it, on the including file's vectors. */

/* A term's share of one strip. */
struct source {
    struct view view;
    real factor[LANES]; /* sign times scale; 0 past the term's last column */
};

static SIMD_INLINE int find_sources(const struct operand *operand, struct region strip,
                                    struct source sources[PRODUCT_MAX_TERMS])
{
    int count = 0;
    for (int t = 0; t < operand->sum.count; t++) {
        const struct term *term = &operand->sum.term[t];
        const struct view v = view_window(term->view, strip.row, strip.col, strip.rows, strip.cols);
        if (view_is_empty(v))
            continue;
        vec factor = vec_all((real)term->sign);
        if (operand->scaled_parts)
            factor *= vec_load(entry(operand->scales[term->col_part], strip.col, SCALE_DOWN),
                               lanes_between(0, v.cols));
        vec_store(sources[count].factor, lanes_between(0, LANES), vec_all(0));
        vec_store(sources[count].factor, lanes_between(0, v.cols), factor);
        sources[count++].view = v;
    }
    return count;
}

/* square[j] += column j of the source from `row` down. Its last column stands in for those past
 * it, with a factor of 0. */
static SIMD_INLINE void add_columns(vec square[LANES], const struct source *source, int64_t row)
{
    const struct view v = source->view;
    const lane_mask mask = lanes_between(0, v.rows - row);
    const real *column = (const real *)v.data + row;
    UNROLLED
    for (int j = 0; j < LANES; j++) {
        square[j] = vec_fma(vec_load(column, mask), vec_all(source->factor[j]), square[j]);
        column += j + 1 < v.cols ? v.col_step : 0;
    }
}

/* square[i] += row `row` + i of the source. */
static SIMD_INLINE void add_rows(vec square[LANES], const struct source *source, int64_t row)
{
    const struct view v = source->view;
    const lane_mask mask = lanes_between(0, v.cols);
    const vec factor = vec_load(source->factor, mask);
    UNROLLED
    for (int i = 0; i < LANES; i++)
        if (row + i < v.rows)
            square[i] = vec_fma(vec_load(entry(v, row + i, 0), mask), factor, square[i]);
}

static SIMD_INLINE void pack_strip(const struct operand *operand, struct region strip, vec *out,
                                   bool by_columns)
{
    struct source sources[PRODUCT_MAX_TERMS];
    const int count = find_sources(operand, strip, sources);

    for (int64_t row = 0; row < strip.rows; row += LANES) {
        vec square[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++)
            square[i] = vec_all(0);
        for (int t = 0; t < count; t++) {
            if (by_columns)
                add_columns(square, &sources[t], row);
            else
                add_rows(square, &sources[t], row);
        }
        if (by_columns)
            vec_transpose(square);
        UNROLLED
        for (int i = 0; i < LANES; i++)
            out[row + i] = square[i];
    }
}

static SIMD void pack(const struct operand *operand, struct region region, real *out)
{
    const bool by_columns = operand->sum.term[0].view.row_step == 1;
    for (int64_t col = 0; col < region.cols; col += LANES) {
        const struct region strip = {region.row, region.col + col, region.rows,
                                     min64(LANES, region.cols - col)};
        if (by_columns)
            pack_strip(operand, strip, (vec *)(out + col * STRIP_STRIDE), true);
        else
            pack_strip(operand, strip, (vec *)(out + col * STRIP_STRIDE), false);
    }
}
