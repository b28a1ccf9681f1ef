/* A thread redraws the line each second, since one block may take many. */
#include "tools/gram/progress.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t stopped = PTHREAD_COND_INITIALIZER;
static pthread_t thread;
static struct {
    bool running;
    double start, share;
    double pace; /* the seconds that all would take, going by the last report */
    int64_t rows;
} state;

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void format_time(char text[32], double time)
{
    const long s = time > 0 ? (long)(time + 0.5) : 0;
    if (s < 3600)
        snprintf(text, 32, "%ld:%02ld", s / 60, s % 60);
    else
        snprintf(text, 32, "%ld:%02ld:%02ld", s / 3600, s / 60 % 60, s % 60);
}

/* The cursor returns to the line's start, so that a message is written over it. */
static int draw(int old_width)
{
    const double elapsed = seconds() - state.start;
    char time[32], line[96];
    format_time(time, state.share > 0 ? state.pace - elapsed : elapsed);
    const int width =
        state.share > 0
            ? snprintf(line, sizeof line, "starata: %d%%, %s left", (int)(100 * state.share), time)
        : state.rows > 0
            ? snprintf(line, sizeof line, "starata: %" PRId64 " rows in %s", state.rows, time)
            : snprintf(line, sizeof line, "starata: %s so far", time);
    fprintf(stderr, "%-*s\r", old_width, line);
    return width;
}

static void *tick(void *unused)
{
    int width = 0;
    pthread_mutex_lock(&lock);
    while (state.running) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec++;
        /* A job in the background leaves the terminal to others. */
        if (pthread_cond_timedwait(&stopped, &lock, &next) != 0 &&
            (tcgetpgrp(STDERR_FILENO) < 0 || tcgetpgrp(STDERR_FILENO) == getpgrp()))
            width = draw(width);
    }
    pthread_mutex_unlock(&lock);
    if (width > 0)
        fprintf(stderr, "%*s\r", width, "");
    return unused;
}

void progress_start(void)
{
    pthread_mutex_lock(&lock);
    state.start = seconds();
    state.running = isatty(STDERR_FILENO) && pthread_create(&thread, NULL, tick, NULL) == 0;
    pthread_mutex_unlock(&lock);
}

void progress_report(double share, int64_t rows)
{
    pthread_mutex_lock(&lock);
    state.share = share < 1 ? share : 1;
    state.pace = share > 0 ? (seconds() - state.start) / state.share : 0;
    state.rows = rows;
    pthread_mutex_unlock(&lock);
}

void progress_stop(void)
{
    pthread_mutex_lock(&lock);
    const bool running = state.running;
    state.running = false;
    pthread_cond_signal(&stopped);
    pthread_mutex_unlock(&lock);
    if (running)
        pthread_join(thread, NULL);
}
