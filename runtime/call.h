/* One blocking call on ordinary arrays, from checked arguments to a finished C. */
#ifndef STARATA_RUNTIME_CALL_H
#define STARATA_RUNTIME_CALL_H

#include "runtime/job.h"

/* c = α·op(a)ᵀ·op(b) + β·c. If it is symmetric, b is a, and only the lower triangle of c exists. */
struct call {
    const char *name;
    struct view a, b, c;
    bool symmetric;
    struct factors factors;
};

enum status call_run(const struct settings *settings, const struct call *call);

/* Whether there is nothing to add to β·C. */
static inline bool adds_nothing(const int64_t size[AXES], const struct factors *factors)
{
    return size[AXIS_K] == 0 || size[AXIS_M] == 0 || size[AXIS_N] == 0 || factors->alpha == 0;
}

/* The call's sizes. Where an array's stride is above `most`, its tiles can hold only one line. */
struct plan_request call_request(const struct call *call, int64_t most);

/* Makes the job's matrices on these grids: views of the arrays, or else with no tiles yet. */
enum status call_make_matrices(struct job *job, const struct call *call,
                               const struct grid grids[ROLES], bool has_arrays);

#endif
