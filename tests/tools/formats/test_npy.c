/* .npy files, built here byte by byte from the format's description. */
#include "tests/tools/formats/fixture.h"
#include "tools/formats/npy_type.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define NATIVE (HOST_IS_BIG_ENDIAN ? '>' : '<')
#define HEADER(type, order, shape)                                                                 \
    "{'descr': '" type "', 'fortran_order': " order ", 'shape': " shape ", }"

static void save_npy(int version, const char *dictionary, const void *data, size_t size)
{
    const size_t length = strlen(dictionary) + 1;
    const unsigned char bytes[4] = {length & 0xFF, length >> 8 & 0xFF, length >> 16};
    FILE *file = fopen("a.npy", "wb");
    fprintf(file, "\x93NUMPY%c%c", version, 0);
    fwrite(bytes, 1, version == 1 ? 2 : 4, file);
    fprintf(file, "%s\n", dictionary);
    fwrite(data, 1, size, file);
    ck_assert_int_eq(fclose(file), 0);
}

/* Two entries of each type, most significant byte first. */
static const struct {
    const char *name, *bytes;
    double first, second;
} types[] = {
    {"f8", "\x3F\xB9\x99\x99\x99\x99\x99\x9A\xC0\x04\0\0\0\0\0\0", 0.1, -2.5},
    {"f4", "\x3D\xCC\xCC\xCD\xC0\x20\0\0", 0.1F, -2.5},
    {"f2", "\x3C\x01\x80\x03", 1 + 0x1p-10, -0x3p-24},
    {"f2", "\xFC\0\x7E\0", -INFINITY, NAN},
    {"f2", "\x7B\xFF\x04\0", 65504, 0x1p-14},
    {"i1", "\x7F\x80", 127, -128},
    {"i2", "\x01\x80\xFF\xFE", 384, -2},
    {"i4", "\x01\0\0\x01\x80\0\0\0", 16777217, -0x1p31},
    {"i8", "\0\0\0\x01\0\0\0\x02\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFD", 4294967298, -3},
    {"u1", "\x01\xFF", 1, 255},
    {"u2", "\x01\x02\xFF\xFE", 258, 65534},
    {"u4", "\0\0\x01\x02\xFF\xFF\xFF\xFF", 258, 4294967295},
    {"u8", "\0\0\0\0\0\0\0\x07\x80\0\0\0\0\0\0\0", 7, 0x1p63},
    {"b1", "\0\x02", 0, 1},
};

START_TEST(each_type_is_read_in_both_byte_orders_and_only_float32_is_single)
{
    const size_t size = (size_t)(types[_i].name[1] - '0');
    const struct reading want = {NULL, 1, 2, {types[_i].first, types[_i].second}};
    for (const char *order = size == 1 ? "<>|" : "<>"; *order; order++) {
        char dictionary[100], data[16];
        snprintf(dictionary, sizeof dictionary, HEADER("%c%s", "False", "(1, 2)"), *order,
                 types[_i].name);
        for (size_t i = 0; i < 2 * size; i++)
            data[i] = types[_i].bytes[*order == '<' ? i ^ (size - 1) : i];
        save_npy(1, dictionary, data, 2 * size);
        ck_assert_int_eq(assert_reads("a.npy", &want), strcmp(types[_i].name, "f4") == 0);
    }
}
END_TEST

START_TEST(complex_parts_are_swapped_one_by_one)
{
    const struct reading want = {NULL, 1, 1, {1, -2.5}, .is_complex = true};
    save_npy(1, HEADER(">c8", "False", "(1,)"), "\x3F\x80\0\0\xC0\x20\0\0", 8);
    ck_assert(assert_reads("a.npy", &want));
    save_npy(1, HEADER("<c8", "False", "(1,)"), "\0\0\x80\x3F\0\0\x20\xC0", 8);
    ck_assert(assert_reads("a.npy", &want));
    save_npy(1, HEADER(">c16", "False", "(1,)"), "\x3F\xF0\0\0\0\0\0\0\xC0\x04\0\0\0\0\0\0", 16);
    ck_assert(!assert_reads("a.npy", &want));
}
END_TEST

