/* Reads the wall clock and the process's CPU clock. */
#include "tools/bench/timing.h"

#include <stdlib.h>
#include <time.h>

/* A sleep outlasts the kernel's tick, on which other threads' CPU time is booked. */
enum { SLEEP_NANOSECONDS = 20000000, MOST_SLEEPS = 50 };

static double seconds_of(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wall_seconds(void)
{
    return seconds_of(CLOCK_MONOTONIC);
}

static int ascending(const void *x, const void *y)
{
    return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}

double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void wait_until_idle(void)
{
    for (int i = 0; i < MOST_SLEEPS; i++) {
        const double before = seconds_of(CLOCK_PROCESS_CPUTIME_ID);
        nanosleep(&(struct timespec){0, SLEEP_NANOSECONDS}, NULL);
        if (seconds_of(CLOCK_PROCESS_CPUTIME_ID) - before < 0.1e-9 * SLEEP_NANOSECONDS)
            return;
    }
}
