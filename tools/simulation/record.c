/* For real runs: prints each task's seconds and counts. The linker puts it in front of our code. */
#include "tools/simulation/cost.h"

#include "codelets/task.h"

#include <stdio.h>
#include <time.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these names
__typeof__(last_task_timing) __real_last_task_timing, __wrap_last_task_timing;
__typeof__(task_insert) __real_task_insert, __wrap_task_insert;

static void record(double seconds, const double counts[COUNTS])
{
    flockfile(stdout);
    printf("task %g", seconds);
    for (int i = 0; i < COUNTS; i++)
        printf(" %.0f", counts[i]);
    putchar('\n');
    funlockfile(stdout);
}

struct task_timing __wrap_last_task_timing(void)
{
    const struct task_timing timing = __real_last_task_timing();
    double counts[COUNTS];
    cost_counts(starpu_task_get_current(), counts);
    record(timing.seconds, counts);
    return timing;
}

static double thread_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int __wrap_task_insert(struct task *task, const struct task_options *options)
{
    const double start = thread_seconds();
    const int error = __real_task_insert(task, options);
    record(thread_seconds() - start, (const double[COUNTS]){[SUBMITTED_TASKS] = 1});
    return error;
}
// NOLINTEND(bugprone-reserved-identifier)
