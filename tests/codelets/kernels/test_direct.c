/* The kernels that write C themselves, against plain loops, on each side of each of their edges. */
#include "codelets/kernels/classical/classical.h"
#include "tests/codelets/kernels/guarded.h"
#include "tests/codelets/kernels/trials.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

struct sizes {
    int64_t least, most;
};

static const struct {
    const char *name;
    int trials;
    struct sizes k, m, n; /* with no n, a triangle */
} kinds[] = {
    {"small", 300, {1, 40}, {1, 70}, {1, 70}},
    {"a small triangle", 300, {1, 40}, {1, 70}, {0}},
    {"narrow", 100, {200, 1500}, {1, 24}, {0}},
    {"about the widest for dots, and for no packing", 8, {500, 700}, {70, 130}, {0}},
    {"in slabs", 16, {2990, 40000}, {1, 14}, {0}},
    {"in slabs, and no triangle", 4, {16380, 20000}, {1, 14}, {1, 14}},
    {"in blocks", 6, {250, 600}, {130, 200}, {1, 60}},
    {"wider than is packed at once", 2, {1, 20}, {1, 50}, {2049, 2200}},
    {"a triangle as wide", 2, {1, 5}, {2049, 2100}, {0}},
};

static int64_t draw(struct sizes range, uint64_t *seed)
{
    return random_between(seed, range.least, range.most);
}

/* Half of the time it asks for the transposed product, in a C that is stored by rows. */
static void multiply(const struct kernel *kernel, const struct product *p, void *memory,
                     uint64_t *seed)
{
    const struct micro_kernel *micro = kernel->micro[p->types.sum];
    const struct scratch scratch = {memory, toss(seed) ? 64 << 10 : 64 << 20, false};
    const struct view *a = p->a.matrix.pieces, *b = p->b.matrix.pieces;
    const struct view by_rows = view_transposed(*p->c.pieces);
    const int64_t most = p->shape == SHAPE_FULL ? 1 : direct_most_strips(a->rows, a->cols);
    const bool transposes = toss(seed);
    for (struct strip strip = {0, toss(seed) ? 1 : random_between(seed, 1, most)};
         strip.index < strip.count; strip.index++) {
        if (transposes)
            multiply_directly(micro, b, NULL, NULL, a, &by_rows, shape_transposed(p->shape),
                              &p->factors, strip, &scratch);
        else
            multiply_directly(micro, a, NULL, NULL, b, p->c.pieces, p->shape, &p->factors, strip,
                              &scratch);
    }
}

START_TEST(each_kind_of_product_matches_plain_loops)
{
    uint64_t seed = 300 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    for (int k = 0; kernel_at(k); k++) {
        const struct kernel *kernel = kernel_at(k);
        for (int i = 0; !kernel_pairs(kernel) && kernel->id != KERNEL_BLAS && i < kinds[_i].trials;
             i++) {
            struct trial trial = {.precision = toss(&seed), .most_pieces = 1};
            trial.shape = kinds[_i].n.most ? SHAPE_FULL : SHAPE_LOWER + i % 2;
            trial.k[0] = draw(kinds[_i].k, &seed);
            trial.m = draw(kinds[_i].m, &seed);
            trial.n = draw(kinds[_i].n, &seed);
            trial_draw(&trial, &seed);
            multiply(kernel, &trial.product, memory, &seed);
            trial_check(&trial, kernel, kinds[_i].name);
        }
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

/* StarPU may or may not have copied a tile, and its copy has no padding. */
START_TEST(the_strides_change_no_bit)
{
    enum { K = 400, MOST = 120, LD = 600 };
    static const int64_t widths[] = {1, 7, 96, MOST}, pads[] = {0, 1, 50, LD - MOST};
    static float a[LD * LD], c[2][MOST * MOST];
    const int64_t n = widths[_i / 2];
    const bool by_columns = _i % 2;
    const struct scratch scratch = {guarded_map(SCRATCH_BYTES), 1 << 20, false};
    for (int k = 0; kernel_at(k)->id != KERNEL_BLAS; k++) {
        for (int pad = 0; pad < 4; pad++) {
            const struct view v =
                view_of(a, PRECISION_SINGLE, K, n, (by_columns ? K : n) + pads[pad], by_columns);
            const struct view to = view_of(c[pad > 0], PRECISION_SINGLE, n, n, n, by_columns);
            uint64_t seed = 1;
            for (int64_t i = 0; i < K * n; i++)
                view_set(v, i % K, i / K, random_unit(&seed));
            multiply_directly(kernel_at(k)->plain->micro[PRECISION_SINGLE], &v, NULL, NULL, &v, &to,
                              SHAPE_LOWER, &(struct factors){.alpha = 1}, ONE_STRIP, &scratch);
            for (int64_t i = 0; pad > 0 && i < n * n; i++)
                ck_assert_msg(c[0][i] == c[1][i], "a pad of %d changes it", (int)pads[pad]);
        }
    }
    guarded_unmap(scratch.memory, SCRATCH_BYTES);
}
END_TEST

void add_tests(TCase *tests)
{
    if (!can_check(kernel_at(1), "this CPU has only the kernel blas"))
        return;
    tcase_add_loop_test(tests, each_kind_of_product_matches_plain_loops, 0,
                        sizeof kinds / sizeof *kinds);
    tcase_add_loop_test(tests, the_strides_change_no_bit, 0, 8);
}
