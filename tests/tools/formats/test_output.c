/* An output file is replaced whole or not at all, and nothing is left beside it. */
#include "tests/tools/formats/fixture.h"
#include "tools/formats/output.h"

#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct matrix seven = {1, 1, .data = (double[]){7}};
static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
static int signal_to_raise;

static void write_and_raise(FILE *out, const struct matrix *m)
{
    write_csv(out, m);
    fflush(out);
    raise(signal_to_raise);
}

static void assert_only_file_holds(const char *text)
{
    glob_t found;
    ck_assert_int_eq(glob(".[!.]*", 0, NULL, &found), GLOB_NOMATCH);
    ck_assert_int_eq(glob("*", 0, NULL, &found), 0);
    ck_assert_uint_eq(found.gl_pathc, 1);
    globfree(&found);
    ck_assert_str_eq(contents_of("c.csv"), text);
}

static mode_t mode_of(const char *path)
{
    struct stat status;
    ck_assert_int_eq(lstat(path, &status), 0);
    return status.st_mode;
}

START_TEST(a_check_changes_nothing)
{
    save_text("c.csv", "earlier");
    ck_assert(output_check("c.csv") && output_check("new.csv"));
    assert_only_file_holds("earlier");
}
END_TEST

START_TEST(a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode)
{
    umask(027);
    ck_assert(output_write("c.csv", write_mtx, &seven));
    ck_assert_uint_eq(mode_of("c.csv"), S_IFREG | 0640);
    ck_assert_int_eq(chmod("c.csv", 0604), 0);
    ck_assert(output_write("c.csv", write_csv, &seven));
    ck_assert_uint_eq(mode_of("c.csv"), S_IFREG | 0604);
    assert_only_file_holds("7\n");
}
END_TEST

START_TEST(a_symbolic_link_is_followed)
{
    save_text("c.csv", "earlier");
    ck_assert_int_eq(symlink("c.csv", "link.csv"), 0);
    ck_assert(output_write("link.csv", write_csv, &seven));
    ck_assert(S_ISLNK(mode_of("link.csv")));
    ck_assert_str_eq(contents_of("c.csv"), "7\n");
}
END_TEST

START_TEST(what_cannot_be_replaced_fails_the_check)
{
    ck_assert(!output_check("absent/c.csv"));
    assert_message("cannot write absent/c.csv: No such file");
    ck_assert(mkdir("folder.csv", 0700) == 0 && !output_check("folder.csv"));
    assert_message("not a regular file");
    ck_assert(mkfifo("pipe.csv", 0600) == 0 && !output_check("pipe.csv"));
    assert_message("not a regular file");
    ck_assert(symlink("absent", "link.csv") == 0 && !output_check("link.csv"));
    assert_message("No such file");
}
END_TEST

START_TEST(a_file_of_many_pieces_is_whole_when_new_and_when_replaced)
{
    struct matrix m = {1500, 1500};
    ck_assert(matrix_allocate(&m, 0, "", ""));
    for (int round = 0; round < 2; round++) {
        for (int64_t i = 0; i < m.rows * m.cols; i++)
            matrix_set(&m, i, (double)(i + round));
        ck_assert(output_write("c.npy", write_npy, &m));
        struct reader r;
        hold_file(&r, "c.npy");
        ck_assert_int_eq(memcmp(r.held.m.data, m.data, (size_t)matrix_bytes(&m)), 0);
        reader_close(&r);
    }
    free(m.data);
}
END_TEST

/* A limit on file size stands in for a full disk. */
START_TEST(a_failed_write_leaves_the_earlier_file)
{
    static double zeros[100 * 100];
    static matrix_writer *const writers[] = {write_csv, write_mtx, write_npy};
    save_text("c.csv", "earlier");

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){5000, usual.rlim_max});
    const bool ok = output_write("c.csv", writers[_i], &(struct matrix){100, 100, .data = zeros});
    setrlimit(RLIMIT_FSIZE, &usual);

    ck_assert(!ok);
    assert_message("cannot write c.csv: File too large");
    assert_only_file_holds("earlier");
}
END_TEST

START_TEST(a_signal_while_writing_leaves_the_earlier_file)
{
    save_text("c.csv", "earlier");
    signal_to_raise = signals[_i];
    const pid_t child = fork();
    if (child == 0) {
        signal(signal_to_raise, SIG_DFL);
        _exit(output_write("c.csv", write_and_raise, &seven));
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == signal_to_raise);
    assert_only_file_holds("earlier");
}
END_TEST

START_TEST(a_signal_ignored_as_under_nohup_stays_ignored)
{
    signal_to_raise = SIGHUP;
    signal(SIGHUP, SIG_IGN);
    ck_assert(output_write("c.csv", write_and_raise, &seven));
    assert_only_file_holds("7\n");
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_test(tests, a_check_changes_nothing);
    tcase_add_test(tests, a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode);
    tcase_add_test(tests, a_file_of_many_pieces_is_whole_when_new_and_when_replaced);
    tcase_add_test(tests, a_symbolic_link_is_followed);
    tcase_add_test(tests, what_cannot_be_replaced_fails_the_check);
    tcase_add_loop_test(tests, a_failed_write_leaves_the_earlier_file, 0, 3);
    tcase_add_loop_test(tests, a_signal_while_writing_leaves_the_earlier_file, 0, COUNT(signals));
    tcase_add_test(tests, a_signal_ignored_as_under_nohup_stays_ignored);
}
