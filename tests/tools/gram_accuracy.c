/*
 * `starata gram` on public matrices keeps e = max |Ĉᵢⱼ − Cᵢⱼ| / (u·‖aᵢ‖·‖aⱼ‖) within its promise.
 * The files are parsed here again, so that a fault in the command's readers cannot cancel out.
 */
#include "tests/tools/formats/fixture.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PROMISED_ERROR = 512, EXIT_SKIPPED = 77 };

static const struct sample {
    const char *name;
    size_t k, n;
} samples[] = {
    {"uci/wdbc.csv", 569, 30},
    {"uci/digits.csv", 1797, 64},
    {"mtx/illc1033.mtx", 1033, 320},
};

static char data_folder[PATH_MAX];

static double next_number(FILE *file)
{
    char word[64];
    ck_assert_int_eq(fscanf(file, " %63[^, \n],", word), 1);
    return strtod(word, NULL);
}

static void scan_coordinates(FILE *file, size_t rows, size_t cols, double *a)
{
    int first;
    while ((first = getc(file)) == '%')
        ck_assert_int_eq(fscanf(file, "%*[^\n]") != EOF && getc(file) == '\n', 1);
    ungetc(first, file);
    ck_assert_uint_eq((size_t)next_number(file), rows);
    ck_assert_uint_eq((size_t)next_number(file), cols);
    for (size_t left = (size_t)next_number(file); left > 0; left--) {
        const size_t row = (size_t)next_number(file) - 1, col = (size_t)next_number(file) - 1;
        a[row * cols + col] += next_number(file);
    }
}

/* Reads CSV, or a general matrix by coordinates, into rows. */
static double *load(const char *path, size_t rows, size_t cols)
{
    FILE *file = fopen(path, "r");
    double *a = calloc(rows * cols, sizeof *a);
    ck_assert_msg(file && a, "cannot read %s", path);
    if (strcmp(strrchr(path, '.'), ".mtx") == 0)
        scan_coordinates(file, rows, cols, a);
    else
        for (size_t i = 0; i < rows * cols; i++)
            a[i] = next_number(file);
    ck_assert_int_eq(fscanf(file, " %*c"), EOF);
    fclose(file);
    return a;
}

static long double dot(const double *a, size_t k, size_t n, size_t i, size_t j)
{
    long double sum = 0;
    for (size_t row = 0; row < k; row++)
        sum += (long double)a[row * n + i] * a[row * n + j];
    return sum;
}

/* Infinite if C has a NaN, is not symmetric, or is not exactly zero where a column of A is. */
static double error_of(const double *a, size_t k, size_t n, const double *c)
{
    long double worst = 0;
    for (size_t i = 0; i < n; i++) {
        const long double unit = 0x1p-53L * sqrtl(dot(a, k, n, i, i));
        for (size_t j = 0; j <= i; j++) {
            const long double miss = fabsl(c[i * n + j] - dot(a, k, n, i, j));
            if (isnan(miss) || c[i * n + j] != c[j * n + i])
                return INFINITY;
            if (miss > 0)
                worst = fmaxl(worst, miss / (unit * sqrtl(dot(a, k, n, j, j))));
        }
    }
    return (double)worst;
}

START_TEST(the_measure_counts_roundoffs_and_fails_on_nan_and_on_noise_in_a_zero_column)
{
    const double a[] = {2, 0};
    ck_assert(error_of(a, 1, 2, (double[]){4, 0, 0, 0}) == 0);
    ck_assert(error_of(a, 1, 2, (double[]){4 + 0x1p-41, 0, 0, 0}) == 1024);
    ck_assert(error_of(a, 1, 2, (double[]){NAN, 0, 0, 0}) > PROMISED_ERROR);
    ck_assert(error_of(a, 1, 2, (double[]){4, NAN, 0, 0}) > PROMISED_ERROR);
    ck_assert(error_of(a, 1, 2, (double[]){4, 1e-300, 1e-300, 0}) > PROMISED_ERROR);
}
END_TEST

/* Leaves the command's standard error in the file "log". */
static void assert_accurate(const struct sample *s, const char *settings)
{
    char path[2 * PATH_MAX], command[256];
    snprintf(path, sizeof path, "%s/%s", data_folder, s->name);
    setenv("INPUT", path, 1);
    snprintf(command, sizeof command, "%s \"$STARATA\" gram \"$INPUT\" >c.csv 2>log", settings);
    ck_assert_msg(system(command) == 0, "%s", contents_of("log"));

    double *a = load(path, s->k, s->n), *c = load("c.csv", s->n, s->n);
    const double e = error_of(a, s->k, s->n, c);
    printf("e = %.3g for %s %s\n", e, s->name, settings);
    fflush(stdout);
    ck_assert_double_le(e, PROMISED_ERROR);
    free(a);
    free(c);
}

START_TEST(the_default_settings_are_accurate)
{
    assert_accurate(&samples[_i], "");
}
END_TEST

START_TEST(strassen_steps_on_small_tiles_are_accurate)
{
    assert_accurate(&samples[_i],
                    "STARATA_METHOD=fast STARATA_TILE=16 STARATA_CUTOFF=4 STARATA_VERBOSE=1");
    const char *log = contents_of("log"), *count = strstr(log, " strassen=");
    ck_assert_msg(strstr(log, "starata: dsyrk ") && count &&
                      strtol(count + strlen(" strassen="), NULL, 10) > 0,
                  "no Strassen task ran: %s", log);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *folder = getenv("STARATA_TEST_DATA");
    if (!folder || !realpath(folder, data_folder)) {
        puts("Skipped: STARATA_TEST_DATA does not name the folder of public matrices.");
        exit(EXIT_SKIPPED);
    }
    use_scratch_folder(tests);
    tcase_add_test(tests,
                   the_measure_counts_roundoffs_and_fails_on_nan_and_on_noise_in_a_zero_column);
    tcase_add_loop_test(tests, the_default_settings_are_accurate, 0, COUNT(samples));
    tcase_add_loop_test(tests, strassen_steps_on_small_tiles_are_accurate, 0, COUNT(samples));
}
