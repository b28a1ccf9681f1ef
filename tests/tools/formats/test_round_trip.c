/* What the writers print, and that it reads back unchanged. */
#include "tests/support/random.h"
#include "tests/tools/formats/fixture.h"
#include "tools/formats/npy_header.h"
#include "tools/formats/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *written(const char *path, const struct matrix *m)
{
    ck_assert(output_write(path, format_of(path)->write, m));
    return contents_of(path);
}

START_TEST(short_numbers_stay_short)
{
    double doubles[] = {35, 0.1, -1e300, 0.30000000000000004, -NAN, -INFINITY};
    ck_assert_str_eq(written("a.csv", &(struct matrix){2, 3, .data = doubles}),
                     "35,0.1,-1e+300\n0.30000000000000004,nan,-inf\n");
    float floats[] = {35, 0.1F, 16777215};
    ck_assert_str_eq(written("a.csv", &(struct matrix){1, 3, .single = true, .data = floats}),
                     "35,0.1,16777215\n");
}
END_TEST

START_TEST(matrix_market_is_written_by_columns)
{
    ck_assert_str_eq(written("a.mtx", &(struct matrix){3, 2, .data = (double[]){1, 2, 3, 4, 5, 6}}),
                     "%%MatrixMarket matrix array real general\n3 2\n1\n3\n5\n2\n4\n6\n");
}
END_TEST

START_TEST(complex_entries_are_written_in_each_format)
{
    const struct matrix m = {1, 2, .is_complex = true, .data = (double[]){1, -2.5, -3, 0}};
    const struct reading want = {NULL, 1, 2, {1, -2.5, -3, 0}, .is_complex = true};
    ck_assert_str_eq(written("a.csv", &m), "1-2.5j,-3+0j\n");
    ck_assert_str_eq(written("a.mtx", &m),
                     "%%MatrixMarket matrix array complex general\n1 2\n1 -2.5\n-3 0\n");
    written("a.npy", &m);
    assert_reads("a.npy", &want);
}
END_TEST

static const char *const labels[][2] = {
    {"größe", "größe"},
    {"x1", "x1"},
    {"e", "e"},
    {"=1+1", "'=1+1"},
    {"@cmd", "'@cmd"},
    {"-x", "'-x"},
    {"+x", "'+x"},
    {"007", "'007"},
    {"1-2", "'1-2"},
    {"True", "'True"},
    {"a,b", "\"a,b\""},
    {"a;=b", "\"a;=b\""},
    {"\n=\"x\"", "\"'\n=\"\"x\"\"\""},
};

START_TEST(names_label_rows_and_columns_and_stay_text)
{
    char want[64], *name = (char *)labels[_i][0];
    snprintf(want, sizeof want, ",%s\n%s,7\n", labels[_i][1], labels[_i][1]);
    ck_assert_str_eq(
        written("a.csv", &(struct matrix){1, 1, .data = (double[]){7}, .names = &name}), want);
}
END_TEST

START_TEST(npy_has_its_data_after_a_header_padded_to_64_bytes)
{
    float floats[] = {1, 2, 3, 4, 5, 6};
    const char *bytes = written("a.npy", &(struct matrix){3, 2, .single = true, .data = floats});
    char dictionary[119];
    snprintf(dictionary, sizeof dictionary, "%-117s\n",
             HOST_IS_BIG_ENDIAN ? "{'descr': '>f4', 'fortran_order': False, 'shape': (3, 2), }"
                                : "{'descr': '<f4', 'fortran_order': False, 'shape': (3, 2), }");
    ck_assert_mem_eq(bytes, "\x93NUMPY\1\0\x76\0", 10);
    ck_assert_mem_eq(bytes + 10, dictionary, 118);
    ck_assert_mem_eq(bytes + 128, floats, sizeof floats);
}
END_TEST

/* Random bytes give every exponent, with subnormal numbers and NaNs among them. */
START_TEST(any_value_comes_back_from_each_format_precision_and_order)
{
    enum { ROWS = 150, COLS = 100 };
    static const char *const paths[] = {"a.csv", "a.mtx", "a.npy"};
    struct matrix m = {ROWS, COLS, .single = _i & 1, .by_columns = _i & 2};
    ck_assert(matrix_allocate(&m, 0, "", ""));
    uint64_t seed = (uint64_t)_i;
    for (size_t i = 0; i < (size_t)matrix_bytes(&m); i++)
        ((unsigned char *)m.data)[i] = (unsigned char)random_between(&seed, 0, 255);

    written(paths[_i / 4], &m);
    struct reader r;
    hold_file(&r, paths[_i / 4]);
    const struct matrix back = r.held.m;
    ck_assert(back.rows == ROWS && back.cols == COLS);
    int wrong = 0;
    for (int i = 0; i < ROWS * COLS; i++) {
        const double want = matrix_at(&m, i / COLS, i % COLS);
        const double got = matrix_at(&back, i / COLS, i % COLS);
        wrong += isnan(want) ? !isnan(got) : (m.single ? (float)got : got) != want;
    }
    ck_assert_int_eq(wrong, 0);
    free(m.data);
    reader_close(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_test(tests, short_numbers_stay_short);
    tcase_add_test(tests, matrix_market_is_written_by_columns);
    tcase_add_test(tests, complex_entries_are_written_in_each_format);
    tcase_add_loop_test(tests, names_label_rows_and_columns_and_stay_text, 0, COUNT(labels));
    tcase_add_test(tests, npy_has_its_data_after_a_header_padded_to_64_bytes);
    tcase_add_loop_test(tests, any_value_comes_back_from_each_format_precision_and_order, 0, 12);
}
