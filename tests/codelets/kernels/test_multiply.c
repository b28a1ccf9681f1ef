/* Every kernel on sums of ragged tiled views, at sizes that cross its blocks, against plain loops.
 */
#include "codelets/kernels/multiply.h"
#include "tests/codelets/kernels/samples.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TERMS = 2, PAGE = 4096 };

enum method {
    SCALED,       /* several terms a sum, unless it is a triangle */
    UNSCALED,     /* one term a sum */
    FALLING_BACK, /* several terms, and a column that cannot be scaled */
    METHODS
};

struct trial {
    int64_t k, m, n;
    enum shape shape;
    enum precision precision;
    enum method method;
    int most_pieces;
};

/* A sum's terms, in the order of their column parts. */
struct terms {
    int count;
    struct sample sample[TERMS];
};

static bool toss(uint64_t *seed)
{
    return random_between(seed, 0, 1);
}

/* The second term is negative, and lacks the last row and column. */
static struct sum draw_sum(struct terms *terms, int count, struct form form, uint64_t *seed)
{
    struct sum sum = {.count = terms->count = count};
    for (int t = 0; t < count; t++) {
        struct sample *sample = &terms->sample[t];
        sample_draw(sample, form, seed);
        sum.term[t] =
            (struct term){tiled_view_of(sample->pieces, sample->grid_rows, sample->grid_cols),
                          .sign = t ? -1 : 1, .row_part = t, .col_part = t};
        form.rows -= form.rows > 1;
        form.cols -= form.cols > 1;
    }
    return sum;
}

/* All parts share one table, so that scaling changes no sum of terms. */
static void add_scales(struct operand *operand, const struct terms *terms)
{
    const int64_t cols = terms->sample[0].cols;
    const enum precision precision = real_precision(terms->sample[0].pieces->precision);
    operand->scales[0] = view_of(calloc((size_t)cols * SCALE_FIELDS, sizeof(double)), precision,
                                 cols, SCALE_FIELDS, cols, true);
    ck_assert_ptr_nonnull(operand->scales[0].data);
    operand->scaled_parts = terms->count;
    for (int t = 0; t < terms->count; t++) {
        operand->scales[t] = operand->scales[0];
        sample_add_scales(&terms->sample[t], operand->scales[t], t == 0);
    }
}

static void spoil_scales(struct view table)
{
    if (table.precision == PRECISION_SINGLE)
        ((float *)table.data)[SCALE_UP * table.cs] = INFINITY;
    else
        ((double *)table.data)[SCALE_UP * table.cs] = INFINITY;
}

static double complex draw_factor(bool is_real, uint64_t *seed)
{
    const double re = (double)random_between(seed, -2, 2);
    return is_real || toss(seed) ? re : re + (double)random_between(seed, -2, 2) * I;
}

static void draw_factors(struct product *p, const struct trial *trial, uint64_t *seed)
{
    if (is_complex(trial->precision)) {
        p->conjugate_a = toss(seed);
        p->conjugate_b = toss(seed);
        p->hermitian = p->conjugate_a != p->conjugate_b;
        if (p->shape != SHAPE_FULL && !p->hermitian)
            p->conjugate_a = p->conjugate_b = false;
    }
    const bool is_real = !is_complex(trial->precision) || (p->hermitian && p->shape != SHAPE_FULL);
    p->alpha = 3 + draw_factor(is_real, seed);
    for (int t = 0; t < p->c.count; t++)
        p->c.term[t].beta = draw_factor(is_real, seed);
}

/* An operand's sum, or just term `only` if that is not negative, column after column. */
static double complex *dense_sum(const struct terms *terms, int only, bool conjugate)
{
    const struct sample *first = &terms->sample[0];
    double complex *sum = calloc((size_t)(first->rows * first->cols), sizeof *sum);
    ck_assert_ptr_nonnull(sum);
    for (int64_t i = 0; i < first->rows * first->cols; i++) {
        for (int t = 0; t < terms->count; t++) {
            const double complex z =
                sample_entry(&terms->sample[t], i % first->rows, i / first->rows);
            if (only < 0 || only == t)
                sum[i] += (t && only < 0 ? -1 : 1) * (conjugate ? conj(z) : z);
        }
    }
    return sum;
}

/* Updates destination t's plain copy. In falling back, it gets just the product of the terms t. */
static void expect(const struct product *p, const struct trial *trial, const struct terms *a,
                   const struct terms *b, const struct sample *c, int t)
{
    const int only = trial->method == FALLING_BACK ? t : -1;
    double complex *x = dense_sum(a, only, p->conjugate_a);
    double complex *y = dense_sum(b, only, p->conjugate_b);
    const double complex alpha = p->alpha * (only < 0 ? p->c.term[t].sign : 1);
    for (int64_t j = 0; j < c->cols; j++) {
        for (int64_t i = shape_top(p->shape, j); i < shape_bottom(p->shape, j, c->rows); i++) {
            double complex dot = 0;
            for (int64_t row = 0; row < trial->k; row++)
                dot += x[row + i * trial->k] * y[row + j * trial->k];
            double complex *entry = &c->entries[i + j * c->rows];
            *entry = p->c.term[t].beta * *entry + alpha * dot;
            if (p->hermitian && p->shape != SHAPE_FULL && i == j)
                *entry = creal(*entry);
        }
    }
    free(x);
    free(y);
}

static void free_terms(const struct terms *terms)
{
    for (int t = 0; t < terms->count; t++)
        sample_free(&terms->sample[t]);
}

