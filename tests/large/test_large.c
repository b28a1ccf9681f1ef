/* What takes too much memory or time for every run: `make check-large`, with 10 GB free. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/tiled.h"
#include "tests/support/heap.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

static const struct {
    int64_t k, n;
} shapes[] = {{700000, 3100}, {256, 46400}};

static int64_t dot(const float *x, const float *y, int64_t k)
{
    int64_t sum = 0;
    for (int64_t p = 0; p < k; p++)
        sum += (int64_t)(x[p] * y[p]);
    return sum;
}

/* The harness's own judge would keep a copy of A in double precision. */
START_TEST(a_or_c_can_have_more_than_2_to_the_31_elements)
{
    const int64_t k = shapes[_i].k, n = shapes[_i].n;
    ck_assert_int_gt(n * (k > n ? k : n), INT64_C(1) << 31);
    float *a = calloc((size_t)(k * n), sizeof *a);
    float *c = malloc((size_t)(n * n) * sizeof *c);
    if (!a || !c)
        abort();
    uint64_t seed = 1;
    for (int64_t i = 0; i < k * n; i++)
        a[i] = (float)random_between(&seed, -1, 1);

    configure((struct settings){0});
    ck_assert_int_eq(starata_ssyrk(NULL, STARATA_COL_MAJOR, STARATA_LOWER, STARATA_TRANS, n, k, 1,
                                   a, k, 0, c, n),
                     STARATA_OK);
    for (int64_t j = 0; j < n; j++) {
        const int64_t rows[] = {j, random_between(&seed, j, n - 1), n - 1};
        for (const int64_t *i = rows; i < rows + 3; i++)
            ck_assert_double_eq_tol(c[*i + j * n], (double)dot(a + *i * k, a + j * k, k),
                                    ERROR_BOUND * formats[SINGLE].roundoff * (double)k);
    }
    free(a);
    free(c);
}
END_TEST

enum { FULL_SIZE = 16384 };

static void report_error(const struct call *call, const char *family, double error)
{
    printf("%s, %s: e = %.0f; %s", family, call->precision == SINGLE ? "single" : "double", error,
           call->printed);
    fflush(stdout);
}

START_TEST(noise_about_a_mean_is_centred_at_full_size)
{
    struct call call = {.precision = _i % PRECISIONS, .n = FULL_SIZE, .k = FULL_SIZE, .alpha = 1};
    call.family = _i < PRECISIONS ? uniform : offset_gaussian;
    call.sample = 500;
    configure((struct settings){0});
    call_prepare(&call);
    call_run(&call);
    report_error(&call, _i < PRECISIONS ? "uniform" : "offset Gaussian",
                 expect_within(&call, CENTRED_BOUND));
    ck_assert_msg(call_reported(&call, "levels") > 0, "%s", call_describe(&call));
    call_free(&call);
}
END_TEST

START_TEST(opposite_groups_stay_within_the_bound_at_full_size)
{
    struct call call = {.precision = SINGLE, .n = FULL_SIZE, .k = FULL_SIZE, .alpha = 1};
    call.family = ones;
    configure((struct settings){0});
    call_prepare(&call);
    uint64_t seed = 1;
    for (int64_t col = 0; col < call.n; col++) {
        const double constant = 1 + random_unit(&seed);
        for (int64_t row = 0; row < call.k; row++)
            matrix_set(&call.a, row, col, row < call.k / 2 ? constant : -constant);
    }
    call_run(&call);
    const double error = error_of_rank_one(&call);
    report_error(&call, "opposite groups", error);
    ck_assert_double_le(error, ERROR_BOUND);
    call_free(&call);
}
END_TEST

static void make_mixed_call(uint64_t *seed)
{
    configure((struct settings){(starata_method)random_between(seed, 0, 2),
                                (starata_tree)random_between(seed, 0, 1),
                                .tile = 8 * random_between(seed, 0, 3), .workers = 2});
    struct tiled_call t = {.call = {.alpha = 1, .seed = *seed}};
    t.call.precision = (enum precision)random_between(seed, 0, PRECISIONS - 1);
    t.call.field = (enum field)random_between(seed, 0, FIELDS - 1);
    t.call.gemm = random_between(seed, 0, 1);
    t.call.beta = (double)random_between(seed, 0, 2);
    t.call.m = random_between(seed, 1, 60);
    t.call.n = random_between(seed, 1, 60);
    t.call.k = random_between(seed, 1, 60);
    call_set_storage(&t.call, random_between(seed, 0, STORAGES - 1));
    t.a = t.b = t.c = tiles_of(ARRAY, 12, 16);
    if (random_between(seed, 0, 1))
        check_tiled(&t);
    else
        check_call(&t.call);
}

/* The least that a leak could be is one chunk of 32 bytes for each call. */
START_TEST(ten_thousand_mixed_calls_leave_the_heap_flat)
{
    enum { WARM_CALLS = 1000, CALLS = 10000, BYTES_PER_CALL = 8 };
    uint64_t seed = 1;
    for (int i = 0; i < WARM_CALLS; i++)
        make_mixed_call(&seed);
    const int64_t before = heap_bytes();
    for (int i = 0; i < CALLS; i++)
        make_mixed_call(&seed);
    ck_assert_int_lt(heap_bytes() - before, (int64_t)CALLS * BYTES_PER_CALL);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_or_c_can_have_more_than_2_to_the_31_elements, 0, 2);
    tcase_add_loop_test(tests, noise_about_a_mean_is_centred_at_full_size, 0, 2 * PRECISIONS);
    tcase_add_test(tests, opposite_groups_stay_within_the_bound_at_full_size);
    tcase_add_test(tests, ten_thousand_mixed_calls_leave_the_heap_flat);
}
