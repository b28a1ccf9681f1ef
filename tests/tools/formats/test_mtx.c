/* Matrix Market files: each storage, field and symmetry, and each way to be wrong. */
#include "tests/tools/formats/fixture.h"

#define BANNER "%%MatrixMarket matrix "
#define ARRAY BANNER "array real general\n"
#define SPARSE BANNER "coordinate real general\n"
#define SYMMETRIC BANNER "coordinate real symmetric\n"
#define COMPLEX BANNER "coordinate complex "
#define HERMITIAN BANNER "array complex hermitian\n"
#define SKEW BANNER "coordinate real skew-symmetric\n"

static const struct reading readings[] = {
    {ARRAY "3 2\n1\n3\n5\n2\n4\n6\n", 3, 2, {1, 2, 3, 4, 5, 6}},
    {ARRAY "0 2\n", 0, 2, {0}},
    {BANNER "array integer general\n1 2\n-7\n+8", 1, 2, {-7, 8}},
    {BANNER "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", 3, 3, {1, 2, 3, 2, 4, 5, 3, 5, 6}},
    {BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n", 3, 3, {0, -1, -2, 1, 0, -3, 2, 3, 0}},
    {BANNER "array real skew-symmetric\n1 1\n", 1, 1, {0}},
    {SPARSE "2 3 2\n2 1 4\n1 3 -5\n", 2, 3, {0, 0, -5, 4, 0, 0}},
    {SPARSE "1 2 0\n", 1, 2, {0, 0}},
    {BANNER "array complex general\n2 1\n1 2\n3 -4\n", 2, 1, {1, 2, 3, -4}, .is_complex = true},
    {HERMITIAN "2 2\n1 0\n2 3\n4 0\n", 2, 2, {1, 0, 2, -3, 2, 3, 4, 0}, .is_complex = true},
    {COMPLEX "hermitian\n2 2 1\n1 2 2 3\n", 2, 2, {0, 0, 2, 3, 2, -3}, .is_complex = true},
    {COMPLEX "symmetric\n2 2 2\n2 1 2 3\n1 1 0 1\n", 2, 2, {0, 1, 2, 3, 2, 3}, .is_complex = true},
    {COMPLEX "skew-symmetric\n2 2 1\n2 1 2 3\n", 2, 2, {0, 0, -2, -3, 2, 3}, .is_complex = true},
    {BANNER "array real hermitian\n2 2\n1\n2\n3\n", 2, 2, {1, 2, 2, 3}},
    {BANNER "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n",
     3,
     2,
     {3, 1, 5, 2, 6, 3},
     {.columns = "3,1"}},
    {SPARSE "1 2 3\n1 2 1.5\n1 1 7\n1 2 2\n", 1, 2, {7, 3.5}},
    {SYMMETRIC "2 2 3\n1 1 2\n2 1 1\n2 2 3\n", 2, 2, {2, 1, 1, 3}},
    {SYMMETRIC "2 2 3\n1 2 1\n2 2 3\n1 2 4\n", 2, 2, {0, 5, 5, 3}},
    {SKEW "2 2 2\n2 1 4\n1 1 0\n", 2, 2, {0, -4, 4, 0}},
    {BANNER "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", 2, 2, {0, 1, 1, 1}},
    {"\xEF\xBB\xBF%%matrixmarket  MATRIX\tCoordinate Real GENERAL \r\n\r\n % note\r\n"
     " 1\t2  2 \r\n\r\n1 1 .5\r\n% note\r\n\t1 2 -2.8E2\r\n\r\n%",
     1,
     2,
     {0.5, -280}},
};

START_TEST(each_kind_of_file_gives_its_full_matrix)
{
    save_text("a.mtx", readings[_i].text);
    ck_assert(!assert_reads("a.mtx", &readings[_i]));
}
END_TEST

static const struct refusal refusals[] = {
    {"\n\n", "only blank lines"},
    {"1 1\n1\n", "line 1, column 1: '1' is not a banner"},
    {"%%MatrixMarket vector array real general\n", "'vector' is not supported; it must be matrix"},
    {"% note\n" ARRAY "1 1\n1\n", "line 1, column 1: '%' is not a banner"},
    {BANNER "array quaternion general\n", "column 29: 'quaternion' is not supported"},
    {BANNER "array complex general\n1 1\n1\n", "the imaginary part must follow"},
    {HERMITIAN "1 1\n1 2\n", "line 3, column 3: '2' is on the diagonal of a Hermitian"},
    {COMPLEX "skew-symmetric\n1 1 1\n1 1 0 2\n", "'2' is on the diagonal of a skew"},
    {ARRAY "1 1\n1\n", "--decimal is for delimited text", {.mark = ','}},
    {BANNER "array real\n1 1\n1\n", "skew-symmetric or hermitian must follow"},
    {BANNER "array real general symmetric\n", "'symmetric' is one item too many"},
    {BANNER "array pattern general\n1 1\n", "a pattern must be coordinate"},
    {BANNER "coordinate pattern skew-symmetric\n2 2 1\n2 1\n", "a pattern must be"},
    {ARRAY "% note\n", "a line of sizes must follow"},
    {ARRAY "-1 2\n", "line 2, column 1: the number of rows is '-1'"},
    {ARRAY "1 9223372036854775808\n", "the number of columns is '9223372036854775808'"},
    {ARRAY "4294967296 4294967296\n", "larger than any file"},
    {SPARSE "100000000 100000000 0\n", "100000000 x 100000000 and needs 8e+07 GB"},
    {ARRAY "9223372036854775807 0\n", "no columns"},
    {ARRAY "1 1 1\n1\n", "line 2, column 5: '1' is one item too many"},
    {SPARSE "1 1\n1 1 1\n", "the number of entries must follow"},
    {SYMMETRIC "2 3 0\n", "2 x 3; a symmetry needs a square"},
    {ARRAY "2 2\n1\n2\n3\n", "ends after 3 of its 4 entries"},
    {SPARSE "2 2 2\n1 1 1\n", "ends after 1 of its 2 entries"},
    {ARRAY "1 1\n1\n2\n", "line 4: '2' follows the last entry; the header announces 1"},
    {ARRAY "2 2\n1 2\n3 4\n", "line 3, column 3: '2' is one item too many"},
    {SPARSE "2 2 1\n0 1 1\n", "line 3, column 1: the row is '0'; it must be a whole number from 1"},
    {SPARSE "3 2 1\n1 3 1\n", "the column is '3'; it must be a whole number from 1 to 2"},
    {SPARSE "2 2 1\n1.5 1 1\n", "the row is '1.5'"},
    {SPARSE "2 2 1\n1 1\n", "the value must follow"},
    {SPARSE "2 2 1\n1 1 1 0\n", "'0' is one item too many"},
    {BANNER "coordinate pattern general\n2 2 1\n1 1 5\n", "'5' is one item too many"},
    {SPARSE "2 2 1\n1 1 1,5\n", "line 3, column 5: '1,5' is not a number"},
    {ARRAY "1 1\n1.0D+02\n", "'1.0D+02' is not a number"},
    {ARRAY "1 1\n1e999\n", "'1e999' is too large"},
    {SPARSE "1 1 2\n1 1 1e308\n1 1 1e308\n", "line 4, column 5: '1e308' overflows"},
    {BANNER "array integer general\n1 1\n1.5\n", "'1.5' is not an integer"},
    {SKEW "2 2 1\n1 1 3\n", "'3' is on the diagonal"},
    {SYMMETRIC "2 2 3\n2 1 1\n1 1 1\n1 2 1\n", "line 5: entry (1, 2) is across the diagonal"},
};

START_TEST(what_cannot_be_read_rightly_is_refused_with_its_place)
{
    save_text("a.mtx", refusals[_i].text);
    assert_refused_with("a.mtx", refusals[_i].message, &refusals[_i].choices);
}
END_TEST

START_TEST(nul_bytes_after_the_entries_are_refused)
{
    static const char text[] = ARRAY "1 1\n1\n";
    save_bytes("a.mtx", text, sizeof text);
    assert_refused("a.mtx", "line 4: byte 1 is NUL");
}
END_TEST

START_TEST(a_banner_counts_for_more_than_the_extension)
{
    save_text("a.csv", "\n" SPARSE "1 2 1\n1 2 5\n");
    assert_reads("a.csv", &(struct reading){NULL, 1, 2, {0, 5}});
    save_text("a.csv", "%MatrixMarket matrix coordinate real general\n1 2 1\n1 2 5\n");
    assert_refused("a.csv", "is not a banner");
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, each_kind_of_file_gives_its_full_matrix, 0, COUNT(readings));
    tcase_add_loop_test(tests, what_cannot_be_read_rightly_is_refused_with_its_place, 0,
                        COUNT(refusals));
    tcase_add_test(tests, a_banner_counts_for_more_than_the_extension);
    tcase_add_test(tests, nul_bytes_after_the_entries_are_refused);
}
