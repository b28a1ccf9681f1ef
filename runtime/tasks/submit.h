/* Turns a job's plan into tasks. It waits only for room in the sequence. */
#ifndef STARATA_TASKS_SUBMIT_H
#define STARATA_TASKS_SUBMIT_H

#include "runtime/tasks/job.h"

/* C = α·AᵀB + β·C, over the plan's blocks and this rank's tiles of C. */
void submit_job(struct job *job);

#endif
