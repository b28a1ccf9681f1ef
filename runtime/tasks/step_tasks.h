/* Turns one step of a plan into tasks. */
#ifndef STARATA_TASKS_STEP_TASKS_H
#define STARATA_TASKS_STEP_TASKS_H

#include "runtime/tasks/job.h"
#include "runtime/tasks/placement.h"

/* What the steps of some leaves share. */
struct step_tasks {
    struct job *job;
    struct placement *placement;
    double complex beta;
    struct tiles *pools;  /* one of each kind */
    int64_t taken[POOLS]; /* slots of each, by the steps and outer products so far */
};

/* A shared_step_visitor, whose state is a struct step_tasks. */
void submit_step(void *state, const struct step *step, struct leaves leaves);

#endif
