/*
 * The portable loops around the micro-kernels that write C themselves. Unlike those of classical.c
 * they have no accumulator to pass over, which is what small, flat and narrow products would
 * notice.
 */
#include "codelets/kernels/classical/classical.h"
#include "codelets/kernels/matrix/update.h"
#include "codelets/kernels/matrix/weights.h"

#include <math.h>

enum {
    /* The most columns of B, and of A, that are packed at once. */
    NC = 2048,
    /* A larger C is taken to be out of the L2 cache. */
    CACHED_ENTRIES = 256 * 256,
    /* Narrower strips, in the mean, would spend most of their time packing. */
    LEAST_STRIP = 32,

    /* Dot products win on so few columns, if those are a few times as long. */
    MOST_DOT_COLS = 80,
    LEAST_DOT_ASPECT = 3,
    /* A block of their rows stays in L2 beside the next one. A heavy row spoils at most a run. */
    DOT_BYTES = 128 << 10,
    DOT_VECTORS = 48,
    /* Each block of converted rows ends with a sum over the lanes of each dot product. */
    CONVERTED_DOT_BYTES = 384 << 10,

    /* Rows that start so many bytes apart fall into too few sets of L1 to be left unpacked. */
    FAR_ROWS = 1024,
    /* More columns use a packed row so often that packing pays. */
    MOST_UNPACKED_COLS = 112,
    /* A block of other rows fits in L1, unless that leaves its runs too short. */
    UNPACKED_BYTES = 32 << 10,
    LEAST_UNPACKED_ROWS = 64,

    /*
     * So many rows are added straight to C, a block at a time. More are first summed apart, in
     * slabs, or the blocks of millions of rows would lose as much as one long run. C must then fit
     * here.
     */
    MOST_FLAT_ROWS = 3000,
    MOST_NARROW_COLS = 1024,
    SLAB_ROWS = 16384,
    SLAB_BYTES = sizeof(double) * MOST_NARROW_COLS * (MOST_NARROW_COLS + CACHE_LINE),
};

_Static_assert(SLAB_BYTES + 2 * sizeof(double) * NC * MOST_PACKED_ROWS <= SCRATCH_CONVERTED,
               "the scratch is too small");

struct direct_product {
    const struct micro_kernel *micro;

    struct view a, b, c;        /* c is column-major */
    struct row_factors weights; /* of b */
    const struct conversion *conversion;
    void *room; /* for that */
    enum shape shape;
    double alpha, beta;
    struct scratch scratch;
    struct strip strip;
};

/* even_piece, but with no division for what fits at once: the smallest calls would notice it. */
static int64_t block_of(int64_t size, int64_t most, int64_t unit)
{
    return size <= most ? size : even_piece(size, most, unit);
}

/* For a prefetch that covers so many bytes while so many micro-tiles each take a row. */
static int64_t step_for(int64_t bytes, int64_t tiles)
{
    return min64(divide_up(bytes, max64(tiles, 1)), CACHE_LINE);
}

static void multiply_by_dots(const struct direct_product *p)
{
    const int64_t vectors = min64(DOT_BYTES / (p->a.cols * p->micro->vector), DOT_VECTORS);
    p->micro->multiply_by_dots(&(struct dot_job){
        .a = p->a,
        .c = p->shape == SHAPE_LOWER ? p->c : view_transposed(p->c),
        .alpha = p->alpha,
        .beta = p->beta,
        .kc = block_of(p->a.rows, vectors * p->micro->lanes, p->micro->lanes),
        .totals = p->scratch.memory,
    });
}

static bool has_short_rows(struct view v)
{
    return v.cs == 1 && v.cols <= MOST_UNPACKED_COLS;
}

static bool has_far_rows(struct view v)
{
    return v.rs * element_size(v.precision) >= FAR_ROWS;
}

static bool b_is_a(const struct direct_product *p)
{
    return !p->weights.of && views_are_same(p->a, p->b);
}

static struct packed packed_room(const struct direct_product *p, int64_t rows, int64_t cols)
{
    return packed_in(p->scratch.memory, micro_format(p->micro, floating_types(p->c.precision)),
                     rows, cols);
}

static void pack(const struct direct_product *p, struct view from, struct row_factors factors,
                 struct packed to)
{
    const struct pack_job job = {.from = from, .factors = factors, .sign = 1, .to = to};
    if (!p->conversion) {
        p->micro->pack(&job);
        return;
    }
    const struct operand operand = {
        .matrix = tiled_view_converting(tiled_view_of(&from, 1, 1), p->conversion, p->room)};
    pack_region(p->micro, &operand, (struct region){0, 0, from.rows, from.cols}, job);
}

static void pack_b(const struct direct_product *p, struct region r, struct packed to)
{
    pack(p, view_window(p->b, r.row, r.col, r.rows, r.cols),
         factors_from(p->weights, p->b.precision, r.row), to);
}

