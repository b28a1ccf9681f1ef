/* Scratch files for tests, and a complain() that keeps messages for them to look at. */
#include "tests/tools/formats/fixture.h"

#include "tools/command.h"

#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[PATH_MAX];
static char message[1024];
static int message_count;

void complain(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    message_count++;
}

static void enter_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/starata-XXXXXX", parent ? parent : "/tmp");
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_folder(void)
{
    ck_assert_int_eq(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}

void use_scratch_folder(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
}

void save_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

void save_text(const char *path, const char *text)
{
    save_bytes(path, text, strlen(text));
}

const char *contents_of(const char *path)
{
    static char contents[4096];
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "%s is missing", path);
    contents[fread(contents, 1, sizeof contents - 1, file)] = '\0';
    fclose(file);
    return contents;
}

void assert_message(const char *part)
{
    ck_assert_int_eq(message_count, 1);
    ck_assert_msg(strstr(message, part), "\"%s\" lacks \"%s\"", message, part);
    message_count = 0;
}

bool assert_reads(const char *path, const struct reading *want)
{
    struct matrix m;
    ck_assert_msg(read_matrix(path, &m), "%s", message);
    ck_assert_int_eq(m.rows, want->rows);
    ck_assert_int_eq(m.cols, want->cols);
    for (int i = 0; i < m.rows * m.cols; i++) {
        const double got = matrix_at(&m, i / m.cols, i % m.cols), wanted = want->entries[i];
        ck_assert_msg(isnan(wanted) ? isnan(got) : got == wanted, "entry %d is %.17g, not %.17g", i,
                      got, wanted);
    }
    free(m.data);
    return m.single;
}

void assert_refused(const char *path, const char *part)
{
    struct matrix m;
    ck_assert_msg(!read_matrix(path, &m), "it was read, and not refused with \"%s\"", part);
    ck_assert_ptr_null(m.data);
    ck_assert_msg(strstr(message, path), "\"%s\" does not name the file", message);
    assert_message(part);
}
