/* One pass makes the masks, one finds the centres, and one adds up the rows that the masks pick. */
#include "lib/statistics/holes.h"

#include "codelets/kernels/matrix/lanes.h"
#include "lib/statistics/survey.h"
#include "runtime/control/caller_scratch.h"
#include "runtime/driver/pass.h"

enum {
    MASKED_COLS = 512,
    MASKED_ROWS = 1024, /* by a share */
    /* A group's strip of so many words' rows stays in L2. */
    STRIP_WORDS = 16,
    STRIP_ROWS = 64 * STRIP_WORDS,
};

typedef double quad __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));
enum { QUADS = HOLES_GROUP / 4 };

bool holes_create(struct holes *holes, int64_t n)
{
    holes->count = calloc(2 * (size_t)n + 1, sizeof *holes->count);
    holes->slot = holes->count ? holes->count + n : NULL;
    holes->centres = calloc(3 * (size_t)n + 1, sizeof *holes->centres);
    return holes->count && holes->centres;
}

void holes_destroy(struct holes *holes)
{
    free(holes->count);
    free(holes->centres);
    free(holes->masks.data);
    free(holes->sums.data);
}

static void mask_share(const void *state, int64_t index, const struct scratch *scratch)
{
    const struct holes *holes = state;
    const struct view a = holes->conversion.array;
    const int64_t down = divide_up(a.rows, MASKED_ROWS), top = index % down * MASKED_ROWS;
    const int64_t left = index / down * MASKED_COLS;
    const int64_t rows = a.rs == 1 ? MASKED_ROWS : 64, cols = a.rs == 1 ? 16 : MASKED_COLS;
    for (int64_t row = top; row < min64(top + MASKED_ROWS, a.rows); row += rows)
        for (int64_t col = left; col < min64(left + MASKED_COLS, a.cols); col += cols) {
            const struct view v = converted(&(struct conversion){a, .to = PRECISION_DOUBLE},
                                            view_window(a, row, col, rows, cols), scratch->memory);
            for (int64_t j = 0; j < v.cols; j++)
                for (int64_t i = 0; i < v.rows; i += 64) {
                    const double *x = (const double *)v.data + i * v.rs + j * v.cs;
                    uint64_t word = 0;
                    for (int64_t bit = min64(v.rows - i, 64) - 1; bit >= 0; bit--)
                        word = 2 * word + !isnan(x[bit * v.rs]);
                    ((uint64_t *)holes_mask(holes, col + j))[(row + i) / 64] = word;
                }
        }
}

static void count_values(struct holes *holes)
{
    const struct view a = holes->conversion.array;
    holes->slots = 1;
    for (int64_t col = 0; col < a.cols; col++) {
        holes->count[col] = 0;
        for (int64_t word = 0; word < holes->words; word++)
            holes->count[col] += __builtin_popcountll(holes_mask(holes, col)[word]);
        holes->slot[col] = holes->count[col] < a.rows ? holes->slots++ : 0;
    }
}

/* Starting from one of its values makes a constant column exactly zero. */
static enum status find_centres(struct holes *holes, const struct settings *settings)
{
    const struct view a = holes->conversion.array;
    const double *factors = holes->conversion.factors;
    double *centres = holes->centres, *sums = centres + a.cols, *largest = sums + a.cols;
    for (int64_t col = 0; col < a.cols; col++) {
        double x = NAN;
        for (int64_t row = 0; holes->count[col] > 0 && row < a.rows && !isfinite(x); row++)
            x = real_get(&a, real_index(&a, row, col));
        centres[col] = isfinite(x) ? x * factors[col] : 0;
    }
    const enum status status =
        survey_run(&(struct survey){{.a = a}, factors, centres, true, sums, largest}, settings);
    for (int64_t col = 0; col < a.cols; col++) {
        if (holes->count[col] > 0 && isfinite(sums[col]))
            centres[col] += sums[col] / (double)holes->count[col];
        sums[col] = 0;
    }
    return status;
}

static bool has_few_holes(const struct holes *holes, int64_t col)
{
    return 2 * holes->count[col] >= holes->conversion.array.rows;
}

struct strip {
    const struct holes *holes;
    const quad *x;
    int64_t col, row, rows;
};

