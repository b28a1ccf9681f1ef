/* `starata gram` under mpirun. Each rank reads its own rows of a .npy file, and rank 0 any other.
 */
#ifndef STARATA_TOOLS_GRAM_ACROSS_H
#define STARATA_TOOLS_GRAM_ACROSS_H

#include "tools/gram/job.h"

/*
 * As job_open() and job_sum(), on all ranks together, with the same result on each. The sums end up
 * in rank 0's job.
 */
bool across_open(struct job *job, starata_context *ctx, const struct request *request);
bool across_sum(struct job *job);

#endif