/* Pads the header as NumPy does, and then by `shift` bytes. */
static void save_native(char kind, size_t entry, const char *order, int rows, int cols,
                        const void *data, int shift)
{
    char dictionary[128], padded[160];
    snprintf(dictionary, sizeof dictionary, HEADER("%c%c%zu", "%s", "(%d, %d)"), NATIVE, kind,
             entry, order, rows, cols);
    snprintf(padded, sizeof padded, "%-*s", 117 + shift, dictionary);
    save_npy(1, padded, data, entry * (size_t)(rows * cols));
}

START_TEST(long_doubles_are_rounded_unless_they_are_out_of_range)
{
    static const long double values[] = {0.1L, -3, LDBL_MAX};
    save_native('f', sizeof *values, "False", 1, 2, values, 0);
    assert_reads("a.npy", &(struct reading){NULL, 1, 2, {0.1, -3}});
    save_native('c', 2 * sizeof *values, "False", 1, 1, values, 0);
    assert_reads("a.npy", &(struct reading){NULL, 1, 1, {0.1, -3}, .is_complex = true});
    save_native('f', sizeof *values, "False", 1, 3, values, 0);
    if (LDBL_MAX_EXP > DBL_MAX_EXP)
        assert_refused("a.npy", "beyond the range of double precision");
}
END_TEST

/* The bits of _i choose the order, a header that misaligns the data, and picked columns. */
START_TEST(any_range_of_rows_is_read_and_mapped_where_it_can_be)
{
    enum { ROWS = 20000, COLS = 3, BEGIN = 1234, END = 19999, BLOCK = 9000 };
    static double data[ROWS * COLS];
    const bool by_columns = _i & 1, picked = _i & 4;
    for (int i = 0; i < ROWS * COLS; i++)
        data[i] = by_columns ? i % ROWS * COLS + i / ROWS : i;
    save_native('f', sizeof *data, by_columns ? "True" : "False", ROWS, COLS, data, _i & 2);

    struct reader r;
    struct block block = {0};
    ck_assert(reader_open(&r, "a.npy", &(struct choices){.drop = picked ? "1" : NULL}) && r.seeks);
    reader_restrict(&r, BEGIN, END);
    int64_t next = BEGIN, wrong = 0;
    for (; reader_next(&r, BLOCK, &block) && block.m.rows > 0; next += block.m.rows) {
        ck_assert_int_eq(block.mapping != NULL, _i == 0);
        for (int64_t row = 0; row < block.m.rows; row++)
            for (int64_t col = picked; col < COLS; col++)
                wrong +=
                    matrix_at(&block.m, row, col - picked) != (double)((next + row) * COLS + col);
    }
    ck_assert(next == END && wrong == 0 && block.progress == 1);
    block_free(&block);
    reader_close(&r);

    hold_file(&r, "a.npy");
    ck_assert_int_eq(r.held.mapping != NULL, !(_i & 2));
    reader_close(&r);
}
END_TEST

static const struct reading headers[] = {
    {HEADER("|u1", "False", "(2, 3)"), 2, 2, {3, 1, 6, 4}, {.columns = "3,1"}},
    {HEADER("|u1", "True", "(2, 3)"), 2, 2, {5, 1, 6, 2}, {.columns = "3,1"}},
    {HEADER("|u1", "False", "(3, 2)"), 3, 2, {1, 2, 3, 4, 5, 6}},
    {HEADER("|u1", "True", "(3, 2)"), 3, 2, {1, 4, 2, 5, 3, 6}},
    {HEADER("|u1", "False", "(6,)"), 6, 1, {1, 2, 3, 4, 5, 6}},
    {HEADER("|u1", "False", "(0, 2)"), 0, 2, {0}},
    {HEADER("|u1", "False", "(1L, 2L)"), 1, 2, {1, 2}},
    {"{\"shape\":(2,1,),\"fortran_order\" : True ,\"descr\":\"|u1\"}   ", 2, 1, {1, 2}},
};

START_TEST(order_and_shape_are_read_in_every_version)
{
    const struct reading *want = &headers[_i];
    for (int version = 1; version <= 3; version++) {
        save_npy(version, want->text, "\1\2\3\4\5\6",
                 want->choices.columns ? 6 : (size_t)(want->rows * want->cols));
        assert_reads("a.npy", want);
    }
}
END_TEST

