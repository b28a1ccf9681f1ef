/* The tables of scales hold what plain loops find in the columns, in every precision and layout. */
#include "codelets/kernels/scaling/scales.h"
#include "tests/codelets/kernels/samples.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <math.h>

enum { TILES = 2, PIECES = 3, VARIANTS = 2 * FLOATING_TYPES };

/* Tiles that lie one below the other, and their table. */
struct columns {
    struct sample tiles[TILES];
    struct view table;
};

static void draw_columns(struct columns *a, int variant, int64_t rows, int64_t cols, int pieces,
                         entry_fn *draw)
{
    uint64_t seed = (uint64_t)(variant + rows);
    const struct form form = {variant / 2, rows, cols, variant % 2, pieces, SHAPE_FULL};
    for (int tile = 0; tile < TILES; tile++)
        sample_draw(&a->tiles[tile], form, draw, &seed);
    a->table = table_create(a->tiles, TILES);
}

static void free_columns(const struct columns *a)
{
    for (int tile = 0; tile < TILES; tile++)
        sample_free(&a->tiles[tile]);
    table_free(a->table);
}

static double field(const struct columns *a, int64_t col, int name)
{
    return creal(view_get(a->table, col, name));
}

static bool suffices(struct view a, struct view b, double complex alpha)
{
    return !scaling_of(a, b, alpha, (struct demands){0}).fallback;
}

static double complex unscaled(const struct columns *a, int64_t col, int name)
{
    return (field(a, col, name) + field(a, col, name + 1) * I) * field(a, col, SCALE_UP);
}

static double complex odd_integer(int64_t row, int64_t col, uint64_t *seed)
{
    (void)row;
    const double re = (double)(2 * random_between(seed, -3, 3) + 1 + col % 9 * 4);
    return re - (double)(2 * random_between(seed, -3, 3) + 1 + col % 4 * 6) * I;
}

static bool column_is_right(const struct columns *a, int64_t col)
{
    const int64_t rows = a->tiles->rows;
    double complex total = 0;
    double squares = 0;
    for (int64_t row = 0; row < TILES * rows; row++) {
        const double complex z = a->tiles[row / rows].entries[row % rows + col * rows];
        total += z;
        squares += creal(z * conj(z));
    }
    const double up = field(a, col, SCALE_UP), k = (double)(TILES * rows);
    const double complex centre = unscaled(a, col, SCALE_CENTRE), off = total / k - centre;
    return up == exp2(round(log2(up))) && squares >= up * up / 2 && squares < up * up * 2 &&
           field(a, col, SCALE_DOWN) == 1 / up && unscaled(a, col, SCALE_TOTAL) == total &&
           centre == round(creal(centre)) + round(cimag(centre)) * I && fabs(creal(off)) <= 0.5 &&
           fabs(cimag(off)) <= 0.5 && unscaled(a, col, SCALE_RESIDUAL) == total - k * centre;
}

START_TEST(integers_get_their_norm_and_the_integer_nearest_their_mean)
{
    static const int64_t sizes[][2] = {{1, 1}, {3, 17}, {37, 1103}, {1109, 19}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        struct columns a;
        draw_columns(&a, _i, sizes[i][0], sizes[i][1], PIECES, odd_integer);
        for (int64_t col = 0; col < sizes[i][1]; col++)
            if (!column_is_right(&a, col))
                ck_abort_msg("column %d of size %zu is wrong", (int)col, i);
        ck_assert(suffices(a.table, a.table, 1));
        free_columns(&a);
    }
}
END_TEST

enum { ZERO, ORDINARY, TINY, HUGE_NORM, WITH_NAN, WITH_INF, KINDS };

static bool is_single;

static double complex extreme_entry(int64_t row, int64_t col, uint64_t *seed)
{
    (void)seed;
    const double large = is_single ? 0x1p100 : 0x1p1000;
    const double entries[KINDS] = {0, 1, 1 / large, large, NAN, -INFINITY};
    return row == 13 ? entries[col] : 0;
}

