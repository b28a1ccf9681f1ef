/* Tables as pandas, R and NumPy write them by default, and missing values in every format. */
#include "tests/tools/formats/fixture.h"

#include <math.h>

static const struct reading readings[] = {
    /* pandas: to_csv, then with index=False, and then with header=False. */
    {",x,y\n0,1,3\n1,2,2\n2,3,1\n", 3, 2, {1, 3, 2, 2, 3, 1}, {.drop = "1"}, .names = "x|y"},
    {",0,1\n0,1,3\n1,2,2\n2,3,1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     {.drop = "#1"},
     .names = "0|1",
     .note = "for the header"},
    {",2019,2020\nA,1,3\nB,2,2\nC,3,1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     {.drop = "1"},
     .names = "2019|2020",
     .note = "line 1 has numbers but is taken for the header; if it is data, give --header no"},
    {"country,2019,2020\nA,1,3\nB,2,2\nC,3,1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     {.drop = "1"},
     .names = "2019|2020",
     .note = "--header no"},
    {"A,2019,2020\nB,1,3\nC,2,2\n",
     3,
     2,
     {2019, 2020, 1, 3, 2, 2},
     {.drop = "1", .header = HEADER_NO}},
    {"0,1\n5,3\n", 2, 2, {0, 1, 5, 3}, .note = "could be names; give --header yes"},
    {"2019,2020\n1,3\n", 2, 2, {2019, 2020, 1, 3}, .note = "could be names"},
    {"dose,5,10\nA,7,3\n", 2, 2, {5, 10, 7, 3}, {.drop = "1"}, .note = "could be names"},
    {"0,1.5\n1,2.5\n", 2, 2, {0, 1.5, 1, 2.5}, .note = "could number the rows; give --drop 1"},
    {"x,y\n1,3\n,\n2,2\n3,1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     .names = "x|y",
     .note = "rows of empty cells, left out: 1;"},
    {"x\ty\n1\t3\n\t\n",
     2,
     2,
     {1, 3, 0, 0},
     {.missing = MISSING_ZERO},
     .names = "x|y",
     .note = "filled with 0: 1 of 2"},
    /* R: write.csv, write.csv2 and write.table. */
    {"\"\",\"V1\",\"V2\"\n\"1\",1,3\n\"2\",2,2\n\"3\",3,1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     {.drop = "1"},
     .names = "V1|V2"},
    {"\"1\";\"2\"\n1;3\n2;2\n3;1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     .names = "1|2",
     .note = "for the header"},
    {"\"x\" \"y\"\n\"1\" 1 3\n\"2\" 2 2\n\"3\" 3 1\n",
     3,
     2,
     {1, 3, 2, 2, 3, 1},
     {.drop = "1"},
     .names = "x|y"},
    {"\"x\"\n\"1\" 5\n\"2\" 6\n", 2, 1, {5, 6}, {.drop = "1"}, .names = "x"},
    /* NumPy: savetxt with a header. */
    {"# x y\n1.0e+00 3.0e+00\n2 2\n3 1\n", 3, 2, {1, 3, 2, 2, 3, 1}, .names = "x|y"},
    {"# x,y\n1 3\n2 2\n3 1\n", 3, 2, {1, 3, 2, 2, 3, 1}, .names = "x|y"},
    {"# x,y\n1.5,3.5\n2,2\n",
     1,
     2,
     {2, 2},
     {.header = HEADER_YES},
     .names = "1.5|3.5",
     .note = "leave out --header"},
    {"# x,y\n1,3\n2,2\n3,1\n", 3, 2, {1, 3, 2, 2, 3, 1}, {.header = HEADER_NO}},
    {"# made by hand\n1 3\n2 2\n3 1\n", 3, 2, {1, 3, 2, 2, 3, 1}},
};

START_TEST(each_table_gives_its_numbers_or_a_message_with_the_flag)
{
    save_text("a.txt", readings[_i].text);
    assert_reads("a.txt", &readings[_i]);
}
END_TEST

static const struct refusal refusals[] = {
    {",0,1\n0,1,3\n1,2,2\n", "like one of row labels; give --drop '#1'"},
    {"\"x\" \"y\"\n\"1\" 1 3\n", "like one of row labels; give --drop 1"},
    {"\"x\"\n\"1\" 5\n", "like one of row labels; give --drop 1"},
    {"x y\nA 1 3\n", "give --skip 1, and if rows start with labels, --drop 1 too"},
    {" (1.0e+00+2.0e+00j)  (3.0e+00+0.0e+00j)\n (1.0e+00+0.0e+00j)  (2.0e+00+0.0e+00j)\n",
     "complex numbers need .npy or Matrix Market"},
    {"{\"x\":{\"0\":1}}", "the file is JSON"},
    {"1+2i,3+0i\n", "complex numbers need .npy or Matrix Market"},
};

START_TEST(what_is_not_read_is_refused_with_its_cause)
{
    save_text("a.txt", refusals[_i].text);
    assert_refused_with("a.txt", refusals[_i].message, &refusals[_i].choices);
}
END_TEST

/* Of blocks of two rows, the first has none left and the second only one. */
START_TEST(missing_means_the_same_in_every_format_and_order)
{
    static const char *const paths[] = {"a.csv", "a.mtx", "a.npy"};
    static const struct reading outcomes[] = {
        {NULL, 6, 2, {NAN, 1, 2, NAN, 3, 4, NAN, NAN, 5, 6, 7, 8}},
        {NULL,
         6,
         2,
         {NAN, 1, 2, NAN, 3, 4, NAN, NAN, 5, 6, 7, 8},
         {.missing = MISSING_NAN},
         .note = "filled with nan: 3 of 6"},
        {NULL,
         6,
         2,
         {0, 1, 2, 0, 3, 4, 0, 0, 5, 6, 7, 8},
         {.missing = MISSING_ZERO},
         .note = "filled with 0: 3 of 6"},
        {NULL, 3, 2, {3, 4, 5, 6, 7, 8}, {.missing = MISSING_SKIP}, .note = "left out: 3 of 6"},
        {NULL, 4, 1, {1, 4, 6, 8}, {.drop = "1", .missing = MISSING_SKIP}, .note = "out: 2 of 6"},
    };
    const char *path = paths[_i / 4];
    struct matrix m = {6, 2, .single = _i & 1, .by_columns = _i & 2};
    m.data = (double[12]){0};
    for (int i = 0; i < 12; i++)
        matrix_set(&m, matrix_index(&m, i / 2, i % 2), outcomes[0].entries[i]);
    FILE *file = fopen(path, "wb");
    format_of(path)->write(file, &m);
    ck_assert_int_eq(fclose(file), 0);

    for (int i = 0; i < COUNT(outcomes); i++)
        assert_reads(path, &outcomes[i]);
    assert_refused_with(path, "row 2, column 2 is nan; --missing skip",
                        &(struct choices){.drop = "1", .missing = MISSING_REFUSE});
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, each_table_gives_its_numbers_or_a_message_with_the_flag, 0,
                        COUNT(readings));
    tcase_add_loop_test(tests, what_is_not_read_is_refused_with_its_cause, 0, COUNT(refusals));
    tcase_add_loop_test(tests, missing_means_the_same_in_every_format_and_order, 0, 12);
}
