/* Prints scores as a table or as JSON. */
#include "tools/bench/report.h"

#include "tools/command.h"
#include "tools/json.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char *routine(struct form form)
{
    if (form.gemm)
        return form.single ? "sgemm" : "dgemm";
    return form.single ? "ssyrk" : "dsyrk";
}

static void warn(const struct report *report)
{
    const struct field *field = report->field;
    for (const struct peer *peer = field->peer; peer < field->peer + field->peers; peer++) {
        if (peer->weak)
            complain("warning: %s runs its %s kernel, weaker than this CPU allows, so the ratio "
                     "flatters StarAtA%s",
                     peer->name, peer->kernel,
                     getenv("OPENBLAS_CORETYPE") ? "; unset OPENBLAS_CORETYPE" : "");
        if (peer->threads != report->info->workers)
            complain("warning: %s could not be set to %d threads", peer->name,
                     report->info->workers);
    }
    if (getenv("OPENBLAS_L2_SIZE"))
        complain("warning: OPENBLAS_L2_SIZE is set, which can slow OpenBLAS; unset it");
}

void report_start(const struct report *report)
{
    const struct field *field = report->field;
    const struct form form = report->form;
    warn(report);
    if (report->json)
        return;

    printf("CPU: %s\n", report->info->cpu);
    if (!isnan(report->fma_peak))
        printf("FMA peak: %.1f GFLOP/s\n", report->fma_peak);
    printf("StarAtA %s: kernel %s, threads %d\n", starata_version(), report->info->kernel,
           report->info->workers);
    for (const struct peer *peer = field->peer; peer < field->peer + field->peers; peer++)
        printf("%s: kernel %s, threads %d\n", peer->name, peer->kernel, peer->threads);
    printf("%s, %s-major, medians of %d interleaved runs\n\n", routine(form),
           form.row_major ? "row" : "column", field->runs);
    printf("%8s %7s  %-22s %10s %8s %7s  %s\n", "rows", "cols", "library", "seconds", "GFLOP/s",
           "error e", "ratio (range)");
    fflush(stdout);
}

static void print_line(const struct job *job, const char *name, const struct score *score)
{
    printf("%8d %7d  %-22s %10.4g %8.1f %7.1f", job->k, job->n, name, score->seconds, score->gflops,
           score->error);
    if (score->ratio > 0)
        printf("  %.3f (%.2f to %.2f)", score->ratio, score->least_ratio, score->most_ratio);
    putchar('\n');
}

static void json_score(const char *kernel, int threads, const struct score *score)
{
    json_text("kernel", kernel);
    json_integer("threads", threads);
    json_number("seconds", score->seconds);
    json_number("gflops", score->gflops);
    json_number("error", score->error);
}

static void print_json(const struct report *report, const struct job *job,
                       const struct scores *scores)
{
    const struct field *field = report->field;
    json_open(NULL, '{');
    json_text("cpu", report->info->cpu);
    json_number("fma_peak_gflops", report->fma_peak);
    json_text("routine", routine(job->form));
    json_integer("rows", job->k);
    json_integer("cols", job->n);
    json_integer("runs", field->runs);
    json_score(report->info->kernel, report->info->workers, &scores->ours);
    json_number("ratio", scores->peer[0].ratio);
    json_open("peers", '[');
    for (int p = 0; p < field->peers; p++) {
        json_open(NULL, '{');
        json_text("name", field->peer[p].name);
        json_score(field->peer[p].kernel, field->peer[p].threads, &scores->peer[p]);
        json_flag("weak_kernel", field->peer[p].weak);
        json_number("ratio", scores->peer[p].ratio);
        json_number("least_ratio", scores->peer[p].least_ratio);
        json_number("most_ratio", scores->peer[p].most_ratio);
        json_close('}');
    }
    json_close(']');
    json_close('}');
}

void report_scores(const struct report *report, const struct job *job, const struct scores *scores)
{
    if (report->json) {
        print_json(report, job, scores);
    } else {
        print_line(job, "StarAtA", &scores->ours);
        for (int p = 0; p < report->field->peers; p++)
            print_line(job, report->field->peer[p].name, &scores->peer[p]);
    }
    fflush(stdout);
}