/* Adds the rows whose bits are set in the mask, or clear if it is inverted. NULL picks all. */
ALWAYS_INLINE void add_picked(struct group_sums *to, const struct strip *s, const uint64_t *mask,
                              uint64_t inverts)
{
    quad sum[QUADS] = {0}, squares[QUADS] = {0};
    for (int64_t top = 0; top < s->rows; top += 64) {
        uint64_t bits = mask ? mask[top / 64] ^ inverts : UINT64_MAX;
        if (s->rows - top < 64)
            bits &= ((uint64_t)1 << (s->rows - top)) - 1;
        for (; bits; bits &= bits - 1) {
            const quad *x = s->x + (top + __builtin_ctzll(bits)) * QUADS;
#pragma GCC unroll 8
            for (int i = 0; i < QUADS; i++) {
                sum[i] += x[i];
                squares[i] += x[i] * x[i];
            }
        }
    }
#pragma GCC unroll 8
    for (int i = 0; i < QUADS; i++) {
        ((quad *)to->sum)[i] += sum[i];
        ((quad *)to->squares)[i] += squares[i];
    }
}

ALWAYS_INLINE void add_for_each_slot(const struct strip *s)
{
    const struct holes *holes = s->holes;
    add_picked(holes_sums(holes, s->col, 0), s, NULL, 0);
    for (int64_t other = 0; other < holes->conversion.array.cols; other++)
        if (holes->slot[other])
            add_picked(holes_sums(holes, s->col, holes->slot[other]), s,
                       holes_mask(holes, other) + s->row / 64,
                       has_few_holes(holes, other) ? UINT64_MAX : 0);
}

WITH_WIDEST_VECTORS(add_strip, struct strip, add_for_each_slot)

static void sum_share(const void *state, int64_t index, const struct scratch *scratch)
{
    const struct holes *holes = state;
    const struct view a = holes->conversion.array;
    const int64_t col = index * HOLES_GROUP;
    struct group_sums *all = holes_sums(holes, col, 0);
    memset(all, 0, (size_t)holes->slots * sizeof *all);
    memset(scratch->memory, 0, (size_t)min64(a.rows, STRIP_ROWS) * sizeof(double[HOLES_GROUP]));
    for (int64_t row = 0; row < a.rows; row += STRIP_ROWS) {
        const struct view from = view_window(a, row, col, STRIP_ROWS, HOLES_GROUP);
        convert(
            &holes->conversion, from,
            view_of(scratch->memory, PRECISION_DOUBLE, from.rows, from.cols, HOLES_GROUP, false));
        add_strip(&(struct strip){holes, scratch->memory, col, row, from.rows});
    }
    for (int64_t other = 0; other < a.cols; other++) {
        struct group_sums *own = all + holes->slot[other];
        for (int i = 0; own != all && has_few_holes(holes, other) && i < HOLES_GROUP; i++) {
            own->sum[i] = all->sum[i] - own->sum[i];
            own->squares[i] = all->squares[i] - own->squares[i];
        }
    }
}

static enum status find_with(struct holes *holes, struct view a, const struct scales *scales,
                             const struct settings *settings, const struct scratch *scratch)
{
    const double bytes = (double)(a.rows * a.cols * element_size(a.precision));
    const int64_t groups = divide_up(a.cols, HOLES_GROUP);
    holes->conversion = (struct conversion){
        a, PRECISION_DOUBLE, scales->factors, holes->centres, holes->centres + a.cols, NULL, true};
    holes->words = divide_up(a.rows, 64);
    if (!room_reserve(&holes->masks, holes->words * a.cols, sizeof(uint64_t)))
        return FAIL(NO_MEMORY, "no memory for a block's masks");
    const int64_t shares = divide_up(a.rows, MASKED_ROWS) * divide_up(a.cols, MASKED_COLS);
    pass_run(&(struct pass){"masks", mask_share, holes, shares, bytes, scratch}, settings);
    count_values(holes);
    if (!room_reserve(&holes->sums, groups * holes->slots, sizeof(struct group_sums)))
        return FAIL(NO_MEMORY, "no memory for the sums of the columns with missing values");
    const enum status status = find_centres(holes, settings);
    if (status == OK)
        pass_run(&(struct pass){"holes", sum_share, holes, groups, bytes, scratch}, settings);
    return status;
}

enum status holes_find(struct holes *holes, struct view a, const struct scales *scales,
                       const struct settings *settings)
{
    struct scratch *scratch = caller_scratch_take();
    if (!scratch)
        return FAIL(NO_MEMORY, "no memory for a pass over the rows");
    const enum status status = find_with(holes, a, scales, settings, scratch);
    caller_scratch_give_back(scratch);
    return status;
}
