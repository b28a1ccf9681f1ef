/* Every integer kernel, with and without levels, on ragged tiles and at the ends of its ranges. */
#include "codelets/kernels/classical/classical.h"
#include "codelets/kernels/packing/exact.h"
#include "codelets/kernels/strassen/step.h"
#include "tests/codelets/kernels/guarded.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { CUTS = 3, OLD = 7 };

/* Each is the last, or the first, that some kernel takes in some form. */
static const struct range ranges[] = {
    {0, 1},  {0, 2},  {-1, 2},   {-3, 3},   {0, 7},   {0, 15},     {-31, 0}, {0, 36},
    {0, 37}, {0, 63}, {-32, 32}, {-63, 63}, {0, 127}, {-128, 127}, {0, 128}, {0, 255}};

static const enum precision results[] = {PRECISION_INT32, PRECISION_INT64, PRECISION_SINGLE,
                                         PRECISION_DOUBLE};

struct trial {
    struct kernel kernel;
    struct types types;
    int64_t k, n;
    int levels;
    enum shape shape;
    double beta;
    int16_t *entries; /* column after column */
    struct view pieces[CUTS * CUTS], c;
    struct product product;
};

static int64_t cut(int64_t size, int piece, int pieces, int64_t shift)
{
    return piece == 0 ? 0 : piece == pieces ? size : (size * piece - shift % size) / pieces + 1;
}

/* Entries at the ends of the range, alike along a column or not, give the largest sums. */
static int16_t draw_entry(struct range r, int pattern, int64_t row, int64_t col, uint64_t *seed)
{
    if (pattern == 0)
        return (int16_t)random_between(seed, r.least, r.most);
    const bool is_most = pattern == 1   ? (int64_t)(mix(0, (uint64_t)col / 4) >> 63)
                         : pattern == 2 ? random_between(seed, 0, 1)
                                        : (row + col) % 13 > 0;
    return (int16_t)(is_most ? r.most : r.least);
}

/* Each piece ends at a page that cannot be read. */
static void draw_operand(struct trial *t, uint64_t *seed)
{
    const int pattern = (int)random_between(seed, 0, 3);
    t->entries = calloc((size_t)(t->k * t->n), sizeof *t->entries);
    for (int64_t i = 0; i < t->k * t->n; i++)
        t->entries[i] = draw_entry(t->types.range, pattern, i % t->k, i / t->k, seed);
    const bool by_columns = random_between(seed, 0, 1);
    const int count = min64(t->k, t->n) > 2L * CUTS && random_between(seed, 0, 1) ? CUTS : 1;
    const int64_t shift = random_between(seed, 0, 4);
    for (int p = 0; p < count * count; p++) {
        const int64_t top = cut(t->k, p % count, count, shift),
                      left = cut(t->n, p / count, count, shift);
        const int64_t rows = cut(t->k, p % count + 1, count, shift) - top;
        const int64_t cols = cut(t->n, p / count + 1, count, shift) - left;
        const struct view v = t->pieces[p] = view_of(guarded_map(rows * cols), t->types.in, rows,
                                                     cols, by_columns ? rows : cols, by_columns);
        for (int64_t i = 0; i < rows * cols; i++) {
            const int x = t->entries[top + i % rows + (left + i / rows) * t->k];
            ((uint8_t *)v.data)[i % rows * v.rs + i / rows * v.cs] =
                (uint8_t)(t->types.in == PRECISION_BOOL ? x * (1 + i % 255) : x);
        }
    }
    t->product.a.matrix = t->product.b.matrix = tiled_view_of(t->pieces, count, count);
}

static double get(struct view c, int64_t i)
{
    return c.precision == PRECISION_INT32    ? ((int32_t *)c.data)[i]
           : c.precision == PRECISION_INT64  ? (double)((int64_t *)c.data)[i]
           : c.precision == PRECISION_SINGLE ? (double)((float *)c.data)[i]
                                             : ((double *)c.data)[i];
}

static void make_result(struct trial *t)
{
    const enum precision type = t->types.out;
    t->c = view_of(guarded_map(t->n * t->n * element_size(type)), type, t->n, t->n, t->n, true);
    for (int64_t i = 0; i < t->n * t->n; i++) {
        if (type == PRECISION_INT32)
            ((int32_t *)t->c.data)[i] = OLD;
        else if (type == PRECISION_INT64)
            ((int64_t *)t->c.data)[i] = OLD;
        else if (type == PRECISION_SINGLE)
            ((float *)t->c.data)[i] = OLD;
        else
            ((double *)t->c.data)[i] = OLD;
    }
    t->product.c = tiled_view_of(&t->c, 1, 1);
}

static void take_step(const struct trial *t, const struct scratch *scratch)
{
    const struct outer_product outer = {kernel_micro(&t->kernel, t->types),
                                        kernel_format(&t->kernel, t->types),
                                        {0, t->levels},
                                        0,
                                        1};
    const int64_t bytes = sums_bytes(outer.format, outer.levels, t->k, t->n);
    const int64_t more = accumulators_bytes(outer.format, outer.levels, t->shape, t->n, t->n);
    void *sums[] = {guarded_map(bytes), guarded_map(bytes)}, *accumulators = guarded_map(more);
    sum(&outer, &t->product.a, &(struct tiled_view){0}, sums, scratch);
    multiply_sums(&outer,
                  &(struct sums_product){t->shape, t->product.factors, t->k, t->n, t->n,
                                         .a = sums[0], sums[1], accumulators},
                  scratch);
    combine(&outer, &accumulators, &t->product, scratch);
    guarded_unmap(sums[0], bytes);
    guarded_unmap(sums[1], bytes);
    guarded_unmap(accumulators, more);
}