START_TEST(only_zero_and_ordinary_columns_suffice)
{
    struct columns a;
    is_single = real_precision(_i / 2) == PRECISION_SINGLE;
    draw_columns(&a, _i, 41, KINDS, PIECES, extreme_entry);
    const struct view ordinary = view_window(a.table, ORDINARY, 0, 1, SCALE_FIELDS);
    for (int kind = 0; kind < KINDS; kind++) {
        const struct view own = view_window(a.table, kind, 0, 1, SCALE_FIELDS);
        ck_assert_int_eq(field(&a, kind, SCALE_UP) == 0, kind == ZERO);
        ck_assert_int_eq(suffices(own, ordinary, 1), kind <= ORDINARY);
        ck_assert_int_eq(suffices(ordinary, own, 1), kind <= ORDINARY);
        ck_assert_int_eq(suffices(ordinary, ordinary, extreme_entry(13, kind, NULL)),
                         kind == ORDINARY);
    }
    free_columns(&a);
}
END_TEST

enum {
    NOISE,
    NOISE_ABOUT_A_MEAN,
    CONSTANT,
    SORTED_GROUPS,
    GROUPS_ABOUT_A_MEAN,
    FAMILIES,
    FAMILY_ROWS = 4096
};

static double complex family_entry(int64_t row, int64_t col, uint64_t *seed)
{
    const double noise = random_unit(seed) - 0.5;
    const double group = row < FAMILY_ROWS / 2 ? 0.3 : -0.7;
    const double entries[FAMILIES] = {noise, 3 + noise, 0.3, group, 2 + group};
    return (col < FAMILIES ? entries[col] : noise) * (1 + I);
}

/* Further columns of noise keep the rows from repeating. */
START_TEST(a_column_drifts_only_if_one_mean_does_not_serve_it)
{
    struct columns a;
    draw_columns(&a, _i, FAMILY_ROWS, 80, PIECES, family_entry);
    for (int family = 0; family < FAMILIES; family++) {
        const struct view own = view_window(a.table, family, 0, 1, SCALE_FIELDS);
        ck_assert_int_eq(scaling_of(own, own, 1, (struct demands){0}).drifts,
                         family >= SORTED_GROUPS);
    }
    free_columns(&a);
}
END_TEST

/* A constant column, then columns that repeat every third row, which no local mean shows. */
static double complex periodic_entry(int64_t row, int64_t col, uint64_t *seed)
{
    (void)seed;
    return col ? (double)(row % 3 - 1) / (double)col : 0.3;
}

/* Each column repeats its two values all the time, but no row repeats. */
static double complex binary_entry(int64_t row, int64_t col, uint64_t *seed)
{
    (void)row, (void)col;
    return random_between(seed, 0, 1) ? 0.3 : -0.7;
}

START_TEST(columns_drift_if_whole_rows_repeat)
{
    enum { COLUMNS = 40 };
    for (int periodic = 0; periodic < 2; periodic++) {
        struct columns a;
        draw_columns(&a, _i, FAMILY_ROWS, COLUMNS, 1, periodic ? periodic_entry : binary_entry);
        for (int col = 0; col < COLUMNS; col++)
            ck_assert_double_eq(field(&a, col, SCALE_DRIFTS), periodic && col > 0);
        free_columns(&a);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, integers_get_their_norm_and_the_integer_nearest_their_mean, 0,
                        VARIANTS);
    tcase_add_loop_test(tests, only_zero_and_ordinary_columns_suffice, 0, VARIANTS);
    tcase_add_loop_test(tests, a_column_drifts_only_if_one_mean_does_not_serve_it, 0, VARIANTS);
    tcase_add_loop_test(tests, columns_drift_if_whole_rows_repeat, 0, VARIANTS);
}
