/* gzip and .npz: whole files give their contents, and no damage gives other numbers. */
#include "tests/tools/formats/fixture.h"
#include "tools/formats/npy_header.h"

#include <zlib.h>

#include <stdlib.h>

static const struct reading s = {NULL, 3, 2, {1, 2, 3, 4, 5, 6}};

struct bytes {
    char *data;
    size_t size;
};

static struct bytes written(matrix_writer *writer, const struct matrix *m)
{
    struct bytes bytes;
    FILE *file = open_memstream(&bytes.data, &bytes.size);
    writer(file, m);
    ck_assert_int_eq(fclose(file), 0);
    return bytes;
}

static struct bytes s_as(matrix_writer *writer)
{
    return written(writer, &(struct matrix){3, 2, .data = (double[]){1, 2, 3, 4, 5, 6}});
}

/* Adds a member to the file. */
static void add_gzip(const char *path, const char *data, size_t size)
{
    gzFile file = gzopen(path, "ab");
    ck_assert(gzwrite(file, data, (unsigned)size) == (int)size && gzclose(file) == Z_OK);
}

/* ---- Zip archives, as PKWARE's APPNOTE lays them out ---- */

enum { DEFLATED = 1, DESCRIPTOR = 2, ZIP64 = 4, STYLES = 8 };

static void put(FILE *file, uint64_t value, int size)
{
    for (int i = 0; i < size; i++)
        fputc((int)(value >> 8 * i & 0xFF), file);
}

static struct bytes deflated(struct bytes plain)
{
    uLongf size = compressBound(plain.size);
    char *data = malloc(size);
    ck_assert_int_eq(compress((Bytef *)data, &size, (Bytef *)plain.data, plain.size), Z_OK);
    /* Without zlib's own header and checksum. */
    return (struct bytes){memmove(data, data + 2, size - 6), size - 6};
}

static void add_member(FILE *file, const char *name, struct bytes plain, int style)
{
    const struct bytes data = style & DEFLATED ? deflated(plain) : plain;
    const uint64_t crc = crc32_z(0, (Bytef *)plain.data, plain.size), known = !(style & DESCRIPTOR);
    fputs("PK\3\4", file);
    put(file, 45, 2);
    put(file, known ? 0 : 8, 2);
    put(file, style & DEFLATED ? Z_DEFLATED : 0, 2);
    put(file, 0, 4);
    put(file, known * crc, 4);
    put(file, style & ZIP64 ? UINT32_MAX : known * data.size, 4);
    put(file, style & ZIP64 ? UINT32_MAX : known * plain.size, 4);
    put(file, strlen(name), 2);
    put(file, style & ZIP64 ? 20 : 0, 2);
    fputs(name, file);
    if (style & ZIP64) {
        put(file, 16 << 16 | 1, 4);
        put(file, known * plain.size, 8);
        put(file, known * data.size, 8);
    }
    fwrite(data.data, 1, data.size, file);
    if (!known) {
        fputs("PK\7\10", file);
        put(file, crc, 4);
        put(file, data.size, style & ZIP64 ? 8 : 4);
        put(file, plain.size, style & ZIP64 ? 8 : 4);
    }
    if (style & DEFLATED)
        free(data.data);
    free(plain.data);
}

/* The reader stops at the directory, so its start is enough. */
static void end_archive(FILE *file)
{
    ck_assert(fputs("PK\1\2", file) >= 0 && fclose(file) == 0);
}

static void save_npz(int style, bool with_others)
{
    const struct matrix other = {1, 1, .data = (double[]){9}};
    FILE *file = fopen("a", "wb");
    if (with_others)
        add_member(file, "y.npy", written(write_npy, &other), style);
    add_member(file, "X.npy", s_as(write_npy), style);
    if (with_others)
        add_member(file, "z.npy", written(write_npy, &other), style);
    end_archive(file);
}

/* ---- Tests ---- */

static matrix_writer *const writers[] = {write_csv, write_mtx, write_npy};

START_TEST(gzip_of_each_format_is_found_by_its_content_also_in_several_members)
{
    const struct bytes plain = s_as(writers[_i]);
    add_gzip("a", plain.data, plain.size);
    assert_reads("a", &s);
    add_gzip("b", plain.data, 5);
    add_gzip("b", "", 0);
    add_gzip("b", plain.data + 5, plain.size - 5);
    assert_reads("b", &s);
    free(plain.data);
}
END_TEST

