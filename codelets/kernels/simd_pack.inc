/*
 * Forms the scaled sum of an operand's terms while packing it, on the including file's vectors.
 *
 * Packing is bound by memory, so it follows the operand's contiguous lines, be they columns or
 * rows: it takes LANES lines at once and goes along them a square at a time.
 */

/* Elements ahead of their use at which lines are prefetched: enough to cover a miss to memory. */
enum { PACK_LEAD = CACHE_LINE / sizeof(real) * 6 };

/* A term's share of the region. */
struct source {
    const real *data;
    int64_t step, lines, length;
    const real *down; /* the scales of its columns, or NULL */
    real sign;
};

static SIMD_INLINE int find_sources(const struct operand *operand, struct region r, bool by_columns,
                                    struct source sources[PRODUCT_MAX_TERMS])
{
    int count = 0;
    for (int t = 0; t < operand->sum.count; t++) {
        const struct term *term = &operand->sum.term[t];
        const struct view window =
            view_window(mosaic_piece(&term->mosaic, 0, 0), r.row, r.col, r.rows, r.cols);
        if (view_is_empty(window))
            continue;
        const struct view v = by_columns ? window : view_transposed(window);
        const real *down = operand->scaled_parts
                               ? entry(operand->scales[term->col_part], r.col, SCALE_DOWN)
                               : NULL;
        sources[count++] =
            (struct source){v.data, v.col_step, v.cols, v.rows, down, (real)term->sign};
    }
    return count;
}

/* square[i] += the scaled line `line` + i from `at` on. Unless `whole`, the source may end there.
 */
static SIMD_INLINE void add_square(vec square[LANES], const struct source *s, int64_t line,
                                   int64_t at, bool by_columns, bool whole)
{
    const lane_mask across = lanes_between(0, whole ? LANES : s->lines - line);
    const lane_mask along = lanes_between(0, whole ? LANES : s->length - at);
    vec factor = vec_all(s->sign);
    if (s->down)
        factor *= by_columns ? vec_load(s->down + line, across) : vec_load(s->down + at, along);
    real factors[LANES];
    vec_store(factors, lanes_between(0, LANES), factor);

    /* Near the end of these lines, the next ones come into reach. */
    const int64_t lead = PACK_LEAD + (at + PACK_LEAD < s->length ? 0 : LANES * s->step - s->length);
    const real *from = s->data + line * s->step + at;
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        if (whole || line + i < s->lines) {
            __builtin_prefetch(from + lead, 0, TO_L2);
            square[i] = vec_fma(vec_load(from, along), by_columns ? vec_all(factors[i]) : factor,
                                square[i]);
            from += s->step;
        }
    }
}

static SIMD_INLINE void pack_lines(const struct operand *operand, struct region region, vec *out,
                                   bool by_columns)
{
    struct source sources[PRODUCT_MAX_TERMS];
    const int count = find_sources(operand, region, by_columns, sources);
    const int64_t lines = by_columns ? region.cols : region.rows;
    const int64_t length = by_columns ? region.rows : region.cols;

    for (int64_t line = 0; line < lines; line += LANES) {
        for (int64_t at = 0; at < length; at += LANES) {
            vec square[LANES];
            UNROLLED
            for (int i = 0; i < LANES; i++)
                square[i] = vec_all(0);
            for (const struct source *s = sources; s < sources + count; s++) {
                if (line + LANES <= s->lines && at + LANES <= s->length)
                    add_square(square, s, line, at, by_columns, true);
                else if (line < s->lines && at < s->length)
                    add_square(square, s, line, at, by_columns, false);
            }
            if (by_columns)
                vec_transpose(square);

            vec *to = by_columns ? out + line / LANES * STRIP_STRIDE + at
                                 : out + at / LANES * STRIP_STRIDE + line;
            UNROLLED
            for (int i = 0; i < LANES; i++)
                to[i] = square[i];
        }
    }
}

static SIMD void pack(const struct operand *operand, struct region region, real *out)
{
    if (mosaic_piece(&operand->sum.term[0].mosaic, 0, 0).row_step == 1)
        pack_lines(operand, region, (vec *)out, true);
    else
        pack_lines(operand, region, (vec *)out, false);
}