/* Each is followed by 8 bytes of data. */
static const struct refusal refusals[] = {
    {HEADER("<M8[s]", "False", "(1,)"), "the type '<M8[s]' is not supported"},
    {HEADER("<U2", "False", "(1,)"), "the type '<U2' is not supported"},

    {HEADER("|f8", "False", "(1,)"), "the type '|f8' is not supported"},
    {HEADER("|O", "False", "(1,)"), "the type '|O' is not supported"},
    {HEADER("", "False", "(1,)"), "the type '' is not supported"},
    {"{'descr': [('x', '<f8')], 'fortran_order': False, 'shape': (1,)}", "is not supported"},
    {HEADER("<f8", "1", "(1,)"), "must have True or False"},
    {HEADER("<f8", "False", "()"), "has 0 dimensions"},
    {HEADER("<f8", "False", "(1, 1, 1)"), "has 3 dimensions"},
    {HEADER("<f8", "False", "(1 1)"), "must have ',' or ')'"},
    {HEADER("<f8", "False", "(-1, -1)"), "must have a size"},
    {HEADER("<f8", "False", "(18446744073709551617,)"), "must have a size"},
    {HEADER("<f8", "False", "(2305843009213693953, 1)"), "larger than any file"},
    {HEADER("<f8", "False", "(2, 1)"), "ends after 8 of its 16 bytes"},
    {HEADER("<f4", "False", "(1, 1)"), "more follows the 4 bytes"},
    {HEADER("<f8", "False", "(1,)") "x", "must have only spaces"},
    {"{'descr': '<f8', 'shape': (1,)}", "lacks one of descr, fortran_order and shape"},
    {"{'descr': '<f8', 'descr': '<i8'}", "extra key 'descr'"},
    {"{'descr': '<f8', 'strides': (8,)}", "extra key 'strides'"},
    {"{'descr", "a key in quotes"},
};

START_TEST(what_cannot_be_read_rightly_is_refused)
{
    save_npy(1, refusals[_i].text, "12345678", 8);
    assert_refused("a.npy", refusals[_i].message);
    pipe_to_input("a.npy");
    assert_refused("-", refusals[_i].message);
}
END_TEST

START_TEST(a_wrong_frame_is_refused)
{
    save_text("a.npy", "1,2\n3,4\n5,6\n");
    assert_refused("a.npy", "not what numpy.save writes");
    save_npy(4, HEADER("|u1", "False", "(1,)"), "\1", 1);
    assert_refused("a.npy", "version 4.0 is not supported");
    save_bytes("a.npy", "\x93NUMPY\2\0\xFF\xFF\xFF\xFF", 12);
    assert_refused("a.npy", "the header has 4294967295 bytes");
    save_bytes("a.npy", "\x93NUMPY\1\0\2\0{\0", 12);
    assert_refused("a.npy", "NUL");
}
END_TEST

START_TEST(a_file_cut_short_anywhere_is_refused)
{
    static const char dictionary[] = HEADER("<i4", "False", "(2,)");
    save_npy(1, dictionary, "12345678", 8);
    for (off_t size = 10 + sizeof dictionary + 7; size >= 6; size--) {
        ck_assert_int_eq(truncate("a.npy", size), 0);
        assert_refused("a.npy", "the file ends");
        pipe_to_input("a.npy");
        assert_refused("-", "the file ends");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, each_type_is_read_in_both_byte_orders_and_only_float32_is_single, 0,
                        COUNT(types));
    tcase_add_loop_test(tests, order_and_shape_are_read_in_every_version, 0, COUNT(headers));
    tcase_add_loop_test(tests, what_cannot_be_read_rightly_is_refused, 0, COUNT(refusals));
    tcase_add_test(tests, complex_parts_are_swapped_one_by_one);
    tcase_add_test(tests, long_doubles_are_rounded_unless_they_are_out_of_range);
    tcase_add_loop_test(tests, any_range_of_rows_is_read_and_mapped_where_it_can_be, 0, 8);
    tcase_add_test(tests, a_wrong_frame_is_refused);
    tcase_add_test(tests, a_file_cut_short_anywhere_is_refused);
}
