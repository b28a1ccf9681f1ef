/* Gathers a verbose line's fields, and prints it whole. */
#include "runtime/report.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

double report_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void report_add(struct report *report, const char *format, ...)
{
    if (!report->wanted)
        return;
    const size_t used = strlen(report->details);
    va_list args;
    va_start(args, format);
    vsnprintf(report->details + used, sizeof report->details - used, format, args);
    va_end(args);
}

void report_job(struct report *report, const struct job *job, bool finished)
{
    const struct plan *plan = &job->route.plan;
    if (!job->route.path)
        return;
    report->path = job->route.path;
    report_add(report, " kernel=%s workers=%d", job->route.kernel->name, plan->tree.owners);
    if (finished)
        report_add(report, " busy=%d", profile_busy(&job->flight.profile));
    report_add(report, " tile=%" PRId64 "x%" PRId64 " levels=%d tasks=%" PRId64 " strassen=%.0f",
               plan->grain.tile[AXIS_K], plan->grain.tile[AXIS_N], plan_tally(plan).levels,
               job->flight.submitted, plan_tally(plan).strassen_tasks);
    if (finished && job->settings.of[SETTING_VERBOSE] == VERBOSE_PROFILE)
        profile_print(&job->flight.profile, &job->crew);
}

void report_print(const struct report *report, const char *name, const int64_t size[AXES],
                  bool symmetric)
{
    if (!report->wanted)
        return;
    char m[32] = "";
    if (!symmetric)
        snprintf(m, sizeof m, " m=%" PRId64, size[AXIS_M]);
    fprintf(stderr, "starata: %s%s n=%" PRId64 " k=%" PRId64 " path=%s%s time=%.6fs\n", name, m,
            size[AXIS_N], size[AXIS_K], report->path, report->details,
            report_clock() - report->start);
}
