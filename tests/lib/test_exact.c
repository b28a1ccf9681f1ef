/* Exact products on arrays: of bytes, of wider integers, modulo a number, and of whole floats. */
#include "tests/lib/capture.h"
#include "tests/lib/settings.h"
#include "tests/lib/whole.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    starata_type type;
    int64_t least, most;
} inputs[] = {
    {STARATA_BOOL, 0, 1},
    {STARATA_INT8, 0, 2},
    {STARATA_INT8, -128, 127},
    {STARATA_UINT8, 0, 255},
    {STARATA_UINT8, 0, 15},
    {STARATA_INT16, -128, 127},
    {STARATA_INT16, -1, 128},
    {STARATA_INT16, -32768, 32767},
    {STARATA_UINT16, 0, 256},
    {STARATA_INT32, -3, 3},
    {STARATA_INT32, -2000000, 1 << 21},
    {STARATA_UINT32, 0, 255},
    {STARATA_INT64, -129, 0},
    {STARATA_INT64, -(1 << 26), 1 << 26},
    {STARATA_UINT64, 0, 9},
    {STARATA_FLOAT, -5, 100},
    {STARATA_DOUBLE, 0, 255},
    {STARATA_DOUBLE, -70000, 70000},
    {STARATA_INT8, 0, 0},
};

enum { INPUTS = sizeof inputs / sizeof *inputs };

static char verbose[1024];

/* Half are the defaults, which run these sizes with no tasks. */
static void draw_settings(uint64_t *seed)
{
    struct settings s = {.workers = 2,
                         .kernel = kernel_name((int)random_between(seed, 0, kernel_count() - 1))};
    if (random_between(seed, 0, 1)) {
        s.method = (starata_method)random_between(seed, 0, 2);
        s.tree = (starata_tree)random_between(seed, 0, 1);
        s.tile = random_between(seed, 20, 90);
        s.cutoff = random_between(seed, 4, 30);
    }
    configure(s);
}

/* As AAᵀ, the same memory has the other layout. */
static int multiply(const struct whole *a, bool as_aat, int64_t modulus, starata_type type, void *c)
{
    const starata_layout layout =
        as_aat ? STARATA_ROW_MAJOR + STARATA_COL_MAJOR - a->layout : a->layout;
    const starata_trans trans = as_aat ? STARATA_NO_TRANS : STARATA_TRANS;
    const int64_t n = a->cols, ldc = n + (n == 0);
    const struct capture capture = capture_begin(stderr);
    const int status = modulus ? starata_gram_modulo(NULL, a->type, layout, trans, n, a->rows,
                                                     a->data, a->ld, modulus, type, c, ldc)
                               : starata_gram_exact(NULL, a->type, layout, trans, n, a->rows,
                                                    a->data, a->ld, type, c, ldc);
    capture_end(capture, verbose, sizeof verbose);
    return status;
}

static int64_t limit_of(starata_type type)
{
    return type == STARATA_FLOAT    ? 1 << 24
           : type == STARATA_DOUBLE ? 1L << 53
           : type == STARATA_INT32  ? INT32_MAX
                                    : INT64_MAX;
}

/* It is right, or else it does not fit and C is untouched. */
static void check(struct whole a, int64_t modulus, starata_type type, uint64_t *seed)
{
    const size_t bytes = (size_t)(a.cols * a.cols * whole_size(type)) + 1;
    char *c = memset(malloc(bytes), 0x55, bytes);
    bool fits = true;
    for (int64_t j = 0; !modulus && j < a.cols; j++)
        fits &= whole_dot(&a, j, j, 0) <= limit_of(type);
    const int status = multiply(&a, random_between(seed, 0, 1), modulus, type, c);
    ck_assert_msg(status == (fits ? STARATA_OK : STARATA_ERROR_RANGE), "%d: %s", status,
                  starata_last_error());
    ck_assert_msg(fits ? whole_differences(&a, modulus, type, c) == 0
                       : memcmp(c, c + 1, bytes - 1) == 0,
                  "type %d to %d, modulo %ld: %s", a.type, type, (long)modulus, verbose);
    free(c);
    whole_free(a);
}

