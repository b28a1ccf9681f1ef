/* Comma-separated numbers, and the handling of files and lines that all formats share. */
#include "tests/tools/formats/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

static const char *const spellings_of_s[] = {
    "1,2\n3,4\n5,6\n",
    "1,2\n3,4\n5,6",
    "1,2\r\n3,4\r\n5,6\r\n",
    "1,2\r3,4\r5,6\r",
    "1,2\r\r\n3,4\n5,6\r",
    ("\xEF\xBB\xBF"
     "1,2\n3,4\n5,6\n"),
    "\xEF\xBB\xBF\n\n1,2\n \t\n3,4\n\n5,6\n\n\n",
    " 1 , 2\n3,  4  \n5 ,6\n",
    "\"1\",\"2\"\n \"3\" ,\" 4 \"\n5,\"6\"",
    "+1,2.\n03,4.000\n.5e1,60E-01\n",
};

START_TEST(every_spelling_gives_the_same_matrix)
{
    save_text("a.csv", spellings_of_s[_i]);
    ck_assert(!assert_reads("a.csv", &(struct reading){NULL, 3, 2, {1, 2, 3, 4, 5, 6}}));
}
END_TEST

static const struct reading readings[] = {
    {"7", 1, 1, {7}},
    {"1\n2\n3\n", 3, 1, {1, 2, 3}},
    {"1,2,3\n", 1, 3, {1, 2, 3}},
    {"nan,NaN,-nan\ninf,-Inf,+Infinity\n", 2, 3, {NAN, NAN, NAN, INFINITY, -INFINITY, INFINITY}},
    {"1.7976931348623157e308,5e-324,0e999\n", 1, 3, {0x1.fffffffffffffp1023, 0x1p-1074, 0}},
};

START_TEST(edge_shapes_and_values_are_read)
{
    save_text("a.CsV", readings[_i].text);
    assert_reads("a.CsV", &readings[_i]);
}
END_TEST

static const struct refusal refusals[] = {
    {"", "the file is empty"},
    {"\n \r\n", "only blank lines"},
    {"x,y\n1,2\n", "line 1, column 1: 'x' is not a number; every cell must hold one"},
    {"# note\n1,2\n", "remove any header"},
    {"1,2\r\n\r\n3,NA\r\n", "line 3, column 2: 'NA' is not a number; numbers look like"},
    {"1,2\r3\r", "line 2, column 2: the row ends at column 1; it must end at column 2"},
    {"1,2\n3,4,5\n", "line 2, column 3: the row ends at column 3"},
    {"1,,2\n", "line 1, column 2: the cell is empty"},
    {"1,2,\n", "line 1, column 3: the cell is empty"},
    {"1\n\"\"\n2\n", "line 2, column 1: the cell is empty"},
    {"1,5;2,5\n", "column 2: '5;2' is not a number; cells must be separated by commas"},
    {"1,5\t2,5\n", "column 2: '5\\x092' is not a number; cells must be separated by commas"},
    {"1,5\t\n\t2,5\n", "separated by commas"},
    {"1 2\n3 4\n", "separated by commas"},
    {"\"1,5\",2\n", "'1,5' is not a number; mark decimals by a point"},
    {"1,\"2\n3\",4\n", "quotes must be a pair"},
    {"\"1\"2\n", "quotes must be a pair"},
    {"\"", "quotes must be a pair"},
    {"0x10\n", "'0x10' is not a number"},
    {"1,-0X1p3\n", "'-0X1p3' is not a number"},
    {"1\nnan(7)\n", "'nan(7)' is not a number"},
    {"1\ninfo\n", "'info' is not a number"},
    {"1e\n", "'1e' is not a number"},
    {"12%\n", "'12%' is not a number"},
    {"\f1\n", "'\\x0C1' is not a number"},
    {"1\xC2\xA0\n", "'1\\xC2\\xA0' is not a number; its digits, signs and spaces must be plain"},
    {"-1e309\n", "'-1e309' is too large"},
    {"1e-400\n", "'1e-400' is too small"},
    {"1\n-----------------------------------------------------------------------\n", "---...' is"},
};

START_TEST(what_cannot_be_read_rightly_is_refused_with_its_place)
{
    save_text("a.csv", refusals[_i].text);
    assert_refused("a.csv", refusals[_i].message);
}
END_TEST

START_TEST(nul_bytes_and_utf16_are_refused)
{
    save_bytes("a.csv", "1,2\n3,4\0,5\n", 11);
    assert_refused("a.csv", "line 2: byte 4 is NUL");
    save_bytes("a.csv", "\xFF\xFE\x31\0\n\0", 6);
    assert_refused("a.csv", "save it as UTF-8");
}
END_TEST

START_TEST(what_is_no_matrix_file_is_refused)
{
    assert_refused("absent.csv", "No such file");
    ck_assert_int_eq(mkdir("folder.csv", 0700), 0);
    assert_refused("folder.csv", "Is a directory");
    save_text("folder.csv/a", "1\n");
    assert_refused("folder.csv/a", "must end in .npy, .mtx or .csv");
}
END_TEST

START_TEST(long_lines_and_many_rows_are_read_whole)
{
    enum { ROWS = 40, COLS = 3000 };
    FILE *file = fopen("a.csv", "w");
    for (int i = 0; i < ROWS * COLS; i++)
        fprintf(file, "%d%c", i, (i + 1) % COLS ? ',' : '\n');
    fclose(file);

    struct matrix m;
    ck_assert(read_matrix("a.csv", &m) && m.rows == ROWS && m.cols == COLS);
    int wrong = 0;
    for (int i = 0; i < ROWS * COLS; i++)
        wrong += matrix_at(&m, i / COLS, i % COLS) != i;
    ck_assert_int_eq(wrong, 0);
    free(m.data);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, every_spelling_gives_the_same_matrix, 0, COUNT(spellings_of_s));
    tcase_add_loop_test(tests, edge_shapes_and_values_are_read, 0, COUNT(readings));
    tcase_add_loop_test(tests, what_cannot_be_read_rightly_is_refused_with_its_place, 0,
                        COUNT(refusals));
    tcase_add_test(tests, nul_bytes_and_utf16_are_refused);
    tcase_add_test(tests, what_is_no_matrix_file_is_refused);
    tcase_add_test(tests, long_lines_and_many_rows_are_read_whole);
}
