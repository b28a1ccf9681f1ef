/*
 * Forms the scaled sum of an operand's terms while packing it, on the including file's vectors.
 *
 * Packing is bound by memory, so it follows the operand's contiguous lines, be they columns or
 * rows: it takes LANES lines at once and goes along them a square at a time. A square is LANES
 * reals long, so it holds half as many complex entries. Their parts are split once they are summed.
 */

/* Reals ahead of their use at which lines are prefetched: enough to cover a miss to memory. */
enum { PACK_LEAD = CACHE_LINE / sizeof(real) * 6 };

/* A constant wherever it is passed, so that each kind of operand gets loops of its own. */
struct kind {
    bool by_columns;
    int64_t reals; /* in an entry */
};

/* A term, transposed so that its lines are columns. */
struct source {
    struct tiled_view tiled_view;
    int64_t bottom, right; /* where it ends, or the region does */
    struct patch patch;    /* the one last read */
    const real *down;      /* the scales of the term's columns, or NULL */
    real sign;
};

/* The factors of a square's lines, or else of the reals along each line. */
static SIMD_INLINE vec square_factors(const struct source *s, int64_t line, int64_t at,
                                      struct kind kind, bool whole)
{
    if (!s->down)
        return vec_all(s->sign);
    const int64_t first = kind.by_columns ? line : at;
    const int64_t end = kind.by_columns ? patch_right(&s->patch) : patch_bottom(&s->patch);
    const int64_t count = kind.by_columns ? LANES : LANES / kind.reals;
    const vec factors =
        vec_all(s->sign) * vec_load(s->down + first, lanes_between(0, whole ? count : end - first));
    return count == LANES ? factors : vec_zip((struct pair){factors, factors}).x;
}

/* square[i] += the scaled line `line` + i from `at` on, as far as it lies in the source's patch. */
static SIMD_INLINE void add_patch(vec square[LANES], const struct source *s, int64_t line,
                                  int64_t at, struct kind kind, bool whole)
{
    const struct patch *patch = &s->patch;
    const int64_t step = patch->view.cs * kind.reals;
    const int64_t length = patch->view.rows * kind.reals;
    const int64_t offset = (at - patch->row) * kind.reals;
    const lane_mask along =
        whole ? lanes_between(0, LANES) : lanes_between(-offset, length - offset);
    const vec factor = square_factors(s, line, at, kind, whole);
    real factors[LANES];
    vec_store(factors, lanes_between(0, LANES), factor);

    /* Near the end of these lines, the next ones come into reach. */
    const int64_t lead = PACK_LEAD + (offset + PACK_LEAD < length ? 0 : LANES * step - length);
    const real *from = (const real *)patch->view.data + max64(line - patch->col, 0) * step + offset;
    const unsigned lines = bits_between(patch->col - line, patch_right(patch) - line, LANES);
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        if (whole || lines >> i & 1) {
            __builtin_prefetch(from + lead, 0, TO_L2);
            square[i] = vec_fma(vec_load(from, along),
                                kind.by_columns ? vec_all(factors[i]) : factor, square[i]);
            from += step;
        }
    }
}

static SIMD_INLINE bool patch_holds(const struct patch *patch, int64_t row, int64_t col,
                                    int64_t rows, int64_t cols)
{
    return row >= patch->row && row + rows <= patch_bottom(patch) && col >= patch->col &&
           col + cols <= patch_right(patch);
}

/* Out of line, since few squares need it. */
static __attribute__((noinline)) void find_patch(struct source *s, const struct region *region,
                                                 int64_t row, int64_t col)
{
    s->patch = patch_at(&s->tiled_view, *region, row, col);
}

/* The square at (at, line) of the sources' sum, with zeros outside the region. */
static SIMD_INLINE void sum_square(vec square[LANES], struct source *sources, int count,
                                   const struct region *region, int64_t line, int64_t at,
                                   struct kind kind)
{
    const int64_t length = LANES / kind.reals;
    UNROLLED
    for (int i = 0; i < LANES; i++)
        square[i] = vec_all(0);

