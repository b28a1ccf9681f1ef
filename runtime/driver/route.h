/* Chooses between the calling thread, the BLAS and tasks. */
#ifndef STARATA_DRIVER_ROUTE_H
#define STARATA_DRIVER_ROUTE_H

#include "runtime/driver/problem.h"
#include "runtime/tasks/job.h"

enum path {
    PATH_SCALE,  /* there is only β to apply */
    PATH_THREAD, /* the caller's, on a plain kernel of ours, and workers may take strips of C */
    PATH_BLAS,
    PATH_ROOT, /* the rank that has the arrays makes the call as one process would */
    PATH_TASKS
};

struct route {
    enum path path;
    /* For PATH_THREAD. The strips follow from the sizes and the settings, and so the bits do. */
    int64_t strips;
    double bytes; /* as in struct pass */
};

/*
 * With no job it goes by the sizes, and for a small call it takes no lock. If it says PATH_TASKS,
 * ask again with the planned job, and once more if StarPU then fails to start. All ranks get one
 * answer.
 */
struct route route(const struct problem *p, const struct settings *settings, const struct job *job,
                   bool starpu_fails);

/* Whether the call is too small for tasks, however they are placed. */
bool route_is_tiny(const struct problem *p, const struct settings *settings);

/* Whether the BLAS has more threads than the call's limit, and so must keep to one. */
bool route_holds_blas(const struct settings *settings);

static inline bool fits_blas(const struct problem *p)
{
    for (const struct view *v = p->array; v < p->array + ROLES; v++)
        if (max64(view_ld(*v), max64(v->rows, v->cols)) > INT32_MAX)
            return false;
    return true;
}

#endif
