/* Numbers are written exactly as printf would write them, by the rule in printer.h. */
#include "tests/support/random.h"
#include "tests/tools/formats/fixture.h"
#include "tools/formats/printer.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { TRIALS = 50000 };

static void compare(double value, bool single)
{
    char want[REAL_TEXT_SIZE], got[REAL_TEXT_SIZE];
    value = single ? (float)value : value;
    snprintf(want, sizeof want, "%.*g", single ? 6 : 15, value);
    if ((single ? strtof(want, NULL) : strtod(want, NULL)) != value)
        snprintf(want, sizeof want, "%.*g", single ? 9 : 17, value);
    *format_real(got, value, single) = '\0';
    if (strcmp(got, want) != 0)
        ck_abort_msg("%a is written as %s, not %s", value, got, want);
}

static void compare_with_neighbours(double value, bool single)
{
    compare(value, single);
    compare(single ? nextafterf((float)value, 0) : nextafter(value, 0), single);
    compare(single ? nextafterf((float)value, INFINITY) : nextafter(value, INFINITY), single);
}

START_TEST(powers_of_two_and_ten_and_their_neighbours_are_right)
{
    compare(-0.0, _i);
    for (int e = DBL_MIN_EXP - DBL_MANT_DIG; e <= DBL_MAX_EXP; e++)
        compare_with_neighbours(ldexp(1, e), _i);
    for (int e = -324; e <= DBL_MAX_10_EXP; e++) {
        char text[16];
        snprintf(text, sizeof text, "1e%d", e);
        compare_with_neighbours(strtod(text, NULL), _i);
    }
}
END_TEST

START_TEST(random_numbers_of_every_size_are_right)
{
    uint64_t seed = 1;
    const int reach = _i ? FLT_MAX_EXP : DBL_MAX_EXP;
    for (int trial = 0; trial < TRIALS; trial++)
        compare(ldexp(random_unit(&seed) - 0.5, (int)random_between(&seed, -reach, reach)), _i);
}
END_TEST

/* Few decimal digits test the choice of the length, and few bits the ties. */
START_TEST(short_numbers_and_ties_are_right)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        char text[64];
        snprintf(text, sizeof text, "%.*fe%d", (int)random_between(&seed, 0, 17),
                 1 + 9 * random_unit(&seed), (int)random_between(&seed, -35, 35));
        compare_with_neighbours(strtod(text, NULL), _i);
        const double bits = floor(ldexp(random_unit(&seed), (int)random_between(&seed, 1, 53)));
        compare(ldexp(bits, (int)random_between(&seed, -40, 40)), _i);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, powers_of_two_and_ten_and_their_neighbours_are_right, 0, 2);
    tcase_add_loop_test(tests, random_numbers_of_every_size_are_right, 0, 2);
    tcase_add_loop_test(tests, short_numbers_and_ties_are_right, 0, 2);
}