START_TEST(an_archives_only_array_needs_no_name)
{
    save_npz(_i, false);
    assert_reads("a", &s);
}
END_TEST

START_TEST(an_archive_of_several_arrays_asks_for_a_name)
{
    struct reading want = s;
    want.choices.array = "X";
    save_npz(_i, true);
    assert_reads("a", &want);
    assert_refused("a", "several arrays, 'y', 'X', 'z'; pick one with --array NAME");
    pipe_to_input("a");
    assert_refused("-", "several arrays, 'y', 'X', 'z'");
    assert_refused_with("a", "'x', which names no array; the file has 'y', 'X', 'z'",
                        &(struct choices){.array = "x"});
}
END_TEST

START_TEST(an_array_of_many_buffers_is_read_whole)
{
    enum { ROWS = 100000 };
    struct matrix m = {ROWS, 1};
    ck_assert(matrix_allocate(&m, 0, "", ""));
    for (int i = 0; i < ROWS; i++)
        matrix_set(&m, i, 1.0 / (i + 1));
    /* What looks like the data's end is not. */
    memcpy((double *)m.data + 7, "PK\7\10", 4);
    FILE *file = fopen("a", "wb");
    add_member(file, "notes.txt", written(write_npy, &m), _i);
    add_member(file, "X.npy", written(write_npy, &m), _i);
    end_archive(file);

    struct reader r;
    hold_file(&r, "a");
    ck_assert_int_eq(r.shape.rows, ROWS);
    ck_assert(memcmp(r.held.m.data, m.data, (size_t)matrix_bytes(&m)) == 0);
    reader_close(&r);
    free(m.data);
}
END_TEST

/* Returns whether the file was read. If so, it must be S. */
static bool reads_as_s(void)
{
    struct reader r;
    const bool ok = reader_open(&r, "b", &(struct choices){0}) && reader_hold(&r, INT64_MAX);
    ck_assert(!ok || (r.shape.rows == 3 && r.shape.cols == 2));
    for (int i = 0; ok && i < 6; i++)
        ck_assert(matrix_at(&r.held.m, i / 2, i % 2) == i + 1);
    reader_close(&r);
    return ok;
}

START_TEST(no_cut_is_accepted_and_no_flipped_bit_changes_a_number)
{
    if (_i < STYLES) {
        save_npz(_i, false);
    } else {
        const struct bytes plain = s_as(writers[_i - STYLES]);
        add_gzip("a", plain.data, plain.size);
        free(plain.data);
    }
    char bytes[512];
    FILE *file = fopen("a", "rb");
    const int size = (int)fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    for (int i = 0; i < size; i++) {
        save_bytes("b", bytes, (size_t)i);
        ck_assert_msg(!reads_as_s(), "the first %d of %d bytes were accepted", i, size);
        bytes[i] = (char)(bytes[i] ^ 1 << i % 8);
        save_bytes("b", bytes, (size_t)size);
        reads_as_s();
        bytes[i] = (char)(bytes[i] ^ 1 << i % 8);
    }
}
END_TEST

START_TEST(what_holds_no_array_is_named)
{
    FILE *file = fopen("a", "wb");
    add_member(file, "xl/workbook.xml", s_as(write_csv), DEFLATED);
    end_archive(file);
    assert_refused("a", "a zip archive with no .npy array, such as .xlsx");
    save_text("a", "1\n");
    assert_refused_with("a", "--array is for .npz files", &(struct choices){.array = "X"});
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, gzip_of_each_format_is_found_by_its_content_also_in_several_members,
                        0, COUNT(writers));
    tcase_add_loop_test(tests, an_archives_only_array_needs_no_name, 0, STYLES);
    tcase_add_loop_test(tests, an_archive_of_several_arrays_asks_for_a_name, 0, STYLES);
    tcase_add_loop_test(tests, an_array_of_many_buffers_is_read_whole, 0, STYLES);
    tcase_add_loop_test(tests, no_cut_is_accepted_and_no_flipped_bit_changes_a_number, 0,
                        STYLES + COUNT(writers));
    tcase_add_test(tests, what_holds_no_array_is_named);
}
