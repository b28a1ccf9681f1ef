/* A thread redraws the line each second, since one block may take many. */
#include "tools/formats/progress.h"

#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t stopped = PTHREAD_COND_INITIALIZER;
static pthread_t thread;
static struct {
    bool running;
    const char *stage;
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
    int width = snprintf(line, sizeof line, "starata: %s", state.stage);
    char *rest = line + width;
    const size_t room = sizeof line - (size_t)width;
    width += state.share > 0 ? snprintf(rest, room, "%d%%, %s left", (int)(100 * state.share), time)
             : state.rows > 0 ? snprintf(rest, room, "%" PRId64 " rows in %s", state.rows, time)
                              : snprintf(rest, room, "%s so far", time);
    fprintf(stderr, "%-*s\r", old_width, line);
    return width;
}

/* A job in the background leaves the terminal to others, and so does one that feeds a pager. */
static bool has_terminal(void)
{
    struct termios modes;
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return (foreground < 0 || foreground == getpgrp()) && tcgetattr(STDERR_FILENO, &modes) == 0 &&
           (modes.c_lflag & ICANON);
}

static void *tick(void *unused)
{
    int width = 0;
    pthread_mutex_lock(&lock);
    while (state.running) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec++;
        if (pthread_cond_timedwait(&stopped, &lock, &next) != 0 && has_terminal())
            width = draw(width);
    }
    pthread_mutex_unlock(&lock);
    if (width > 0)
        fprintf(stderr, "%*s\r", width, "");
    return unused;
}

void progress_start(const char *stage)
{
    pthread_mutex_lock(&lock);
    state.stage = stage;
    state.start = seconds();
    state.share = 0;
    state.rows = 0;
    /* The thread takes no signal, so that the writer of a file can hold one back. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    state.running = isatty(STDERR_FILENO) && pthread_create(&thread, NULL, tick, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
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
