/* A job whose tasks run on after its call has returned. */
#ifndef STARATA_TASKS_REQUEST_H
#define STARATA_TASKS_REQUEST_H

#include "runtime/tasks/job.h"

/* Frees the job after its last task. If StarPU took them all and `request` is not NULL, that gets
 * the job, which then lasts until request_wait(). */
enum status request_detach(struct job *job, struct job **request);
void request_wait(struct job *job);

#endif