    for (struct source *s = sources; s < sources + count; s++) {
        if (__builtin_expect(patch_holds(&s->patch, at, line, length, LANES), true)) {
            add_patch(square, s, line, at, kind, true);
            continue;
        }
        const int64_t bottom = min64(at + length, s->bottom);
        const int64_t right = min64(line + LANES, s->right);
        for (int64_t col = line; col < right && at < bottom; col = patch_right(&s->patch)) {
            for (int64_t row = at; row < bottom; row = patch_bottom(&s->patch)) {
                if (!patch_holds(&s->patch, row, col, 1, 1))
                    find_patch(s, region, row, col);
                add_patch(square, s, line, at, kind, false);
            }
        }
    }
}

static SIMD_INLINE void put_planes(vec *to, int64_t plane, struct pair parts, bool scaled)
{
    to[PLANE_REAL * plane] = parts.x;
    to[PLANE_IMAGINARY * plane] = parts.y;
    if (scaled)
        to[PLANE_BOTH * plane] = parts.x + parts.y;
}

/* Packs LANES×LANES complex entries, which are two squares. */
static SIMD_INLINE void pack_complex(vec *to, int64_t plane, struct source *sources, int count,
                                     const struct region *region, int64_t line, int64_t at,
                                     struct kind kind)
{
    enum { HALF = LANES / 2 };
    const bool scaled = sources->down;
    vec before[LANES];
    for (int64_t half = 0; half < 2; half++) {
        vec square[LANES];
        sum_square(square, sources, count, region, line, at + half * HALF, kind);
        if (kind.by_columns) {
            /* This also splits the parts. */
            vec_transpose(square);
            UNROLLED
            for (int64_t i = 0; i < HALF; i++)
                put_planes(to + half * HALF + i, plane,
                           (struct pair){square[2 * i], square[2 * i + 1]}, scaled);
        } else if (half == 0) {
            UNROLLED
            for (int i = 0; i < LANES; i++)
                before[i] = square[i];
        } else {
            UNROLLED
            for (int i = 0; i < LANES; i++)
                put_planes(to + i, plane, vec_unzip((struct pair){before[i], square[i]}), scaled);
        }
    }
}

static SIMD_INLINE void pack_lines(const struct operand *operand, struct region r, vec *out,
                                   int64_t plane, struct kind kind)
{
    const int count = operand->sum.count;
    struct source sources[PRODUCT_MAX_TERMS];
    const struct region region =
        kind.by_columns ? r : (struct region){r.col, r.row, r.cols, r.rows};
    for (int t = 0; t < count; t++) {
        const struct term *term = &operand->sum.term[t];
        const struct tiled_view m =
            kind.by_columns ? term->tiled_view : tiled_view_transposed(term->tiled_view);
        sources[t] = (struct source){
            .tiled_view = m,
            .bottom = min64(region.row + region.rows, m.rows),
            .right = min64(region.col + region.cols, m.cols),
            .down = operand->scaled_parts ? entry(operand->scales[term->col_part], 0, SCALE_DOWN)
                                          : NULL,
            .sign = (real)term->sign};
    }

    for (int64_t line = 0; line < region.cols; line += LANES) {
        for (int64_t at = 0; at < region.rows; at += LANES) {
            vec *to = kind.by_columns ? out + line / LANES * STRIP_STRIDE + at
                                      : out + at / LANES * STRIP_STRIDE + line;
            if (kind.reals == 2) {
                pack_complex(to, plane, sources, count, &region, region.col + line, region.row + at,
                             kind);
                continue;
            }
            vec square[LANES];
            sum_square(square, sources, count, &region, region.col + line, region.row + at, kind);
            if (kind.by_columns)
                vec_transpose(square);
            UNROLLED
            for (int i = 0; i < LANES; i++)
                to[i] = square[i];
        }
    }
}

static SIMD void pack(const struct operand *operand, struct region region, struct planes out)
{
    const bool by_columns = sum_is_by_columns(&operand->sum);
    const int64_t plane = out.stride / LANES;
    vec *to = (vec *)out.first;
    if (is_complex(operand->sum.term[0].tiled_view.precision)) {
        if (by_columns)
            pack_lines(operand, region, to, plane, (struct kind){true, 2});
        else
            pack_lines(operand, region, to, plane, (struct kind){false, 2});
    } else if (by_columns) {
        pack_lines(operand, region, to, plane, (struct kind){true, 1});
    } else {
        pack_lines(operand, region, to, plane, (struct kind){false, 1});
    }
}
