/* The trees between ranks, and what they send. */
#include "runtime/plan/traffic.h"
#include "tests/runtime/plan/requests.h"
#include "tests/support/suite.h"

#include <string.h>

enum { SEEDS = 600, CUTOFF = 768, MOST_RANKS = 10000, PAPER_EDGE = 40000 };

static double speeds[MOST_RANKS];
static struct load loads[MOST_RANKS];

static struct cluster equal_ranks(int ranks)
{
    for (int rank = 0; rank < ranks; rank++)
        speeds[rank] = 1;
    return (struct cluster){ranks, ranks, speeds};
}

static struct spread held(int64_t k, int64_t n, struct cluster cluster, bool paper)
{
    const struct plan_request request = {{k, n, n}, true, 1, paper, .cutoff = CUTOFF, 2};
    struct spread spread;
    ck_assert(spread_make_held(&spread, &request, &cluster, 0));
    ck_assert(traffic_count(&spread, loads));
    return spread;
}

/* The longest time over the time that a perfect division would take. */
static double imbalance(struct cluster cluster)
{
    double work = 0, speed = 0, longest = 0;
    for (int rank = 0; rank < cluster.ranks; rank++) {
        const double time = loads[rank].multiplications / speeds[rank];
        longest = time > longest ? time : longest;
        work += loads[rank].multiplications;
        speed += speeds[rank];
    }
    return longest * speed / work;
}

static int depth_of(const struct spread *spread)
{
    int64_t depth = 0;
    for (int64_t i = 0; i < spread->plan.tree.count; i++)
        depth = max64(depth, spread->plan.tree.nodes[i].depth);
    return (int)depth;
}

/* By plain loops over a small product: how often each addend is computed, and who needs what. */
static struct census {
    const struct spread *spread;
    char times[MAX_EDGE][MAX_EDGE][MAX_EDGE];
    uint32_t users[ROLES][MAX_EDGE][MAX_EDGE]; /* a bit for each rank */
    int wrong;
} census;

static void count_leaf(struct block block, int rank, bool symmetric)
{
    const struct span *s = block.span;
    for (int64_t p = s[AXIS_K].begin; p < span_end(s[AXIS_K]); p++)
        for (int64_t i = s[AXIS_M].begin; i < span_end(s[AXIS_M]); i++)
            for (int64_t j = s[AXIS_N].begin;
                 j < span_end(s[AXIS_N]) && (!block.symmetric || j <= i); j++) {
                census.times[p][i][j]++;
                census.users[ROLE_A][p][i] |= 1U << rank;
                census.users[symmetric ? ROLE_A : ROLE_B][p][j] |= 1U << rank;
                census.users[ROLE_C][i][j] |= 1U << rank;
            }
}

static void check_relay(void *state, enum role role, const struct relay *relay)
{
    (void)state;
    const struct span rows = ruler_span(&census.spread->grid[role].rows, relay->i);
    const struct span cols = ruler_span(&census.spread->grid[role].cols, relay->j);
    uint32_t needed = 0;
    int64_t words = 0;
    for (int64_t i = rows.begin; i < span_end(rows); i++)
        for (int64_t j = cols.begin; j < span_end(cols); j++) {
            needed |= census.users[role][i][j];
            words += census.users[role][i][j] != 0;
            census.users[role][i][j] = 0;
        }
    uint32_t reached = relay->holder_uses ? 1U << relay->stops[0].rank : 0;
    for (int s = 1; s < relay->count; s++) {
        census.wrong += (reached >> relay->stops[s].rank & 1) || relay->stops[s].parent >= s;
        reached |= 1U << relay->stops[s].rank;
    }
    census.wrong += reached != needed || words != relay->words;
}

