/* Proves Strassen's table by multiplying it out. */
#include "runtime/plan/strassen.h"
#include "tests/support/suite.h"

#include <string.h>

enum { MOST_LEVELS = 3, EDGE = 1 << MOST_LEVELS, BLOCKS = EDGE * EDGE };

/* For each (block of A, block of B, block of C): its signs' sum, and how often it occurs. */
static int weight[BLOCKS][BLOCKS][BLOCKS], times[BLOCKS][BLOCKS][BLOCKS];

static int block_of(struct strassen_term term)
{
    return term.row * EDGE + term.col;
}

static void multiply_out(int levels)
{
    memset(weight, 0, sizeof weight);
    memset(times, 0, sizeof times);
    for (int64_t product = 0; product < strassen_products(levels); product++) {
        struct strassen_term t[ROLES][EDGE];
        int count[ROLES];
        for (int role = 0; role < ROLES; role++)
            count[role] = strassen_terms(levels, product, role, t[role]);
        for (const struct strassen_term *a = t[ROLE_A]; a < t[ROLE_A] + count[ROLE_A]; a++) {
            for (const struct strassen_term *b = t[ROLE_B]; b < t[ROLE_B] + count[ROLE_B]; b++) {
                for (const struct strassen_term *c = t[ROLE_C]; c < t[ROLE_C] + count[ROLE_C];
                     c++) {
                    weight[block_of(*a)][block_of(*b)][block_of(*c)] += a->sign * b->sign * c->sign;
                    times[block_of(*a)][block_of(*b)][block_of(*c)]++;
                }
            }
        }
    }
}

/* Whether Cⁱʲ += (Aᵖⁱ)ᵀBᵖʲ for some p, i and j of the step. */
static bool is_classical(int a, int b, int c, int levels)
{
    const int edge = 1 << levels;
    return a / EDGE == b / EDGE && a % EDGE == c / EDGE && b % EDGE == c % EDGE &&
           a / EDGE < edge && a % EDGE < edge && b % EDGE < edge;
}

/* That each classical addend occurs just once is what lets a step fall back product by product. */
START_TEST(products_hold_each_classical_addend_once_and_all_else_cancels)
{
    multiply_out(_i);
    int wrong = 0;
    for (int a = 0; a < BLOCKS; a++)
        for (int b = 0; b < BLOCKS; b++)
            for (int c = 0; c < BLOCKS; c++)
                wrong += is_classical(a, b, c, _i) ? weight[a][b][c] != 1 || times[a][b][c] != 1
                                                   : weight[a][b][c] != 0;
    ck_assert_int_eq(wrong, 0);
}
END_TEST

START_TEST(a_destination_is_marked_first_just_where_it_is_first_written)
{
    bool written[BLOCKS] = {false};
    for (int64_t product = 0; product < strassen_products(_i); product++) {
        struct strassen_term c[EDGE];
        for (int t = strassen_terms(_i, product, ROLE_C, c); t-- > 0;) {
            ck_assert_int_eq(c[t].first, !written[block_of(c[t])]);
            written[block_of(c[t])] = true;
        }
    }
}
END_TEST

START_TEST(a_step_takes_four_rounds_for_each_level)
{
    int64_t free_at[EDGE][EDGE] = {0};
    int64_t last = 0;
    for (int64_t product = 0; product < strassen_products(_i); product++) {
        struct strassen_term c[EDGE];
        const int count = strassen_terms(_i, product, ROLE_C, c);
        int64_t round = 0;
        for (int t = 0; t < count; t++)
            round = max64(round, free_at[c[t].row][c[t].col] + 1);
        for (int t = 0; t < count; t++)
            free_at[c[t].row][c[t].col] = round;
        last = max64(last, round);
    }
    ck_assert_int_eq(last, 1 << 2 * _i);
    ck_assert_int_eq(last, strassen_rounds(_i));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_step_takes_four_rounds_for_each_level, 0, MOST_LEVELS + 1);
    tcase_add_loop_test(tests, products_hold_each_classical_addend_once_and_all_else_cancels, 0,
                        MOST_LEVELS + 1);
    tcase_add_loop_test(tests, a_destination_is_marked_first_just_where_it_is_first_written, 0,
                        MOST_LEVELS + 1);
}
