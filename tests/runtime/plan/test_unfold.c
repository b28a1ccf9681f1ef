/* The steps of whole plans: what they cover, how they are cut, and what they cost. */
#include "tests/runtime/plan/requests.h"
#include "tests/support/suite.h"

#include <math.h>
#include <string.h>

enum { SEEDS = 3000 };

struct audit {
    const struct tiling *tiling;
    int split;
    unsigned char covered[MAX_EDGE][MAX_EDGE][MAX_EDGE];
    uint64_t splits_written[MAX_EDGE][MAX_EDGE];
    int wrong_firsts, bad_parts;
    struct cost cost;
};

static int count_bad_parts(const struct tiling *tiling, const struct step *step, enum axis axis)
{
    const int64_t tile = tiling->tile[axis];
    int64_t next = step->block.span[axis].begin;
    int bad = 0;
    for (int i = 0; i < 1 << step->levels; i++) {
        const struct span part = step_part(tiling, step, axis, i);
        bad += part.begin != next || part.size < (step->levels ? tiling->cutoff : 1) ||
               part.begin / tile != (span_end(part) - 1) / tile;
        next = span_end(part);
    }
    return bad + (next != span_end(step->block.span[axis]));
}

static void audit_step(void *state, const struct step *step)
{
    struct audit *audit = state;
    const struct span *span = step->block.span;
    for (int64_t i = span[AXIS_M].begin; i < span_end(span[AXIS_M]); i++) {
        for (int64_t j = span[AXIS_N].begin; j < span_end(span[AXIS_N]); j++) {
            if (step->block.symmetric && j > i)
                continue;
            for (int64_t p = span[AXIS_K].begin; p < span_end(span[AXIS_K]); p++)
                audit->covered[p][i][j]++;
            audit->wrong_firsts += step->first == (audit->splits_written[i][j] >> audit->split & 1);
            audit->splits_written[i][j] |= (uint64_t)1 << audit->split;
        }
    }
    for (int axis = 0; axis < AXES; axis++)
        audit->bad_parts += count_bad_parts(audit->tiling, step, axis);
    audit->cost = cost_sum(audit->cost, step_cost(audit->tiling, step));
}

static int count_wrong_cover(const struct audit *audit, const struct plan_request *r)
{
    int wrong = 0;
    for (int p = 0; p < MAX_EDGE; p++)
        for (int i = 0; i < MAX_EDGE; i++)
            for (int j = 0; j < MAX_EDGE; j++)
                wrong +=
                    audit->covered[p][i][j] != (p < r->size[AXIS_K] && i < r->size[AXIS_M] &&
                                                j < r->size[AXIS_N] && (!r->symmetric || j <= i));
    return wrong;
}

START_TEST(every_needed_product_is_covered_exactly_once)
{
    static struct audit audit;
    int with_splits = 0;
    int with_three_levels = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        const struct plan_request request = random_request(seed);
        struct plan plan;
        ck_assert(plan_make(&plan, &request));
        memset(&audit, 0, sizeof audit);
        audit.tiling = &plan.tiling;
        for (int64_t i = 0; i < plan.tree.count; i++) {
            audit.split = plan.tree.nodes[i].split;
            if (plan.tree.nodes[i].leaf)
                unfold(&plan.tiling, plan.tree.nodes[i].block, audit_step, &audit);
        }

        const struct cost cost = plan_cost(&plan);
        ck_assert_msg(count_wrong_cover(&audit, &request) == 0, "seed %d: cover", seed);
        ck_assert_msg(audit.wrong_firsts == 0, "seed %d: first writes", seed);
        ck_assert_msg(audit.bad_parts == 0, "seed %d: parts", seed);
        ck_assert_msg(audit.cost.multiplications == cost.multiplications &&
                          audit.cost.tasks == cost.tasks && cost.levels <= request.max_levels,
                      "seed %d: cost", seed);
        with_splits += plan.tree.splits > 1;
        with_three_levels += cost.levels == 3;
        plan_free(&plan);
    }
    ck_assert_int_gt(with_splits, 20);
    ck_assert_int_gt(with_three_levels, 20);
}
END_TEST

/* At full depth a step's products are plain inner products, over its share of k. */
static void count_scalar_products(void *state, const struct step *step)
{
    double *count = state;
    const struct span *span = step->block.span;
    const double parts = pow(2, step->levels);
    const double m = (double)span[AXIS_M].size / parts;
    const double n = (double)span[AXIS_N].size / parts;
    const double entries = step->block.symmetric ? m * (m + 1) / 2 : m * n;
    *count += pow(7, step->levels) * entries * (double)span[AXIS_K].size / parts;
}

START_TEST(full_depth_takes_the_papers_count_of_multiplications)
{
    const int64_t n = (int64_t)1 << _i;
    const double expected = (2 * pow(7, _i) + (double)(n * n)) / 3; /* n^log₂7 = 7^j */
    for (int64_t tile = 1; tile <= n; tile *= 4) {
        const struct plan_request request = {{n, n, n},    true,        .executors = 1,
                                             .tile = tile, .cutoff = 1, .max_levels = _i};
        struct plan plan;
        ck_assert(plan_make(&plan, &request));
        double count = 0;
        unfold(&plan.tiling, plan.tree.nodes[0].block, count_scalar_products, &count);
        ck_assert_double_eq(count, expected);
        ck_assert_double_eq(plan_cost(&plan).multiplications, expected);
        plan_free(&plan);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_needed_product_is_covered_exactly_once);
    tcase_add_loop_test(tests, full_depth_takes_the_papers_count_of_multiplications, 0, 10);
}
