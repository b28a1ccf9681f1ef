/* Turns a job's plan into tasks. Both allocate nothing, and wait only for room in the flight. */
#ifndef STARATA_RUNTIME_SUBMIT_H
#define STARATA_RUNTIME_SUBMIT_H

#include "runtime/job.h"

/* C = α·AᵀB + β·C over the plan's blocks. Its leaves must not overlap unless β = 1. */
void submit_products(struct job *job, double complex beta);

/* Applies the job's β to one tile of C. */
void submit_scale(struct job *job, int64_t i, int64_t j);

#endif
