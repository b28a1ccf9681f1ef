/* Gathers a verbose line's fields, and prints it whole. */
#include "runtime/driver/report.h"

#include "runtime/base/print.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 3))) static void report_add(struct report *report,
                                                             const char *format, ...)
{
    const size_t used = strlen(report->details);
    va_list args;
    va_start(args, format);
    vsnprintf(report->details + used, sizeof report->details - used, format, args);
    va_end(args);
}

/* By the plan between ranks, so that the shares add up to 1 whatever levels each rank takes. */
static double share_of(const struct rank_plan *ranks, int rank)
{
    const struct tree *tree = &ranks->plan.tree;
    double own = 0;
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++)
        if (node->leaf && ranks->rank_of[node->first_executor] == rank)
            own += node->cost.multiplications;
    return own / plan_cost(&ranks->plan).multiplications;
}

void report_call(struct report *report, const struct call *call, bool finished)
{
    const struct job *job = call->job;
    const struct plan *plan = &job->plan;
    const struct comm *comm = call->problem->comm;
    if (!report->wanted || !has_products(call->problem))
        return;
    report->path = job_method(job, plan);
    report->kernel = kernel_name(job_mixes_columns(job) ? job->kernel : job->kernel->plain,
                                 call->problem->types);
    report_add(report, " workers=%d", plan->tree.executors);
    if (finished)
        report_add(report, " busy=%d", profile_busy(&job->sequence.profile));
    report_add(report, " tile=%" PRId64 "x%" PRId64 " levels=%d tasks=%" PRId64 " strassen=%.0f",
               plan->tiling.stored[AXIS_K], plan->tiling.stored[AXIS_N], plan_cost(plan).levels,
               job->sequence.submitted, plan_cost(plan).strassen_tasks);
    report_add(report, " outer=%d workspace=%" PRId64, plan_outer_levels(plan), plan->workspace);
    if (finished && profile_fallback(&job->sequence.profile))
        report_add(report, " fallback=%s", profile_fallback(&job->sequence.profile));
    if (comm)
        report_add(report,
                   " rank=%d ranks=%d share=%.4f sent=%" PRId64 " received=%" PRId64 " scheme=%s",
                   comm->rank, comm->size, share_of(&call->ranks, comm->rank), call->messages.sent,
                   call->messages.received, scheme_name(call->ranks.scheme));
    if (finished && job->settings.of[SETTING_VERBOSE] == VERBOSE_PROFILE)
        profile_print(&job->sequence.profile, &job->workers);
}

void report_print(const struct report *report, const struct problem *p)
{
    char m[32] = "";
    if (!p->triangle || p->is_of_gemm)
        snprintf(m, sizeof m, " m=%" PRId64, p->size[AXIS_M]);
    print_line("starata: %s%s n=%" PRId64 " k=%" PRId64 " path=%s%s%s%s%s time=%.6fs\n", p->name, m,
               p->size[AXIS_N], p->size[AXIS_K], report->path, report->kernel ? " kernel=" : "",
               report->kernel ? report->kernel : "", report->details,
               p->is_of_gemm ? " symmetric=1" : "", clock_seconds() - report->start);
}