static void check(const struct kernel *kernel, struct trial trial, void *memory, uint64_t *seed)
{
    const bool full = trial.shape == SHAPE_FULL;
    const int count = full && trial.method != UNSCALED ? TERMS : 1;
    const struct form of_a = {trial.precision, trial.k,           trial.m,
                              toss(seed),      trial.most_pieces, SHAPE_FULL};
    const struct form of_b = {trial.precision, trial.k,           trial.n,
                              toss(seed),      trial.most_pieces, SHAPE_FULL};
    const struct form of_c = {trial.precision, trial.m,           trial.n,
                              toss(seed),      trial.most_pieces, trial.shape};
    struct terms a, c, own_b = {0};
    const struct terms *b = full ? &own_b : &a;
    struct product p = {.shape = trial.shape};
    p.a.sum = draw_sum(&a, count, of_a, seed);
    p.b.sum = full ? draw_sum(&own_b, count, of_b, seed) : p.a.sum;
    p.c = draw_sum(&c, count, of_c, seed);
    draw_factors(&p, &trial, seed);
    if (trial.method != UNSCALED) {
        add_scales(&p.a, &a);
        add_scales(&p.b, b);
    }
    if (trial.method == FALLING_BACK)
        spoil_scales(p.a.scales[0]);

    struct product given = p;
    multiply(kernel, &given, &(struct workspace){memory, toss(seed) ? 256 << 10 : 4 << 20});
    for (int t = 0; t < count; t++) {
        expect(&p, &trial, &a, b, &c.sample[t], t);
        ck_assert_msg(
            sample_differences(&c.sample[t]) == 0,
            "%s: k=%" PRId64 " m=%" PRId64 " n=%" PRId64 " shape=%d precision=%d method=%d",
            kernel->name, trial.k, trial.m, trial.n, trial.shape, trial.precision, trial.method);
    }
    free_terms(&a);
    free_terms(&own_b);
    free_terms(&c);
    free(p.a.scales[0].data);
    free(p.b.scales[0].data);
}

/* A workspace that holds NaN in either precision. */
static void *dirty_memory(void)
{
    void *memory = aligned_alloc(PAGE, WORKSPACE_BYTES);
    ck_assert_ptr_nonnull(memory);
    return memset(memory, 0xff, WORKSPACE_BYTES);
}

START_TEST(random_tiled_views_match_plain_loops)
{
    enum { TRIALS = 200 };
    uint64_t seed = 100 + (uint64_t)_i;
    void *memory = dirty_memory();
    for (int k = 0; kernel_at(k); k++) {
        for (int i = 0; i < TRIALS; i++) {
            const int64_t most = toss(&seed) ? 70 : 6;
            struct trial trial = {.precision = _i, .method = i % METHODS};
            trial.shape = toss(&seed) ? SHAPE_FULL : SHAPE_LOWER + toss(&seed);
            trial.k = random_between(&seed, 1, toss(&seed) ? 90 : 6);
            trial.m = random_between(&seed, 1, most);
            trial.n = trial.shape == SHAPE_FULL ? random_between(&seed, 1, most) : trial.m;
            trial.most_pieces = (int)random_between(&seed, 1, MOST_PIECES);
            check(kernel_at(k), trial, memory, &seed);
        }
    }
    free(memory);
}
END_TEST

/* An edge of 0 stands for one just past the kernels' largest block. */
static const struct trial long_trials[] = {
    {1000, 100, 40, .shape = SHAPE_FULL},   {530, 0, 9, .shape = SHAPE_FULL},
    {530, 9, 0, .shape = SHAPE_FULL},       {1000, 100, 100, .shape = SHAPE_LOWER},
    {1000, 100, 100, .shape = SHAPE_UPPER}, {2, 0, 0, .shape = SHAPE_LOWER},
    {2, 0, 0, .shape = SHAPE_UPPER},
};

/* The kernels take turns, so that each meets a real and a complex precision in each trial. */
START_TEST(long_edges_match_plain_loops)
{
    uint64_t seed = 200 + (uint64_t)_i;
    for (int k = 0; kernel_at(k); k++) {
        void *memory = dirty_memory();
        for (int precision = (k + _i) % 2; precision < PRECISION_COUNT; precision += 2) {
            struct trial trial = long_trials[_i];
            const int64_t edge = is_complex(precision) ? 1030 : 2060;
            trial.m = trial.m ? trial.m : edge;
            trial.n = trial.n ? trial.n : edge;
            trial.precision = precision;
            trial.method = kernel_pairs(kernel_at(k)) || _i % 3 < 2 ? SCALED : UNSCALED;
            trial.most_pieces = toss(&seed) ? 1 : MOST_PIECES;
            check(kernel_at(k), trial, memory, &seed);
        }
        free(memory);
    }
}
END_TEST

START_TEST(a_wider_kernel_is_rated_faster)
{
    const struct kernel *wider = kernel_at(0)->plain;
    for (int k = 0; kernel_at(k); k++) {
        const struct kernel *kernel = kernel_at(k);
        ck_assert_int_gt(kernel_speed(kernel), 0);
        ck_assert_int_le(kernel_speed(kernel), kernel_speed(kernel_fastest()));
        if (kernel->plain != wider && !kernel_is_blas(kernel))
            ck_assert_int_lt(kernel_speed(kernel->plain), kernel_speed(wider));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_tiled_views_match_plain_loops, 0, PRECISION_COUNT);
    tcase_add_loop_test(tests, long_edges_match_plain_loops, 0,
                        sizeof long_trials / sizeof *long_trials);
    tcase_add_test(tests, a_wider_kernel_is_rated_faster);
}
