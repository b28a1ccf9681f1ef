/*
 * The calling thread and a task for each further worker take a pass's shares in turn. The tasks
 * have no handles, and so cost a few microseconds.
 */
#include "runtime/driver/pass.h"

#include "runtime/base/clock.h"
#include "runtime/base/guard.h"
#include "runtime/control/instance.h"
#include "runtime/control/worker_count.h"
#include "runtime/tasks/sequence.h"

#include <errno.h>
#include <math.h>
#include <stdatomic.h>

/* Bytes that pay for a task, and for waking the workers. And those that pay for starting StarPU, or
 * for waiting until the program's own workers are free. */
static const double least_for_tasks = 256 << 10, least_for_waking = 8 << 20,
                    least_for_a_start = 512 << 20;

/*
 * A short pass loses by its tasks where the workers are asleep, or their cores are busy. Once the
 * losses exceed the recent gains by so many seconds, short passes run alone for many times as long.
 */
static const double most_loss = 300e-6, most_gain = 5e-3, rest_for_loss = 32;

/* Threads may lose each other's updates, which does no harm. */
static _Atomic double bytes_alone, gain, rests_until;

struct attempt {
    const struct pass *pass;
    const struct settings *settings;
    _Atomic int64_t next; /* share */
};

/* Returns how many it took. */
static int64_t take_shares(struct attempt *attempt, const struct scratch *scratch)
{
    const struct pass *pass = attempt->pass;
    int64_t taken = 0;
    for (int64_t index; (index = attempt->next++) < pass->shares; taken++)
        pass->share(pass->state, index, scratch);
    return taken;
}

static void take_on_worker(void *attempt, const struct scratch *scratch)
{
    take_shares(attempt, scratch);
}

static bool pays_for_a_start(double bytes)
{
    const double all = bytes_alone + bytes;
    bytes_alone = all < least_for_a_start ? all : 0;
    return all >= least_for_a_start;
}

static bool suits_tasks(const struct pass *pass)
{
    if (pass->shares < 2 || pass->bytes < least_for_tasks || !instance_is_usable())
        return false;
    if (!starpu_is_initialized())
        return pays_for_a_start(pass->bytes);
    if (instance_is_the_programs())
        return pass->bytes >= least_for_a_start;
    return pass->bytes >= least_for_waking || clock_seconds() >= rests_until;
}

static void count_gain(double seconds)
{
    const double total = fmin(gain + seconds, most_gain);
    gain = total < -most_loss ? 0 : total;
    if (total < -most_loss)
        rests_until = clock_seconds() - rest_for_loss * total;
}

static void share_with(struct attempt *attempt, struct worker_set *workers)
{
    const struct pass *pass = attempt->pass;
    const double start = clock_seconds();
    const struct pass_task task = {pass->name, take_on_worker, attempt,
                                   pass->bytes / (workers->count + 1)};
    struct sequence sequence;
    sequence_begin(&sequence, workers, attempt->settings, true);
    for (int i = 0; i < workers->count && !sequence.error; i++) {
        const struct task_options options =
            sequence_next(&sequence, PRIORITY_PRODUCT, task_tag(0, i, 0, 0));
        sequence_count(&sequence, insert_pass(&task, &options));
    }
    sequence_wake(&sequence);

    const double first = clock_seconds();
    const int64_t taken = take_shares(attempt, pass->scratch);
    const double alone = (clock_seconds() - first) * (double)pass->shares / (double)max64(taken, 1);
    sequence_poll(&sequence);
    sequence_wait(&sequence);
    count_gain(alone - (clock_seconds() - start));
}

static void attempt_tasks(void *state)
{
    struct attempt *attempt = state;
    struct worker_set workers;
    const struct settings *settings = attempt->settings;
    /* A call for one worker must not start StarPU, or restart it with one. */
    if ((instance_is_ours() ? likely_workers(settings) : instance_workers(settings)) < 2 ||
        instance_acquire(settings, &workers) != OK)
        return;
    instance_narrow(&workers, min64(workers.count, attempt->pass->shares) - 1);
    if (workers.count > 0)
        share_with(attempt, &workers);
    instance_release(&workers);
}

void pass_run(const struct pass *pass, const struct settings *settings)
{
    struct attempt attempt = {pass, settings, 0};
    if (suits_tasks(pass))
        guard_run(attempt_tasks, &attempt);
    take_shares(&attempt, pass->scratch);
}
