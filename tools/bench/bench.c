/* `starata bench`: reads what to time, and goes through the shapes. */
#include "tools/bench/peak.h"
#include "tools/bench/report.h"
#include "tools/command.h"
#include "tools/options.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_EDGE = 8192, DEFAULT_RUNS = 5, MAX_SHAPES = 256, ERROR_BOUND = 512 };

struct shape {
    int64_t rows, cols;
};

struct request {
    struct form form;
    int64_t rows, cols, runs;
    const char *sizes, *peers;
    bool json;
};

/* Reads a positive number and moves past it; 0 if there is none. */
static int64_t read_edge(const char **text)
{
    char *end = NULL;
    if (!isdigit((unsigned char)**text))
        return 0;
    const int64_t edge = strtoll(*text, &end, 10);
    *text = end;
    return edge;
}

/* Returns the number of shapes, or 0 after a message. */
static int read_shapes(const struct request *r, struct shape shapes[MAX_SHAPES])
{
    if (!r->sizes) {
        const int64_t given = r->rows ? r->rows : r->cols ? r->cols : DEFAULT_EDGE;
        shapes[0] = (struct shape){given, r->cols ? r->cols : given};
        return 1;
    }
    if (r->rows || r->cols) {
        complain("--size cannot be given with --rows or --cols");
        return 0;
    }
    const char *text = r->sizes;
    for (int count = 0; count < MAX_SHAPES; text++) {
        struct shape *shape = &shapes[count++];
        shape->rows = shape->cols = read_edge(&text);
        if (*text == 'x') {
            text++;
            shape->cols = read_edge(&text);
        }
        if (!shape->rows || !shape->cols || (*text && *text != ','))
            break;
        if (!*text)
            return count;
    }
    complain("--size is '%s'; it must be up to %d shapes such as 4096,60000x5000", r->sizes,
             MAX_SHAPES);
    return 0;
}

static bool load_peers(struct field *field, const char *paths, const starata_info *info)
{
    bool loaded = peer_load(&field->peer[field->peers++], NULL, info);
    while (loaded && paths && *paths) {
        const size_t length = strcspn(paths, ":");
        char *path = length && field->peers < MAX_PEERS ? strndup(paths, length) : NULL;
        if (!path)
            complain("--peers must be up to %d paths with a colon between them", MAX_PEERS - 1);
        loaded = path && peer_load(&field->peer[field->peers++], path, info);
        paths += length + (paths[length] == ':');
        free(path);
    }
    return loaded;
}

/* A peer promises no bound, but one that leaves a NaN has not done the work. */
static bool is_right(const struct field *field, const struct scores *scores)
{
    for (int p = 0; p < field->peers; p++) {
        if (isinf(scores->peer[p].error)) {
            complain("%s has an infinite error e", field->peer[p].name);
            return false;
        }
    }
    if (scores->ours.error > ERROR_BOUND)
        complain("our error e is %g, above the bound of %d", scores->ours.error, ERROR_BOUND);
    return scores->ours.error <= ERROR_BOUND;
}

static int bench_shape(const struct report *report, struct shape shape)
{
    struct job job;
    struct scores scores;
    if (!job_make(&job, report->form, shape.rows, shape.cols))
        return EXIT_FAILED;
    int code = library_result(race(report->field, &job, &scores));
    if (code == EXIT_DONE)
        report_scores(report, &job, &scores);
    if (code == EXIT_DONE && !is_right(report->field, &scores))
        code = EXIT_FAILED;
    job_free(&job);
    return code;
}

static int bench(starata_context *ctx, const struct request *r)
{
    struct shape shapes[MAX_SHAPES];
    const int count = read_shapes(r, shapes);
    if (r->runs > MAX_RUNS)
        complain("--runs must be at most %d", MAX_RUNS);
    if (count == 0 || r->runs > MAX_RUNS)
        return EXIT_USAGE;
    for (int i = 0; i < count; i++)
        if (!job_fits(r->form, shapes[i].rows, shapes[i].cols))
            return EXIT_FAILED;

    starata_info *info = NULL;
    struct field field = {ctx, .runs = (int)r->runs};
    int code = library_result(starata_info_create(ctx, &info));
    if (code == EXIT_DONE && !load_peers(&field, r->peers, info))
        code = EXIT_FAILED;
    if (code == EXIT_DONE) {
        const int busy_cores = info->workers < info->cores ? info->workers : info->cores;
        const struct report report = {info, &field, r->form, fma_peak(busy_cores, r->form.single),
                                      r->json};
        report_start(&report);
        for (int i = 0; i < count && code == EXIT_DONE; i++)
            code = bench_shape(&report, shapes[i]);
    }
    starata_info_destroy(info);
    return code;
}

int command_bench(int argc, char **argv)
{
    struct request r = {.runs = DEFAULT_RUNS};
    int precision = 0;
    const struct flag flags[] = {
        {"rows", "K", "rows of A (8192, or as --cols)", .count = &r.rows, .least = 1},
        {"cols", "N", "columns of A (8192, or as --rows)", .count = &r.cols, .least = 1},
        {"size", "N,KxN,...", "shapes to sweep, in place of those two", .text = &r.sizes},
        {"runs", "R", "rounds to take the median of (5)", .count = &r.runs, .least = 1},
        {"precision", "double|single", "of all the matrices", .choice = &precision},
        {"gemm", NULL, "time AᵀB against gemm", .on = &r.form.gemm},
        {"aat", NULL, "store A as N×K and time AAᵀ", .on = &r.form.aat},
        {"row-major", NULL, "store matrices by rows", .on = &r.form.row_major},
        {"upper", NULL, "compute the upper triangle", .on = &r.form.upper},
        {"unaligned", NULL, "start arrays off a cache line", .on = &r.form.unaligned},
        {"positive", NULL, "entries in (0, 1), not (−1, 1)", .on = &r.form.positive},
        {"peers", "PATH:...", "further CBLAS libraries to time", .text = &r.peers},
        {"json", NULL, "print a JSON object for each shape", .on = &r.json},
        {0},
    };
    const struct syntax syntax = {
        "bench [--rows K] [--cols N] [OPTIONS]",
        "Times StarAtA and OpenBLAS in turns on a random matrix, with as many threads each, and\n"
        "checks the results. A ratio above 1 means that StarAtA is faster. GFLOP/s counts the\n"
        "classical method's operations.\n",
        "  starata bench\n"
        "  starata bench --rows 60000 --cols 5000 --workers 1\n"
        "  starata bench --size 1024,4096,1000000x100 --peers libmkl_rt.so.2 --json\n"
        "  starata bench --kernel avx512          # no pairing\n"
        "  starata bench --cutoff 1000000         # no Strassen step\n",
        .flags = flags,
    };
    int code = EXIT_DONE;
    starata_context *ctx = read_options(&syntax, argc, argv, &code);
    if (!ctx)
        return code;
    r.form.single = precision == 1;
    code = bench(ctx, &r);
    starata_context_destroy(ctx);
    return code;
}
