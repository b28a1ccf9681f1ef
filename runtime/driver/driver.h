/* The one path of every product: open, plan, prepare, submit, and wait or detach. */
#ifndef STARATA_DRIVER_DRIVER_H
#define STARATA_DRIVER_DRIVER_H

#include "runtime/driver/problem.h"
#include "runtime/tasks/job.h"

/*
 * Collective if the problem has a communicator. It waits for arrays, block-cyclic ones too, and for
 * distributed tiles unless StarPU-MPI is the program's. Otherwise it only submits, and a `request`
 * that is not NULL gets the job for request_wait().
 */
enum status driver_run(const struct problem *problem, const struct settings *settings,
                       struct job **request);

/* Keeps memory that was taken around a call for the next one, as a job keeps its own. */
void driver_give_back(struct workspace *workspace);

#endif