static struct whole draw(int input, int64_t k, int64_t n, uint64_t *seed)
{
    return whole_draw(inputs[input].type, STARATA_ROW_MAJOR + random_between(seed, 0, 1), k, n,
                      inputs[input].least, inputs[input].most, seed);
}

START_TEST(every_type_gives_plain_loops_result_or_an_error)
{
    static const starata_type results[] = {STARATA_INT64, STARATA_INT32, STARATA_DOUBLE,
                                           STARATA_FLOAT};
    uint64_t seed = 1;
    for (int turn = 0; turn < 12 * INPUTS; turn++) {
        draw_settings(&seed);
        const int64_t k = random_between(&seed, 0, turn % 3 ? 150 : 1500);
        check(draw(turn % INPUTS, k, random_between(&seed, 0, 100), &seed), 0, results[turn % 4],
              &seed);
    }
}
END_TEST

START_TEST(every_modulus_gives_plain_loops_residues)
{
    static const int64_t moduli[] = {
        2, 3, 127, 251, 256, 257, 65521, 1000003, 3748393, 3800003, 16777216, 998244353, INT32_MAX};
    uint64_t seed = 2;
    for (int turn = 0; turn < 13 * 12; turn++) {
        const int64_t p = moduli[turn % 13], k = random_between(&seed, 1, turn % 5 ? 200 : 20000);
        const int64_t n = random_between(&seed, 1, k > 200 ? 6 : 70);
        const starata_layout layout = STARATA_ROW_MAJOR + turn % 2;
        draw_settings(&seed);
        check(turn % 4 == 0   ? draw(turn % INPUTS, k, n, &seed)
              : turn % 4 == 1 ? whole_draw(STARATA_INT32, layout, k, n, 0, p - 1, &seed)
              : turn % 4 == 2
                  ? whole_draw(STARATA_DOUBLE, layout, k, n, p / 2, (p + 1) / 2, &seed)
                  : whole_draw(STARATA_INT64, layout, k, n, -(1L << 61), 1L << 61, &seed),
              p,
              turn % 3 == 0   ? STARATA_INT64
              : turn % 3 == 1 ? STARATA_INT32
              : p <= 1 << 24  ? STARATA_FLOAT
                              : STARATA_DOUBLE,
              &seed);
    }
}
END_TEST

START_TEST(levels_and_splits_hold_sums_beyond_32_bits)
{
    uint64_t seed = 3;
    for (int turn = 0; turn < 2 * kernel_count(); turn++) {
        configure((struct settings){
            .cutoff = turn % 2 ? 4 : 0, .workers = 2, .kernel = kernel_name(turn / 2)});
        check(whole_draw(STARATA_UINT8, STARATA_ROW_MAJOR, 200003, 18, 254, 255, &seed), 0,
              STARATA_INT64, &seed);
        check(whole_draw(STARATA_INT8, STARATA_COL_MAJOR, 700001, 9, -63, -62, &seed), 0,
              STARATA_DOUBLE, &seed);
    }
    configure((struct settings){.cutoff = 8, .tile = 64, .workers = 2});
    check(whole_draw(STARATA_INT8, STARATA_ROW_MAJOR, 500, 100, 0, 2, &seed), 0, STARATA_INT32,
          &seed);
    ck_assert_ptr_nonnull(strstr(verbose, "levels=3"));
    check(whole_draw(STARATA_INT32, STARATA_ROW_MAJOR, 500, 100, 0, 65520, &seed), 65521,
          STARATA_INT32, &seed);
    ck_assert_ptr_nonnull(strstr(verbose, "levels=3"));
}
END_TEST

static int of_column(const void *a, starata_type from, int64_t k, starata_type type, void *c)
{
    return starata_gram_exact(NULL, from, STARATA_COL_MAJOR, STARATA_TRANS, 1, k, a, k, type, c, 1);
}

