/* Numbers are rounded exactly as strtod rounds them, and nearly all without its help. */
#include "tests/support/random.h"
#include "tests/tools/formats/fixture.h"
#include "tools/formats/decimal.h"
#include "tools/formats/number.h"

#include <math.h>
#include <stdlib.h>

enum { TRIALS = 100000 };

/* Returns whether the quick way sufficed. */
static bool compare(const char *text)
{
    const double want = strtod(text, NULL);
    double quick = 0, got = 0;
    const char *end = scan_decimal(span_of(text), '.', &quick);
    const char *fault = parse_real(span_of(text), '.', &got);
    if ((end && (*end || quick != want)) || (fault ? isnormal(want) : got != want) ||
        !signbit(got) != !signbit(want))
        ck_abort_msg("%s gives %a and %a, not %a", text, quick, got, want);
    return end != NULL;
}

START_TEST(hard_cases_are_right)
{
    static const char *const texts[] = {
        "9007199254740993",
        "9007199254740992.9999999999999",
        "9007199254740993.0000000000001",
        "9007199254740995",
        "1e23",
        "8.5e22",
        "2.2250738585072011e-308",
        "2.2250738585072014e-308",
        "1.7976931348623157e308",
        "1.7976931348623159e308",
        "4.9e-324",
        "-0",
        "-0.0e400",
        "18446744073709551616",
        "0.99999999999999999999",
        "1e0000000000000000000005",
        "0.000000000000000000000000000000000001",
        "000000000000000000000000000000000012.5",
    };
    for (int i = 0; i < COUNT(texts); i++)
        compare(texts[i]);
}
END_TEST

START_TEST(random_digits_are_right_and_mostly_quick)
{
    uint64_t seed = 1;
    int quick = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        char text[64], *at = text;
        const int64_t digits = random_between(&seed, 1, 24), point = random_between(&seed, 0, 24);
        *at++ = "+-"[trial & 1];
        for (int i = 0; i < digits; i++) {
            if (i == point)
                *at++ = '.';
            *at++ = (char)random_between(&seed, '0', '9');
        }
        const int reach = trial & 2 ? 25 : 330;
        sprintf(at, "e%d", (int)random_between(&seed, -reach, reach));
        quick += compare(text);
    }
    ck_assert_double_gt(quick, 0.9 * TRIALS);
}
END_TEST

START_TEST(numbers_near_a_tie_are_right)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double low = ldexp(1 + random_unit(&seed), (int)random_between(&seed, -1030, 1022));
        char text[64];
        snprintf(text, sizeof text, "%.*Le", (int)random_between(&seed, 16, 24),
                 ((long double)low + nextafter(low, INFINITY)) / 2);
        compare(text);
    }
}
END_TEST

START_TEST(a_row_of_whole_numbers_is_read_up_to_the_first_other_cell)
{
    static const char *const others[] = {"-", "", "1-2", "--1", "12:", "1/2", "4\xC2\xA0", "-x"};
    enum { CELLS = 6 };
    uint64_t seed = 3;
    for (int trial = 0; trial < TRIALS; trial++) {
        char text[128], *at = text;
        double want[CELLS], got[CELLS];
        const int good = trial % (CELLS + 1);
        for (int cell = 0; cell < good; cell++) {
            const double size = pow(10, (double)random_between(&seed, 0, 10));
            want[cell] = round(size * (random_unit(&seed) - 0.5));
            at += sprintf(at, "%.0f,", want[cell]);
        }
        sprintf(at, "%s,1,2,3,4", others[trial % COUNT(others)]);
        struct span row = span_of(text);
        if (scan_decimals(&row, ',', '.', CELLS, got) != good || row.begin != at ||
            memcmp(got, want, (size_t)good * sizeof *got) != 0)
            ck_abort_msg("%s is misread", text);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hard_cases_are_right);
    tcase_add_test(tests, random_digits_are_right_and_mostly_quick);
    tcase_add_test(tests, numbers_near_a_tie_are_right);
    tcase_add_test(tests, a_row_of_whole_numbers_is_read_up_to_the_first_other_cell);
}
