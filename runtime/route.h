/* Chooses, from the settings and the shape, between the BLAS and tasks, and what the tasks do. */
#ifndef STARATA_RUNTIME_ROUTE_H
#define STARATA_RUNTIME_ROUTE_H

#include "codelets/kernels/kernel.h"
#include "runtime/context.h"
#include "runtime/plan/plan.h"

struct route {
    const char *path; /* "fast", "classical" or "blas" */
    bool prefers_blas;
    bool always_scales; /* its products add different columns even with no Strassen step */
    const struct kernel *kernel;
    struct plan plan;
};

/* Whether the call is so small that not even planning would pay. */
bool route_is_tiny(const struct settings *settings, const int64_t size[AXES], bool symmetric);

/* The kernel for a large call. */
const struct kernel *route_kernel(const struct settings *settings);

/* Chooses the kernel, and completes a request that has the sizes, the storage and the owners. */
void route_begin(struct route *route, const struct settings *settings, enum precision precision,
                 struct plan_request *request);

/* Names the path, once the plan is made. */
void route_end(struct route *route, const struct settings *settings);

/* Both, with a plan for one process between them. End with plan_free(). */
enum status route_make(struct route *route, const struct settings *settings,
                       enum precision precision, struct plan_request shape);

/* Whether any task adds different columns, and so needs their scales. */
bool route_scales(const struct route *route);

#endif