START_TEST(a_type_holds_its_last_number_and_no_more)
{
    /* The squares of the first four add up to 2³¹ − 1, and then those of the next to 2⁶³ − 1. */
    const int64_t a[] = {46339, 425, 10, 1, 1}, b[] = {3037000499, 76994, 671, 23, 1};
    int64_t c = 0;
    int32_t narrow = 0;
    ck_assert_int_eq(of_column(a, STARATA_INT64, 4, STARATA_INT32, &narrow), STARATA_OK);
    ck_assert_int_eq(narrow, INT32_MAX);
    ck_assert_int_eq(of_column(a, STARATA_INT64, 5, STARATA_INT32, &narrow), STARATA_ERROR_RANGE);
    ck_assert_ptr_nonnull(strstr(starata_last_error(), "2147483647"));
    ck_assert_int_eq(of_column(b, STARATA_INT64, 4, STARATA_INT64, &c), STARATA_OK);
    ck_assert_int_eq(c, INT64_MAX);
    ck_assert_int_eq(of_column(b, STARATA_INT64, 5, STARATA_INT64, &c), STARATA_ERROR_RANGE);
    ck_assert_int_eq(of_column((int64_t[]){INT64_MIN}, STARATA_INT64, 1, STARATA_INT64, &c),
                     STARATA_ERROR_RANGE);
    ck_assert_int_eq(of_column((uint64_t[]){UINT64_MAX}, STARATA_UINT64, 1, STARATA_INT64, &c),
                     STARATA_ERROR_RANGE);
    ck_assert_int_eq(of_column((uint32_t[]){UINT32_MAX}, STARATA_UINT32, 1, STARATA_INT64, &c),
                     STARATA_ERROR_RANGE);
    ck_assert_int_eq(starata_gram_modulo(NULL, STARATA_UINT64, STARATA_COL_MAJOR, STARATA_TRANS, 1,
                                         1, (uint64_t[]){UINT64_MAX}, 1, 1000, STARATA_INT64, &c,
                                         1),
                     STARATA_OK);
    ck_assert_int_eq(c, 615 * 615 % 1000);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    double c = 7, a[] = {1, 2};
    const double odd[] = {0.5, NAN, INFINITY, 0x1p53, 1e-300};
    for (size_t i = 0; i < sizeof odd / sizeof *odd; i++) {
        a[1] = odd[i];
        const struct whole w = {STARATA_DOUBLE, STARATA_COL_MAJOR, 2, 1, 2, a, NULL};
        for (int64_t modulus = 0; modulus < 2000; modulus = 100 * modulus + 7) {
            ck_assert_int_eq(multiply(&w, false, modulus, STARATA_DOUBLE, &c),
                             STARATA_ERROR_ARGUMENT);
            ck_assert_ptr_nonnull(strstr(starata_last_error(), "not a whole number"));
        }
    }
    const struct {
        starata_type type, c_type;
        int64_t modulus, ld;
        const char *message;
    } faults[] = {{STARATA_COMPLEX_FLOAT, STARATA_INT64, 0, 1, "must be real"},
                  {13, STARATA_INT64, 0, 1, "type is 13"},
                  {STARATA_INT8, STARATA_INT16, 0, 1, "c_type is 6"},
                  {STARATA_INT8, STARATA_INT64, 1, 1, "modulus is 1"},
                  {STARATA_INT8, STARATA_INT64, 1L << 31, 1, "modulus is 2147483648"},
                  {STARATA_INT8, STARATA_FLOAT, 1 << 25, 1, "floats cannot hold"},
                  {STARATA_INT8, STARATA_INT64, 0, 0, "lda is 0"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        const struct whole w = {faults[i].type, STARATA_COL_MAJOR, 1, 1, faults[i].ld, a, NULL};
        ck_assert_int_eq(multiply(&w, false, faults[i].modulus, faults[i].c_type, &c),
                         STARATA_ERROR_ARGUMENT);
        ck_assert_ptr_nonnull(strstr(starata_last_error(), faults[i].message));
    }
    ck_assert(c == 7);
}
END_TEST

enum { K = 301, N = 150 };

/* C = 2AᵀA − 3C, whose old entries are 1. Returns whether an integer kernel ran. */
static bool update(const struct whole *a, starata_uplo uplo, void *c)
{
    for (int64_t i = 0; i < (int64_t)N * N; i++)
        whole_set(a->type, c, i, 1);
    const struct capture capture = capture_begin(stderr);
    const int status =
        a->type == STARATA_FLOAT
            ? starata_ssyrk(NULL, a->layout, uplo, STARATA_TRANS, N, K, 2, a->data, a->ld, -3, c, N)
            : starata_dsyrk(NULL, a->layout, uplo, STARATA_TRANS, N, K, 2, a->data, a->ld, -3, c,
                            N);
    capture_end(capture, verbose, sizeof verbose);
    ck_assert_int_eq(status, STARATA_OK);
    return strstr(verbose, "vnni") || strstr(verbose, "-int");
}

START_TEST(whole_floats_go_as_bytes_unless_one_is_none)
{
    static double c[N * N];
    uint64_t seed = 4;
    if (!can_check(kernel_count() > 1, "this CPU has only the portable kernel"))
        return;
    for (int turn = 0; turn < 16; turn++) {
        const starata_uplo uplo = STARATA_UPPER + turn / 2 % 2;
        const struct whole a = whole_draw(turn % 2, STARATA_ROW_MAJOR + turn / 4 % 2, K, N,
                                          turn % 3 ? 0 : -128, turn % 3 ? 2 : 127, &seed);
        configure((struct settings){.tile = turn / 8 * 64L, .cutoff = turn / 8 * 32L});
        ck_assert(update(&a, uplo, c));
        int64_t wrong = 0;
        for (int64_t i = 0; i < (int64_t)N * N; i++) {
            const bool below = (uplo == STARATA_LOWER) == (a.layout == STARATA_COL_MAJOR);
            const bool is_used = below ? i % N >= i / N : i % N <= i / N;
            wrong +=
                whole_get(a.type, c, i) != (is_used ? 2 * whole_dot(&a, i % N, i / N, 0) - 3 : 1);
        }
        ck_assert_int_eq(wrong, 0);

        const double odd = (double[]){0.5, NAN, 256, -129, 1e-30, INFINITY, 0x1p32, 2.25}[turn % 8];
        const int64_t at = 77 * a.ld + 101, col = a.layout == STARATA_COL_MAJOR ? 77 : 101;
        const int64_t old = whole_get(a.type, a.data, at);
        a.type == STARATA_FLOAT ? (((float *)a.data)[at] = (float)odd)
                                : (((double *)a.data)[at] = odd);
        ck_assert(!update(&a, uplo, c));
        const double want = 2 * ((double)(whole_dot(&a, col, col, 0) - old * old) + odd * odd) - 3;
        const double got = a.type == STARATA_FLOAT ? ((float *)c)[col * (N + 1)] : c[col * (N + 1)];
        ck_assert(isfinite(want) ? fabs(got - want) <= 1e-5 * want : !isfinite(got));

        whole_set(a.type, a.data, at, old);
        configure(
            (struct settings){.method = turn % 2 ? STARATA_METHOD_CLASSICAL : STARATA_METHOD_AUTO,
                              .memory = turn % 2 ? 0 : 1000});
        ck_assert(!update(&a, uplo, c));
        whole_free(a);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_type_gives_plain_loops_result_or_an_error);
    tcase_add_test(tests, every_modulus_gives_plain_loops_residues);
    tcase_add_test(tests, levels_and_splits_hold_sums_beyond_32_bits);
    tcase_add_test(tests, a_type_holds_its_last_number_and_no_more);
    tcase_add_test(tests, bad_arguments_are_named);
    tcase_add_test(tests, whole_floats_go_as_bytes_unless_one_is_none);
}