/* Only a B with weights is packed. */
static void multiply_unpacked(const struct direct_product *p, int64_t kc)
{
    const struct micro_kernel *micro = p->micro;
    const int64_t k = p->a.rows, n = p->c.cols, real = element_size(p->c.precision);
    const struct packed a = {p->a.data, p->a.rs * real, micro->vector, 0};
    const struct packed b = {p->b.data, p->b.rs * real, micro->vector, 0};
    const int64_t height = micro->mr * p->micro->lanes;
    const int64_t step = k > kc ? step_for(a.rs, n * (n + height) / (2 * height * micro->nr)) : 0;
    const struct packed weighted = p->weights.of ? packed_room(p, kc, n) : b;
    for (int64_t row = 0; row < k; row += kc) {
        if (p->weights.of)
            pack_b(p, (struct region){row, 0, kc, n}, weighted);
        micro->multiply_direct(&(struct direct_job){
            .a = packed_from(a, 0, 0, row),
            .b = p->weights.of ? weighted : packed_from(b, 0, 0, row),
            .depth = min64(kc, k - row),
            .c = p->c,
            .shape = p->shape,
            .alpha = p->alpha,
            .beta = row ? 1 : p->beta,
            .next = packed_from(a, 0, 0, step ? row + kc : row).data,
            .next_step = step,
        });
    }
}

/* Adds a packed region of B's product to rows [top, bottom) of C, MC of them at a time. */
static void multiply_rows(const struct direct_product *p, struct region of_b, struct packed b,
                          int64_t top, int64_t bottom)
{
    const struct micro_kernel *micro = p->micro;
    const bool diagonal = p->shape != SHAPE_FULL && top == of_b.col;
    /* B's micro-panels serve as A's too. */
    const bool shares = diagonal && b_is_a(p);
    const bool is_large = p->c.rows * p->c.cols > CACHED_ENTRIES;
    const int64_t l2_share = p->scratch.l2_bytes / 3, height = micro->mr * p->micro->lanes;
    const int64_t most = min64(max64(l2_share / (micro->mr * b.ps), 1) * height, NC - height);
    const int64_t mc = block_of(bottom - top, most, height);

    for (int64_t row = top; row < bottom; row += mc) {
        const int64_t rows = min64(mc, bottom - row);
        const int64_t left = diagonal && p->shape == SHAPE_UPPER ? row : of_b.col;
        const int64_t right =
            diagonal && p->shape == SHAPE_LOWER ? row + rows : of_b.col + of_b.cols;
        const struct packed a =
            shares ? packed_from(b, 0, (row - top) / p->micro->lanes, 0) : packed_from(b, 1, 0, 0);
        if (!shares)
            pack(p, view_window(p->a, of_b.row, row, of_b.rows, rows), (struct row_factors){0}, a);
        micro->multiply_direct(&(struct direct_job){
            .a = a,
            .b = packed_from(b, 0, (left - of_b.col) / p->micro->lanes, 0),
            .depth = of_b.rows,
            .c = view_window(p->c, row, left, rows, right - left),
            .shape = p->shape,
            .diagonal = row - left,
            .alpha = p->alpha,
            .beta = of_b.row ? 1 : p->beta,
            .prefetches_c = is_large,
            .next_step =
                is_large ? step_for(micro->nr * element_size(p->c.precision), rows / height) : 0,
        });
    }
}

/* A triangle's strips have about equal areas. */
static int64_t strip_start(const struct direct_product *p, int64_t index)
{
    if (index == 0 || index == p->strip.count)
        return index ? p->c.cols : 0;
    const double before = (double)index / (double)p->strip.count;
    const double fraction = p->shape == SHAPE_LOWER ? 1 - sqrt(1 - before) : sqrt(before);
    const int64_t lanes = p->micro->lanes;
    return min64(llround(fraction * (double)p->c.cols / (double)lanes) * lanes, p->c.cols);
}

static void multiply_packed(const struct direct_product *p, int64_t kc)
{
    const int64_t k = p->a.rows, m = p->c.rows;
    /* The tallest packs the most, so it is the first to be taken. */
    const int64_t strip =
        p->shape == SHAPE_UPPER ? p->strip.count - 1 - p->strip.index : p->strip.index;
    const int64_t first = strip_start(p, strip), n = strip_start(p, strip + 1);
    const int64_t nc = block_of(n - first, NC, p->micro->lanes);
    const struct packed b = packed_room(p, kc, nc);
    for (int64_t col = first; col < n; col += nc) {
        for (int64_t row = 0; row < k; row += kc) {
            const struct region of_b = {row, col, min64(kc, k - row), min64(nc, n - col)};
            const int64_t end = col + of_b.cols;
            pack_b(p, of_b, b);
            if (p->shape == SHAPE_UPPER && col > 0)
                multiply_rows(p, of_b, b, 0, col);
            if (p->shape == SHAPE_FULL)
                multiply_rows(p, of_b, b, 0, m);
            else
                multiply_rows(p, of_b, b, col, end);
            if (p->shape == SHAPE_LOWER && end < m)
                multiply_rows(p, of_b, b, end, m);
        }
    }
}