static bool random_spread(struct spread *spread, const struct plan_request *request, uint64_t seed)
{
    static int holders[ROLES][MAX_EDGE * MAX_EDGE];
    uint64_t state = seed;
    const struct cluster cluster = {request->owners, 2 * (int64_t)request->owners, speeds};
    for (int rank = 0; rank < cluster.ranks; rank++)
        speeds[rank] = (double)random_between(&state, 1, 4);
    if (seed % 2)
        return spread_make_held(spread, request, &cluster, (int)(seed % (uint64_t)cluster.ranks));

    struct grid grids[ROLES];
    for (int role = 0; role < ROLES; role++) {
        grids[role] =
            (struct grid){even_ruler(request->size[row_axis(role)], random_between(&state, 1, 9)),
                          even_ruler(request->size[col_axis(role)], random_between(&state, 1, 9)),
                          .holders = holders[role]};
        for (int i = 0; i < MAX_EDGE * MAX_EDGE; i++)
            holders[role][i] = (int)random_between(&state, 0, cluster.ranks - 1);
    }
    grids[ROLE_B] = grids[request->symmetric ? ROLE_A : ROLE_B];
    return spread_make(spread, request, &cluster, grids);
}

START_TEST(each_addend_has_one_rank_which_gets_just_the_tiles_it_needs)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        const struct plan_request r = random_request(seed);
        struct spread spread;
        ck_assert(random_spread(&spread, &r, seed));
        memset(&census, 0, sizeof census);
        census.spread = &spread;
        const struct tree *tree = &spread.plan.tree;
        for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++)
            if (node->leaf)
                count_leaf(node->block, spread.rank_of[node->first_owner], r.symmetric);
        ck_assert(traffic_visit(&spread, check_relay, NULL));

        for (int64_t p = 0; p < MAX_EDGE; p++)
            for (int64_t i = 0; i < MAX_EDGE; i++)
                for (int64_t j = 0; j < MAX_EDGE; j++)
                    census.wrong +=
                        census.users[p % ROLES][i][j] != 0 ||
                        census.times[p][i][j] != (p < r.size[AXIS_K] && i < r.size[AXIS_M] &&
                                                  j < r.size[AXIS_N] && (!r.symmetric || j <= i));
        ck_assert_msg(census.wrong == 0, "seed %d", seed);
        spread_free(&spread);
    }
}
END_TEST

START_TEST(the_papers_tree_is_its_example_at_16_ranks)
{
    struct spread spread = held(PAPER_EDGE, PAPER_EDGE, equal_ranks(16), true);
    const struct tree *tree = &spread.plan.tree;
    uint32_t on_c21 = 0;
    int heads = 0;
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        const struct span *span = node->block.span;
        const bool in_c21 =
            span[AXIS_M].begin >= PAPER_EDGE / 2 && span[AXIS_N].begin < PAPER_EDGE / 2;
        on_c21 |= node->leaf && in_c21 ? 1U << spread.rank_of[node->first_owner] : 0;
        if (node->depth == 1)
            ck_assert_int_eq(spread.rank_of[node->first_owner], heads++);
    }
    ck_assert_int_eq(depth_of(&spread), 2);
    ck_assert_int_eq(heads, 6);
    ck_assert_uint_eq(on_c21, 0xfc3); /* 0, 1 and 6 to 11 */
    spread_free(&spread);
}
END_TEST

/*
 * ℓ(P) = 1 + k + sign(P/4 mod 8^max(k, 1)), with 8^k ≤ P/4 < 8^(k + 1). Where P/4 is 2 to 7 times
 * 8^k, it gives 1 + k levels, and so 8^k leaves for an AᵀB block that has more ranks than that.
 */
START_TEST(the_papers_tree_has_the_papers_depth_where_that_can_hold)
{
    for (int ranks = 1; ranks <= 600; ranks++) {
        int k = 0, power = 1;
        for (; 8 * power <= ranks / 4; power *= 8)
            k++;
        const bool has_rest = ranks / 4 % (k ? power : 8) != 0;
        const int formula = ranks == 1 ? 0 : ranks <= 6 ? 1 : 1 + k + has_rest;
        const bool cannot_hold = k > 0 && !has_rest && ranks / 4 > power;

        const struct plan_request request = {{512, 512, 512}, true, 1, true, 8, .cutoff = CUTOFF};
        const struct cluster cluster = equal_ranks(ranks);
        struct spread spread;
        ck_assert(spread_make_held(&spread, &request, &cluster, 0));
        ck_assert_msg(depth_of(&spread) == formula + cannot_hold, "%d ranks", ranks);
        for (int rank = 0; rank < ranks; rank++)
            ck_assert_int_gt(spread_blocks(&spread, rank, NULL), 0);
        spread_free(&spread);
    }
}
END_TEST

