/* Submits a pass's shares, which have no handles and so no order. */
#include "runtime/driver/pass.h"

#include "runtime/base/guard.h"
#include "runtime/control/caller_scratch.h"
#include "runtime/control/instance.h"
#include "runtime/tasks/sequence.h"

#include <errno.h>

/* Bytes that pay for waking the workers. And those that pay for starting StarPU, or for waiting
 * until the program's own workers are free. */
static const double least_for_tasks = 4 << 20, least_for_a_start = 512 << 20;

struct attempt {
    const struct pass *pass;
    const struct settings *settings;
    int64_t done; /* shares */
};

static bool suits_tasks(const struct pass *pass, const struct settings *settings)
{
    return pass->shares > 1 && pass->bytes >= least_for_tasks && instance_is_usable() &&
           (pass->bytes >= least_for_a_start || instance_is_ours()) &&
           instance_workers(settings) > 1;
}

static void attempt_tasks(void *state)
{
    struct attempt *attempt = state;
    const struct pass *pass = attempt->pass;
    struct worker_set workers;
    struct sequence sequence;
    if (instance_acquire(attempt->settings, &workers) != OK)
        return;
    sequence_begin(&sequence, &workers, attempt->settings, true);
    while (attempt->done < pass->shares && !sequence.error) {
        const struct pass_task task = {pass->name, pass->share, pass->state, attempt->done,
                                       pass->bytes / (double)pass->shares};
        const struct task_options options =
            sequence_next(&sequence, PRIORITY_PRODUCT, task_tag(0, task.index, 0, 0));
        sequence_count(&sequence, insert_pass(&task, &options));
        attempt->done += !sequence.error;
    }
    sequence_wait(&sequence);
    instance_release(&workers);
}

enum status pass_run(const struct pass *pass, const struct settings *settings)
{
    const int error = errno;
    struct scratch *scratch = pass->needs_scratch ? caller_scratch_take() : NULL;
    if (pass->needs_scratch && !scratch)
        return FAIL(NO_MEMORY, "no memory for a pass over the rows");
    struct attempt attempt = {pass, settings, 0};
    if (suits_tasks(pass, settings))
        guard_run(attempt_tasks, &attempt);
    for (int64_t index = attempt.done; index < pass->shares; index++)
        pass->share(pass->state, index, scratch ? scratch->memory : NULL);
    if (scratch)
        caller_scratch_give_back(scratch);
    errno = error;
    return OK;
}
