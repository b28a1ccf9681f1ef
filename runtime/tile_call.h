/* One call on tile matrices, from checked arguments to submitted tasks. */
#ifndef STARATA_RUNTIME_TILE_CALL_H
#define STARATA_RUNTIME_TILE_CALL_H

#include "runtime/matrix.h"

/* As struct call, where each matrix is transposed if it is `turned`. */
struct tile_call {
    const char *name;
    const struct starata_matrix *matrix[ROLES];
    bool turned[ROLES];
    int64_t size[AXES];
    bool symmetric;
    struct factors factors;
};

/* For matrices in one process. If `awaited` is not NULL, it gets a job for job_await(). */
enum status tile_call_submit(const struct settings *settings, const struct tile_call *call,
                             struct job **awaited);

/* Creates a job and lends it the call's matrices. End with loan_free() on each loan, whatever. */
enum status tile_call_open(const struct settings *settings, const struct tile_call *call,
                           struct job **job, struct loan loans[ROLES]);

/* The call's sizes, and what its tiles ask of the plan's. */
struct plan_request tile_call_request(const struct tile_call *call, const struct loan loans[ROLES]);

/* Submits β·C on this rank's tiles, or on just those that might have no value yet. */
void tile_call_scale(struct job *job, bool all);

#endif
