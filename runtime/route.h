/* Chooses, from the settings and the shape, between the BLAS and tasks, and what the tasks do. */
#ifndef STARATA_RUNTIME_ROUTE_H
#define STARATA_RUNTIME_ROUTE_H

#include "codelets/kernels/kernel.h"
#include "runtime/context.h"
#include "runtime/plan/plan.h"

struct route {
    const char *path; /* "fast", "classical" or "blas" */
    bool prefers_blas;
    const struct kernel *kernel;
    struct plan plan;
};

/* Whether the call is so small that not even planning would pay. */
bool route_is_tiny(const struct settings *settings, const int64_t size[AXES], bool symmetric);

/* The kernel for a large call. */
const struct kernel *route_kernel(const struct settings *settings);

/* `shape` gives the sizes, the symmetry, the tile limits and the owners. End with plan_free(). */
enum status route_make(struct route *route, const struct settings *settings,
                       struct plan_request shape);

/* Whether any task adds different columns, and so needs their scales. */
bool route_scales(const struct route *route);

#endif
