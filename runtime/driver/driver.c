/*
 * Takes a problem from its checked arguments to its tasks. Ranks agree on the arguments, and then
 * that they all have their memory, before anything travels. In one process each consensus is just
 * the status at hand, and the list of messages is empty.
 */
#include "runtime/driver/driver.h"

#include "runtime/base/guard.h"
#include "runtime/base/print.h"
#include "runtime/control/instance.h"
#include "runtime/distributed/cluster.h"
#include "runtime/driver/no_plan.h"
#include "runtime/driver/report.h"
#include "runtime/driver/route.h"
#include "runtime/driver/terms.h"
#include "runtime/tasks/request.h"
#include "runtime/tasks/submit.h"

#include <errno.h>
#include <fenv.h>

/* A call that may become tasks. */
struct attempt {
    const struct problem *problem;
    const struct settings *settings;
    struct report *report;
    struct job **request;
    enum status status;
    struct route route;
};

/* The root makes the call as one process would, and prints the only verbose line. */
static enum status run_on_root(const struct problem *p, const struct settings *settings,
                               struct report *report)
{
    struct problem local = *p;
    local.comm = NULL;
    report->wanted = false;
    return consensus(p->comm, p->comm->rank == p->root ? driver_run(&local, settings, NULL) : OK,
                     NULL);
}

static void submit(struct call *call, bool waits)
{
    struct job *job = call->job;
    job->detaches = !waits;
    sequence_begin(&job->sequence, &job->workers, &job->settings, waits);
    messages_submit_operands(&call->messages);
    submit_job(job);
    messages_submit_sums(&call->messages, call->problem->cyclic);
}

/* Ranks must reach the same plan, however each of them rounds. */
static enum status plan_to_nearest(struct call *call, int rank)
{
    const int rounding = fegetround();
    fesetround(FE_TONEAREST);
    const enum status status = call_plan(call, rank);
    fesetround(rounding);
    return status;
}

static void warn_of_no_starpu(void)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&warned))
        print_line("starata: %s. Running without tasks\n", last_message());
}

static enum status run_opened(struct call *call, struct attempt *attempt)
{
    const struct problem *p = call->problem;
    const struct comm *comm = p->comm;
    const bool waits = !p->tiled || p->cyclic || (comm && !comm->attached);
    struct job *job = call->job;

    enum status status = has_products(p) ? plan_to_nearest(call, comm ? comm->rank : 0) : OK;
    if (status == OK)
        attempt->route = route(p, &job->settings, job, false);
    if (status == OK && attempt->route.path == PATH_TASKS)
        status = call_prepare(call);
    if (status == NO_RUNTIME && !starpu_is_initialized()) {
        attempt->route = route(p, &job->settings, job, true);
        if (attempt->route.path != PATH_TASKS)
            warn_of_no_starpu();
    }
    if (attempt->route.path != PATH_TASKS)
        return OK;
    status = consensus(comm, status, NULL);
    if (status != OK)
        return status;

    submit(call, waits);
    /* A task that one rank's StarPU refused has spoiled the others' results too. */
    if (waits)
        status = consensus(comm, sequence_wait(&job->sequence), NULL);
    report_call(attempt->report, call, waits);
    if (!waits) {
        if (comm)
            matrix_outdate_copies(p->matrix[ROLE_C]);
        call->job = NULL;
        status = request_detach(job, attempt->request);
    }
    if (status != OK)
        note_spoiled_c();
    return status;
}

static void attempt_tasks(void *state)
{
    struct attempt *attempt = state;
    const struct problem *p = attempt->problem;
    struct settings settings = *attempt->settings;
    const struct comm *comm = p->comm;
    struct call call;
    struct rank_table ranks = {0};
    settings.share = comm ? comm->share : settings.share;
    enum status status =
        call_open(&call, p, &settings, instance_workers(&settings), comm ? comm->size : 1);
    if (status == OK && comm && !instance_is_usable())
        status = FAIL(NO_RUNTIME, "a call across ranks cannot be made inside a task or after fork");
    if (status == OK && comm)
        status = rank_table_make(&ranks, comm);
    if (comm)
        status = terms_agree(&call, &settings, status);

    if (status == OK && comm && attempt->route.path == PATH_ROOT) {
        status = run_on_root(p, &settings, attempt->report);
    } else if (status == OK) {
        if (comm && has_products(p))
            call.cluster = rank_table_gather(&ranks, comm, call.job, call.job->input.executors);
        call.messages.addresses = ranks.addresses;
        status = run_opened(&call, attempt);
    }
    call_close(&call);
    rank_table_free(&ranks);
    attempt->status = status;
}

static bool opens_a_call(enum path path)
{
    return path == PATH_ROOT || path == PATH_TASKS;
}

enum status driver_run(const struct problem *p, const struct settings *settings,
                       struct job **request)
{
    const int error = errno;
    struct report report;
    report_begin(&report, settings);
    /* This comes first, so that a small call allocates nothing and takes no lock. */
    struct attempt attempt = {p, settings, &report, request, OK, route(p, settings, NULL, false)};
    if (opens_a_call(attempt.route.path) && !guard_run(attempt_tasks, &attempt))
        attempt.status = consensus(p->comm, NO_MEMORY, NULL);
    const enum status status = opens_a_call(attempt.route.path)
                                   ? attempt.status
                                   : run_with_no_plan(p, settings, attempt.route, &report);
    if (status == OK && report.wanted)
        report_print(&report, p);
    errno = error;
    return status;
}

void driver_give_back(struct workspace *workspace)
{
    if (!workspace->data)
        return;
    workspace_give_back(workspace);
    (instance_is_ours() ? workspace_watch : workspace_release)();
}
