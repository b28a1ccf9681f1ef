/* Every kernel on sums of ragged terms, at sizes that cross its blocks, against plain loops. */
#include "codelets/kernels/multiply.h"
#include "codelets/kernels/portable.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { TERMS = 2, LARGE_EDGE = 2048, PAGE = 4096 };

static const struct {
    int64_t k, m, n;
    enum shape shape;
} cases[] = {
    {2, 2, 2, SHAPE_FULL},         {37, 53, 29, SHAPE_FULL},     {1000, 100, 40, SHAPE_FULL},
    {490, 2060, 9, SHAPE_FULL},    {490, 9, 2060, SHAPE_FULL},   {1000, 100, 100, SHAPE_LOWER},
    {1000, 100, 100, SHAPE_UPPER}, {2, 2060, 2060, SHAPE_LOWER}, {2, 2060, 2060, SHAPE_UPPER},
};

static double get(struct view v, int64_t row, int64_t col)
{
    if (row >= v.rows || col >= v.cols)
        return 0;
    const int64_t at = row * v.row_step + col * v.col_step;
    return v.precision == PRECISION_SINGLE ? ((float *)v.data)[at] : ((double *)v.data)[at];
}

/* Entries of ±1 give a term's columns one scale, and all sums stay exact even in single. */
static struct view random_view(enum precision precision, int64_t rows, int64_t cols,
                               bool by_columns, uint64_t seed)
{
    void *data = calloc((size_t)(rows * cols), (size_t)element_size(precision));
    ck_assert_ptr_nonnull(data);
    for (int64_t i = 0; i < rows * cols; i++) {
        const int sign = random_unit(&seed) < 0.5 ? -1 : 1;
        if (precision == PRECISION_SINGLE)
            ((float *)data)[i] = (float)sign;
        else
            ((double *)data)[i] = sign;
    }
    return view_of(data, precision, rows, cols, by_columns ? rows : cols, by_columns);
}

/* The second term is negative, and lacks the last row and column. */
static struct sum random_sum(int terms, struct view like, bool by_columns, uint64_t seed)
{
    struct sum sum = {.count = terms};
    for (int t = 0; t < terms; t++) {
        const struct view whole =
            random_view(like.precision, like.rows, like.cols, by_columns, seed + t);
        struct view *piece = malloc(sizeof *piece);
        ck_assert_ptr_nonnull(piece);
        *piece = view_window(whole, 0, 0, like.rows - t, like.cols - t);
        sum.term[t] = (struct term){mosaic_of(piece, 1, 1), .sign = t ? -1 : 1, .beta = t ? 1 : -2};
    }
    return sum;
}

static double sum_entry(const struct sum *sum, int64_t row, int64_t col)
{
    double total = 0;
    for (int t = 0; t < sum->count; t++)
        total += sum->term[t].sign * get(sum->term[t].mosaic.pieces[0], row, col);
    return total;
}

static void add_scales(struct operand *operand)
{
    const struct view first = operand->sum.term[0].mosaic.pieces[0];
    operand->scaled_parts = 1;
    operand->scales[0] = random_view(first.precision, first.cols, SCALE_FIELDS, true, 0);
    scales_update(operand->scales[0], first, true);
}

static int64_t count_wrong(const struct product *p, const struct sum *before)
{
    int64_t wrong = 0;
    for (int64_t i = 0; i < sum_rows(&p->c); i++) {
        for (int64_t j = 0; j < sum_cols(&p->c); j++) {
            double dot = 0;
            for (int64_t row = product_depth(p); row-- > 0;)
                dot += sum_entry(&p->a.sum, row, i) * sum_entry(&p->b.sum, row, j);
            for (int t = 0; t < p->c.count; t++) {
                const struct term *c = &p->c.term[t];
                const double old = get(before->term[t].mosaic.pieces[0], i, j);
                const bool written =
                    shape_has(p->shape, i, j) && i < c->mosaic.rows && j < c->mosaic.cols;
                wrong += get(c->mosaic.pieces[0], i, j) !=
                         (written ? c->beta * old + c->sign * p->alpha * dot : old);
            }
        }
    }
    return wrong;
}

static void free_sum(const struct sum *sum)
{
    for (int t = 0; t < sum->count; t++) {
        free(sum->term[t].mosaic.pieces->data);
        free((void *)sum->term[t].mosaic.pieces);
    }
}

static int64_t try_kernel(const struct kernel *kernel, int index, int variant,
                          const struct workspace *workspace)
{
    const enum precision precision = variant & 1 ? PRECISION_SINGLE : PRECISION_DOUBLE;
    const bool by_columns = variant & 2;
    const bool full = cases[index].shape == SHAPE_FULL;
    const int terms = full ? TERMS : 1;
    const struct view a = {.precision = precision, cases[index].k, cases[index].m};
    const struct view b = {.precision = precision, cases[index].k, cases[index].n};
    const struct view c = {.precision = precision, cases[index].m, cases[index].n};

    struct product p = {.a.sum = random_sum(terms, a, by_columns, 10),
                        .b.sum = random_sum(terms, b, by_columns != full, full ? 20 : 10),
                        .c = random_sum(terms, c, by_columns, 30),
                        .shape = cases[index].shape,
                        .alpha = 3};
    const struct sum before = random_sum(terms, c, by_columns, 30);
    add_scales(&p.a);
    add_scales(&p.b);

    struct product given = p;
    multiply(kernel, &given, workspace);
    const int64_t wrong = count_wrong(&p, &before);

    free_sum(&p.a.sum);
    free_sum(&p.b.sum);
    free_sum(&p.c);
    free_sum(&before);
    free(p.a.scales[0].data);
    free(p.b.scales[0].data);
    return wrong;
}

START_TEST(kernels_match_plain_loops_whatever_the_workspace_held)
{
    struct workspace workspace = {.memory = aligned_alloc(PAGE, WORKSPACE_BYTES)};
    ck_assert_ptr_nonnull(workspace.memory);
    for (int k = 0; kernel_at(k); k++) {
        memset(workspace.memory, 0xff, WORKSPACE_BYTES); /* NaN in either precision */
        /* The largest cases try one of the precisions and layouts on each kernel. */
        const bool large = cases[_i].m > LARGE_EDGE || cases[_i].n > LARGE_EDGE;
        for (int variant = large ? (k + _i) % 4 : 0; variant < 4; variant += large ? 4 : 1) {
            workspace.l2_bytes = (variant + k) % 2 ? 256 << 10 : 2 << 20;
            ck_assert_msg(try_kernel(kernel_at(k), _i, variant, &workspace) == 0, "%s, variant %d",
                          kernel_at(k)->name, variant);
        }
    }
    free(workspace.memory);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, kernels_match_plain_loops_whatever_the_workspace_held, 0,
                        sizeof cases / sizeof *cases);
}