START_TEST(the_balanced_tree_is_even_and_spares_the_root)
{
    const double n = PAPER_EDGE;
    for (int ranks = 1; ranks <= 128; ranks++) {
        struct spread spread = held(PAPER_EDGE, PAPER_EDGE, equal_ranks(ranks), false);
        ck_assert_msg(imbalance(equal_ranks(ranks)) <= 1.05, "%d ranks", ranks);
        ck_assert_double_le((double)(loads[0].sent + loads[0].received), n * n + n * (n + 1) / 2);
        spread_free(&spread);
    }
}
END_TEST

START_TEST(shares_follow_speeds)
{
    for (int ranks = 2; ranks <= 40; ranks++) {
        const struct cluster cluster = equal_ranks(ranks);
        for (int rank = 0; rank < ranks; rank++)
            speeds[rank] = 1 + rank * 5 % 3;
        struct spread spread = held(PAPER_EDGE, PAPER_EDGE, cluster, false);
        ck_assert_msg(imbalance(cluster) <= 1.05, "%d ranks", ranks);
        spread_free(&spread);
    }
}
END_TEST

START_TEST(ten_thousand_ranks_all_get_work)
{
    struct spread spread = held(PAPER_EDGE, PAPER_EDGE, equal_ranks(MOST_RANKS), false);
    ck_assert_double_le(imbalance(equal_ranks(MOST_RANKS)), 1.1);
    spread_free(&spread);
}
END_TEST

static void count_holdings(void *state, enum role role, const struct relay *relay)
{
    for (int s = 0; role == ROLE_A && s < relay->count; s++)
        ((int64_t *)state)[relay->stops[s].rank] += relay->words;
}

/* Column-cyclic tiles, which no rank can use where they are; square, and wide. */
START_TEST(no_rank_gets_all_of_a_distributed_matrix)
{
    enum { TILE = 512, GRID = 16, N = TILE * GRID };
    int holders[GRID * GRID];
    for (int turn = 0; turn < 2 * 15; turn++) {
        const int ranks = 2 + turn / 2;
        const int64_t k = turn % 2 ? N : 4 * TILE;
        const struct grid a = {even_ruler(k, TILE), even_ruler(N, TILE), .holders = holders};
        const struct grid c = {even_ruler(N, TILE), .cols = even_ruler(N, TILE)};
        for (int64_t i = 0; i < a.rows.count * GRID; i++)
            holders[i] = (int)(i / a.rows.count % ranks);
        const struct plan_request request = {{k, N, N}, true, 1, .cutoff = CUTOFF, 2};
        const struct cluster cluster = equal_ranks(ranks);
        struct spread spread;
        int64_t words[GRID] = {0};
        ck_assert(spread_make(&spread, &request, &cluster, (struct grid[]){a, a, c}));
        ck_assert(traffic_visit(&spread, count_holdings, words));
        for (int rank = 0; rank < ranks; rank++)
            ck_assert_msg(words[rank] < k * N, "rank %d of %d, k = %d", rank, ranks, (int)k);
        spread_free(&spread);
    }
}
END_TEST

START_TEST(a_message_stays_under_2_gib)
{
    const struct plan_request request = {
        {32768, 32768, 32768}, true, 1, .tile = 16384, .cutoff = CUTOFF};
    const struct cluster cluster = equal_ranks(2);
    struct spread spread;
    ck_assert(spread_make_held(&spread, &request, &cluster, 0));
    for (int role = 0; role < ROLES; role++)
        ck_assert_int_le(spread.grid[role].rows.step * spread.grid[role].cols.step * 8, INT32_MAX);
    spread_free(&spread);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_addend_has_one_rank_which_gets_just_the_tiles_it_needs);
    tcase_add_test(tests, the_papers_tree_is_its_example_at_16_ranks);
    tcase_add_test(tests, the_papers_tree_has_the_papers_depth_where_that_can_hold);
    tcase_add_test(tests, the_balanced_tree_is_even_and_spares_the_root);
    tcase_add_test(tests, shares_follow_speeds);
    tcase_add_test(tests, ten_thousand_ranks_all_get_work);
    tcase_add_test(tests, no_rank_gets_all_of_a_distributed_matrix);
    tcase_add_test(tests, a_message_stays_under_2_gib);
}
