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
    ck_assert_msg(message_count == 1, "%d messages, up to \"%s\"", message_count, message);
    ck_assert_msg(strstr(message, part), "\"%s\" lacks \"%s\"", message, part);
    message_count = 0;
}

void hold_file(struct reader *r, const char *path)
{
    ck_assert_msg(reader_open(r, path, &(struct choices){0}) && reader_hold(r, INT64_MAX), "%s",
                  message);
}

void pipe_to_input(const char *path)
{
    char bytes[PIPE_BUF];
    int ends[2];
    FILE *file = fopen(path, "rb");
    ck_assert(file && pipe(ends) == 0);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    ck_assert(feof(file) && write(ends[1], bytes, size) == (ssize_t)size);
    fclose(file);
    ck_assert(dup2(ends[0], STDIN_FILENO) == 0 && close(ends[0]) == 0 && close(ends[1]) == 0);
}

static void assert_names(const struct matrix *m, const char *want)
{
    char names[256] = "";
    for (int64_t i = 0; m->names && i < m->cols; i++)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", i ? "|" : "",
                 m->names[i]);
    ck_assert_str_eq(names, want ? want : "");
}

static void assert_entries(const struct matrix *m, const double *want)
{
    const int64_t parts = matrix_parts(m);
    for (int i = 0; i < m->rows * m->cols * parts; i++) {
        const double got =
            matrix_get(m, matrix_index(m, i / parts / m->cols, i / parts % m->cols) + i % parts);
        ck_assert_msg(isnan(want[i]) ? isnan(got) : got == want[i], "number %d is %.17g, not %.17g",
                      i, got, want[i]);
    }
}

static bool assert_blocks(const char *path, const struct reading *want, int64_t most)
{
    struct reader r;
    struct block block = {0};
    ck_assert_msg(reader_open(&r, path, &want->choices), "%s", message);
    ck_assert_int_eq(r.shape.cols, want->cols);
    ck_assert_int_eq(r.shape.is_complex, want->is_complex);
    assert_names(&r.shape, want->names);
    int64_t rows = 0;
    do {
        ck_assert_msg(reader_next(&r, most, &block), "%s", message);
        ck_assert_int_le(block.m.rows, smaller(most, want->rows - rows));
        assert_entries(&block.m, want->entries + rows * want->cols * matrix_parts(&r.shape));
        rows += block.m.rows;
    } while (block.m.rows > 0);
    ck_assert_int_eq(rows, want->rows);

    if (want->note)
        assert_message(want->note);
    ck_assert_msg(message_count == 0, "%s", message);
    const bool single = r.shape.single;
    block_free(&block);
    reader_close(&r);
    return single;
}

bool assert_reads(const char *path, const struct reading *want)
{
    pipe_to_input(path);
    assert_blocks("-", want, 2);
    assert_blocks(path, want, 2);
    return assert_blocks(path, want, INT64_MAX);
}

void assert_refused_with(const char *path, const char *part, const struct choices *choices)
{
    struct reader r;
    ck_assert_msg(!reader_open(&r, path, choices) || !reader_hold(&r, INT64_MAX),
                  "it was read, and not refused with \"%s\"", part);
    ck_assert_msg(strstr(message, strcmp(path, "-") == 0 ? "standard input" : path),
                  "\"%s\" does not name the file", message);
    assert_message(part);
    reader_close(&r);
}

void assert_refused(const char *path, const char *part)
{
    assert_refused_with(path, part, &(struct choices){0});
}