__attribute__((no_sanitize("address", "undefined"))) static int64_t
count_wrong(const struct trial *t)
{
    int64_t wrong = 0;
    for (int64_t j = 0; j < t->n; j++) {
        for (int64_t i = 0; i < t->n; i++) {
            int64_t sum = 0;
            for (int64_t p = 0; shape_has(t->shape, i, j) && p < t->k; p++)
                sum += (int64_t)t->entries[p + i * t->k] * t->entries[p + j * t->k];
            wrong += get(t->c, i + j * t->n) !=
                     (double)sum + (shape_has(t->shape, i, j) ? t->beta : 1) * OLD;
        }
    }
    return wrong;
}

static void run(struct trial *t, void *memory, uint64_t *seed)
{
    const double most = (double)(t->k * range_size(t->types.range) * range_size(t->types.range));
    do
        t->types.out = results[random_between(seed, 0, 3)];
    while (most + OLD > (t->types.out == PRECISION_SINGLE  ? 0x1p24
                         : t->types.out == PRECISION_INT32 ? INT32_MAX
                                                           : 0x1p53));
    t->shape = (enum shape)random_between(seed, SHAPE_FULL, SHAPE_UPPER);
    t->beta = (double)random_between(seed, 0, 1);
    t->product =
        (struct product){.shape = t->shape, {.alpha = 1, .beta = t->beta}, .types = t->types};
    draw_operand(t, seed);
    make_result(t);
    const struct scratch scratch = {memory, random_between(seed, 0, 1) ? 16 << 10 : 1 << 20,
                                    random_between(seed, 0, 1)};
    if (t->levels)
        take_step(t, &scratch);
    else
        multiply_classically(&t->kernel, t->product, &scratch);
    ck_assert_msg(count_wrong(t) == 0, "%s is wrong on %d..%d, %ld x %ld, at %d levels",
                  kernel_name(&t->kernel, t->types), t->types.range.least, t->types.range.most,
                  (long)t->k, (long)t->n, t->levels);
    const struct tiled_view *a = &t->product.a.matrix;
    for (int p = 0; p < a->grid_rows * a->grid_cols; p++)
        guarded_unmap(t->pieces[p].data, t->pieces[p].rows * t->pieces[p].cols);
    guarded_unmap(t->c.data, t->n * t->n * element_size(t->c.precision));
    free(t->entries);
}

/* False if the CPU lacks it, and another would stand in. */
static bool take_kernel(struct trial *t, int id, struct range range)
{
    const struct types bytes = {.sum = PRECISION_INT8};
    t->kernel =
        (struct kernel){KERNEL_BLAS, .integers = (enum integer_kernel_id)id, .plain = &t->kernel};
    const struct kernel next = {.integers = (enum integer_kernel_id)(id + 1)};
    if (!can_check(id >= (int)kernel_at(0)->integers &&
                       (id == INTEGERS_PORTABLE ||
                        kernel_micro(&t->kernel, bytes) != kernel_micro(&next, bytes)),
                   "this CPU cannot run every integer kernel"))
        return false;
    const enum precision in = range.least < 0   ? PRECISION_INT8
                              : range.most == 1 ? PRECISION_BOOL
                                                : PRECISION_UINT8;
    t->types = kernel_integer_types(&t->kernel, in, range, PRECISION_DOUBLE);
    return kernel_micro(&t->kernel, t->types); /* the paired one has no wide form */
}

START_TEST(every_range_and_level_matches_plain_loops)
{
    uint64_t seed = 600 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    struct trial t;
    for (size_t r = 0; r < sizeof ranges / sizeof *ranges && take_kernel(&t, _i, ranges[r]); r++) {
        const struct micro_kernel *micro = kernel_micro(&t.kernel, t.types);
        for (t.levels = 0; exact_allows(micro, t.types, t.levels, 1); t.levels++) {
            for (int turn = 0; turn < 4; turn++) {
                t.k = random_between(&seed, 1, turn ? 200 << t.levels : 2600 << t.levels);
                t.n = random_between(&seed, 1, turn ? 70 + (20 << t.levels) : 40);
                run(&t, memory, &seed);
            }
        }
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

START_TEST(sums_beyond_32_bits_do_not_wrap)
{
    uint64_t seed = 700 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    struct trial t = {.k = 300001, .n = 7};
    const struct range wide[] = {byte_range(PRECISION_UINT8), byte_range(PRECISION_INT8)};
    for (int turn = 0; turn < 8 && take_kernel(&t, _i, wide[turn % 2]); turn++)
        run(&t, memory, &seed);
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_range_and_level_matches_plain_loops, 0, INTEGER_KERNELS);
    tcase_add_loop_test(tests, sums_beyond_32_bits_do_not_wrap, INTEGERS_AVX512_VNNI,
                        INTEGER_KERNELS);
}
