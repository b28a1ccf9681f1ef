/* `starata gram`: reads A from a file, and writes all of AᵀA. */
#include "tools/command.h"
#include "tools/formats/formats.h"
#include "tools/formats/output.h"
#include "tools/options.h"

#include <starata.h>

#include <stdlib.h>
#include <sys/stat.h>

/* A block and its mirror image stay in the first-level cache together. */
enum { MIRROR_BLOCK = 32 };

static int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static void copy_entry(struct matrix *c, int64_t to, int64_t from)
{
    if (c->single)
        ((float *)c->data)[to] = ((float *)c->data)[from];
    else
        ((double *)c->data)[to] = ((double *)c->data)[from];
}

/* Copies the upper triangle of a row-major matrix to the lower. */
static void mirror(struct matrix *c)
{
    const int64_t n = c->cols;
    for (int64_t top = 0; top < n; top += MIRROR_BLOCK)
        for (int64_t left = 0; left <= top; left += MIRROR_BLOCK)
            for (int64_t i = top; i < smaller(top + MIRROR_BLOCK, n); i++)
                for (int64_t j = left; j < smaller(left + MIRROR_BLOCK, i); j++)
                    copy_entry(c, i * n + j, j * n + i);
}

/* C is row-major whatever A is: its upper triangle is then the column-major lower one. */
static bool multiply(starata_context *ctx, const struct matrix *a, struct matrix *c)
{
    const starata_layout layout = a->by_columns ? STARATA_COL_MAJOR : STARATA_ROW_MAJOR;
    const starata_uplo uplo = a->by_columns ? STARATA_LOWER : STARATA_UPPER;
    const int64_t n = a->cols, k = a->rows;
    const int64_t lda = a->by_columns && k > 0 ? k : n;
    const int status =
        a->single
            ? starata_ssyrk(ctx, layout, uplo, STARATA_TRANS, n, k, 1, a->data, lda, 0, c->data, n)
            : starata_dsyrk(ctx, layout, uplo, STARATA_TRANS, n, k, 1, a->data, lda, 0, c->data, n);
    if (status != STARATA_OK) {
        complain("%s", starata_last_error());
        return false;
    }
    mirror(c);
    return true;
}

/* The caller frees c->data, also after a failure. */
static bool compute(starata_context *ctx, const char *in, struct matrix *c)
{
    struct matrix a;
    if (!read_matrix(in, &a))
        return false;
    *c = (struct matrix){.rows = a.cols, .cols = a.cols, .single = a.single};
    const bool ok = matrix_allocate(c, matrix_size(&a), in, "the result") && multiply(ctx, &a, c);
    free(a.data);
    /* Writing can take long. It needs neither the workers nor their memory. */
    starata_shutdown();
    return ok;
}

static bool spares_input(const char *in, const char *out)
{
    struct stat a, b;
    if (stat(in, &a) != 0 || stat(out, &b) != 0 || a.st_dev != b.st_dev || a.st_ino != b.st_ino)
        return true;
    complain("the output %s is the input; name another file", out);
    return false;
}

/* With no `out`, the result goes to standard output, which main checks. */
static int gram(starata_context *ctx, const char *in, const char *out)
{
    const struct format *format = out ? format_of(out) : NULL;
    if (out && (!format || !spares_input(in, out)))
        return EXIT_USAGE;
    if (out && !output_check(out))
        return EXIT_FAILED;

    struct matrix c = {0};
    bool ok = compute(ctx, in, &c);
    if (ok && out)
        ok = output_write(out, format->write, &c);
    else if (ok)
        write_csv(stdout, &c);
    free(c.data);
    return ok ? EXIT_DONE : EXIT_FAILED;
}

int command_gram(int argc, char **argv)
{
    const char *in = NULL, *out = NULL;
    const struct flag flags[] = {
        {"output", "OUT", "a .npy, .mtx or .csv file for the result", 'o', .text = &out},
        {0},
    };
    const struct syntax syntax = {
        .usage = "gram IN [-o OUT]",
        .about = "Computes AᵀA for the matrix A in IN, which is a .npy, .mtx or .csv file. A .csv\n"
                 "file holds only numbers, with commas between them. The full symmetric result\n"
                 "goes to OUT in the format of its extension, or to standard output as CSV.\n"
                 "float32 input gives a float32 result; all other input gives float64.\n",
        .examples = "  starata gram data.csv\n"
                    "  starata gram data.npy -o gram.npy\n"
                    "  starata gram sparse.mtx -o gram.csv --method classical --verbose\n",
        .flags = flags,
        .operand = &in,
    };

    int code = EXIT_DONE;
    starata_context *ctx = read_options(&syntax, argc, argv, &code);
    if (ctx)
        code = gram(ctx, in, out);
    starata_context_destroy(ctx);
    return code;
}
