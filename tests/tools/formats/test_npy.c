/* .npy files, built here byte by byte from the format's description. */
#include "tests/tools/formats/fixture.h"

#include <string.h>
#include <unistd.h>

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

static const struct reading headers[] = {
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
        save_npy(version, want->text, "\1\2\3\4\5\6", (size_t)(want->rows * want->cols));
        assert_reads("a.npy", want);
    }
}
END_TEST

/* Each is followed by 8 bytes of data. */
static const struct refusal refusals[] = {
    {HEADER("<c8", "False", "(1,)"), "the complex type '<c8' is not supported"},
    {HEADER("<f2", "False", "(4,)"), "the type '<f2' is not supported"},
    {HEADER("<f16", "False", "(1,)"), "the type '<f16' is not supported"},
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
    {HEADER("<f8", "False", "(2305843009213693953, 1)"), "GB of memory"},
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
    tcase_add_test(tests, a_wrong_frame_is_refused);
    tcase_add_test(tests, a_file_cut_short_anywhere_is_refused);
}
