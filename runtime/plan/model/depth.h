/* A model of the time that Strassen's levels take, by which the plan chooses them. */
#ifndef STARATA_PLAN_MODEL_DEPTH_H
#define STARATA_PLAN_MODEL_DEPTH_H

#include "runtime/plan/model/input.h"

/* A rank's blocks of C are no square, so they touch so many times the columns that one would. */
static const double raggedness = 1.25;

/* The most levels that the input's edges, cutoff and storage allow. */
int depth_most(const struct plan_input *input);

/* The most rows that a sum should have. */
int64_t depth_sum_rows(const struct plan_input *input);

/* The workers that one split's step on these tiles keeps busy. */
double depth_workers_fed(const struct plan_input *input, struct levels levels,
                         const int64_t tile[AXES]);

/* As the multiplications that the workers could do meanwhile. k is cut into equal splits. */
double depth_time(const struct plan_input *input, struct levels levels, const int64_t tile[AXES],
                  int splits);

enum { LEVEL_CHOICES = (MAX_LEVELS + 1) * (MAX_INNER_LEVELS + 1) };

/*
 * Lists the ways to take at most `most` levels, the best first, and returns their number. The list
 * ends at the first that has no level. A cutoff makes more levels better, whatever their time.
 */
int depth_choices(const struct plan_input *input, int most, const int64_t tile[AXES], int splits,
                  struct levels choices[LEVEL_CHOICES]);

/* The part of depth_time() that is one split's work, and not waiting for a task. */
double depth_work(const struct plan_input *input, struct levels levels, const int64_t tile[AXES],
                  int splits);

#endif
