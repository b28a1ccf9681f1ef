/* All that one call's tasks need on one rank, from before the first is submitted until the last
 * ends. */
#ifndef STARATA_RUNTIME_JOB_H
#define STARATA_RUNTIME_JOB_H

#include "runtime/flight.h"
#include "runtime/route.h"
#include "runtime/tiles.h"

#include <stdatomic.h>

struct job {
    struct settings settings;
    struct factors factors;
    bool symmetric; /* then B is A, and only A's members are made */
    struct route route;
    struct tiles matrix[ROLES];

    struct tiles scales[ROLE_C];
    struct tiles *partials; /* one for each layer but the first */
    struct tiles parcels;   /* buffers for the sums that travel between ranks */

    struct crew crew;
    struct flight flight;
    bool acquired;
    atomic_int *census; /* NULL, or a count of unfinished jobs that has this one */
    atomic_int owners;  /* of a job that was left: its flight, and perhaps a waiter */
    starpu_sem_t ended;
};

/* The caller then makes its route and its matrices. */
enum status job_create(struct job **job, const struct settings *settings,
                       const struct factors *factors, bool symmetric);

static inline struct tiles *job_matrix(struct job *job, enum role role)
{
    return &job->matrix[role == ROLE_B && job->symmetric ? ROLE_A : role];
}

static inline struct tiles *job_scales(struct job *job, enum role role)
{
    return &job->scales[job->symmetric ? ROLE_A : role];
}

/* Takes all memory, and StarPU, so that submitting cannot fail for a lack of either. */
enum status job_prepare(struct job *job);

/* Starts the flight. One of job_finish() and job_leave() must follow the tasks. */
void job_begin(struct job *job, bool blocking);

/* Waits for the tasks. */
enum status job_finish(struct job *job);

/* For a job that never began, or that is finished. NULL is ignored. */
void job_free(struct job *job);

/* Lets the tasks run on, and frees the job after them. If StarPU took them all and `awaited` is not
 * NULL, that gets the job, which then lasts until job_await(). */
enum status job_leave(struct job *job, struct job **awaited);
void job_await(struct job *job);

#endif