static bool suits_dots(const struct direct_product *p)
{
    const struct view a = p->a;
    return p->shape != SHAPE_FULL && view_is_column_major(a) && a.cols <= MOST_DOT_COLS &&
           a.rows >= LEAST_DOT_ASPECT * a.cols && b_is_a(p);
}

static void multiply_slab(const struct direct_product *p);

/* What would not be packed is multiplied where it is converted, a block at a time. */
static void multiply_converted(const struct direct_product *p)
{
    const int64_t bytes = suits_dots(p) ? CONVERTED_DOT_BYTES : UNPACKED_BYTES;
    const int64_t most =
        max64(bytes / (p->a.cols * element_size(p->c.precision)), LEAST_UNPACKED_ROWS);
    const int64_t rows = block_of(p->a.rows, most, 1);
    struct direct_product block = *p;
    block.conversion = NULL;
    for (int64_t row = 0; row < p->a.rows; row += rows, block.beta = 1) {
        block.a = block.b =
            converted(p->conversion, view_window(p->a, row, 0, rows, p->a.cols), p->room);
        multiply_slab(&block);
    }
}

/* The runs must not depend on the strides, since StarPU may or may not have copied a tile. */
static void multiply_slab(const struct direct_product *p)
{
    const struct view a = p->a;
    const bool may_stay = p->strip.count == 1 && has_short_rows(a) && has_short_rows(p->b);
    if (p->conversion && (suits_dots(p) || (may_stay && b_is_a(p)))) {
        multiply_converted(p);
    } else if (suits_dots(p)) {
        multiply_by_dots(p);
    } else if (may_stay && !p->conversion) {
        const int64_t rows =
            max64(UNPACKED_BYTES / (a.cols * element_size(a.precision)), LEAST_UNPACKED_ROWS);
        const int64_t kc = block_of(a.rows, min64(rows, p->micro->kc), 1);
        (has_far_rows(a) || has_far_rows(p->b) ? multiply_packed : multiply_unpacked)(p, kc);
    } else {
        multiply_packed(p, block_of(a.rows, p->micro->kc, KR));
    }
}

static void multiply_by_slabs(const struct direct_product *p)
{
    const int64_t m = p->c.rows, n = p->c.cols;
    struct direct_product slab = *p;
    slab.c = view_of(p->scratch.memory, p->c.precision, m, n,
                     (divide_up(m, p->micro->lanes) | 1) * p->micro->lanes, true);
    slab.scratch.memory = (char *)p->scratch.memory + SLAB_BYTES;
    slab.beta = 0;
    view_scale(p->c, p->shape, p->beta, false);
    /* Short rows are added in short blocks, and so many of those lose as much as a run. */
    const int64_t rows = has_short_rows(p->a) && has_short_rows(p->b) ? MOST_FLAT_ROWS : SLAB_ROWS;
    for (int64_t row = 0; row < p->a.rows; row += rows) {
        slab.a = view_window(p->a, row, 0, rows, m);
        slab.b = view_window(p->b, row, 0, rows, n);
        slab.weights = factors_from(p->weights, p->b.precision, row);
        multiply_slab(&slab);
        view_add(p->c, p->shape, slab.c);
    }
}

bool direct_suits(enum precision precision, int64_t k, int64_t m, int64_t n)
{
    return precision <= PRECISION_DOUBLE &&
           (k <= MOST_FLAT_ROWS || max64(m, n) <= MOST_NARROW_COLS);
}

int64_t direct_most_strips(int64_t k, int64_t n)
{
    return k <= MOST_FLAT_ROWS && n > MOST_DOT_COLS ? n / LEAST_STRIP : 1;
}

void multiply_directly(const struct micro_kernel *micro, const struct view *a, const void *weights,
                       const struct conversion *conversion, const struct view *b,
                       const struct view *c, enum shape shape, const struct factors *factors,
                       struct strip strip, const struct scratch *scratch)
{
    const bool swaps = c->rs != 1;
    const struct direct_product p = {
        .micro = micro,

        .a = swaps ? *b : *a,
        .b = swaps ? *a : *b,
        .c = swaps ? view_transposed(*c) : *c,
        .weights = {weights, true},
        .conversion = conversion,
        .room = converter_room(scratch),
        .shape = swaps ? shape_transposed(shape) : shape,
        .alpha = creal(factors->alpha),
        .beta = creal(factors->beta),
        .scratch = *scratch,
        .strip = strip,
    };
    if (a->rows > MOST_FLAT_ROWS)
        multiply_by_slabs(&p);
    else
        multiply_slab(&p);
}
