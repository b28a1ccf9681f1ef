/* Turns a plan into tasks over tile matrices. */
#ifndef STARATA_RUNTIME_SUBMIT_H
#define STARATA_RUNTIME_SUBMIT_H

#include "runtime/flight.h"
#include "runtime/plan/plan.h"
#include "runtime/tiles.h"

struct submission {
    const struct plan *plan;
    const struct kernel *kernel;
    struct factors factors;
    struct tiles *a, *b;               /* the same for AᵀA */
    struct tiles *a_scales, *b_scales; /* likewise; NULL where no task scales */
    struct tiles *layers;              /* C, then the partial result of each further layer */
    bool placed;                       /* whether owner i is worker i */
};

/* Allocates nothing, and waits only for room in the flight. */
void submit(const struct submission *submission, struct flight *flight);

#endif
