/* Every kernel's classical product of ragged tiled views, against plain loops. */
#include "codelets/kernels/classical/classical.h"
#include "tests/codelets/kernels/guarded.h"
#include "tests/codelets/kernels/trials.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <math.h>

enum method { SCALED, UNSCALED, FALLING_BACK, METHODS };

static void check(const struct kernel *kernel, struct trial trial, enum method method, void *memory,
                  uint64_t *seed)
{
    static const char *const names[METHODS] = {"scaled", "unscaled", "falling back"};
    trial_draw(&trial, seed);
    struct product product = trial.product;
    if (method == UNSCALED)
        product.a.table = product.b.table = (struct view){0};
    if (method == FALLING_BACK)
        view_set(toss(seed) ? product.a.table : product.b.table, 0, SCALE_UP, INFINITY);
    multiply_classically(kernel, product,
                         &(struct scratch){memory, toss(seed) ? 64 << 10 : 64 << 20, false});
    trial_check(&trial, kernel, names[method]);
}

START_TEST(random_tiled_views_match_plain_loops)
{
    enum { TRIALS = 150 };
    uint64_t seed = 100 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    for (int k = 0; kernel_at(k); k++) {
        for (int i = 0; i < TRIALS; i++) {
            const int64_t most = toss(&seed) ? 70 : 6;
            struct trial trial = {.precision = _i};
            trial.shape = toss(&seed) ? SHAPE_FULL : SHAPE_LOWER + toss(&seed);
            trial.k[0] = random_between(&seed, 1, toss(&seed) ? 90 : 6);
            trial.m = random_between(&seed, 1, most);
            trial.n = random_between(&seed, 1, most);
            trial.most_pieces = (int)random_between(&seed, 1, TILED_VIEW_EDGE);
            check(kernel_at(k), trial, i % METHODS, memory, &seed);
        }
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

/* The kernels' largest block of C, and an edge just past it. Complex ones are half as long. */
enum { BLOCK = 2048, PAST_BLOCK = 2062 };

static const struct {
    int64_t k, m, n;
    enum shape shape;
} long_trials[] = {
    {1009, 101, 41, SHAPE_FULL}, {504, BLOCK, 9, SHAPE_FULL},      {541, PAST_BLOCK, 9, SHAPE_FULL},
    {504, 9, BLOCK, SHAPE_FULL}, {541, 9, PAST_BLOCK, SHAPE_FULL}, {1009, 101, 0, SHAPE_LOWER},
    {1009, 101, 0, SHAPE_UPPER}, {2, PAST_BLOCK, 0, SHAPE_LOWER},  {2, PAST_BLOCK, 0, SHAPE_UPPER},
};

static int64_t edge_in(enum precision precision, int64_t edge)
{
    return edge < BLOCK ? edge : edge / element_reals(precision);
}

/* The kernels take turns, so that each meets a real and a complex precision in each trial. */
START_TEST(long_edges_match_plain_loops)
{
    uint64_t seed = 200 + (uint64_t)_i;
    void *memory = guarded_map(SCRATCH_BYTES);
    for (int k = 0; kernel_at(k); k++) {
        for (int precision = (k + _i) % 2; precision < FLOATING_TYPES; precision += 2) {
            const struct trial trial = {.k = {long_trials[_i].k},
                                        .m = edge_in(precision, long_trials[_i].m),
                                        .n = edge_in(precision, long_trials[_i].n),
                                        .shape = long_trials[_i].shape,
                                        .precision = precision,
                                        .most_pieces = toss(&seed) ? 1 : TILED_VIEW_EDGE};
            check(kernel_at(k), trial, kernel_pairs(kernel_at(k)) || _i % 3 ? SCALED : UNSCALED,
                  memory, &seed);
        }
    }
    guarded_unmap(memory, SCRATCH_BYTES);
}
END_TEST

START_TEST(a_wider_kernel_is_rated_faster)
{
    const struct kernel *wider = kernel_at(0)->plain;
    for (int k = 0; kernel_at(k); k++) {
        const struct kernel *kernel = kernel_at(k);
        ck_assert_int_gt(kernel_speed(kernel), 0);
        ck_assert_int_le(kernel_speed(kernel), kernel_speed(kernel_fastest()));
        if (kernel->plain != wider && kernel->id != KERNEL_BLAS)
            ck_assert_int_lt(kernel_speed(kernel->plain), kernel_speed(wider));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_tiled_views_match_plain_loops, 0, FLOATING_TYPES);
    tcase_add_loop_test(tests, long_edges_match_plain_loops, 0,
                        sizeof long_trials / sizeof *long_trials);
    tcase_add_test(tests, a_wider_kernel_is_rated_faster);
}
