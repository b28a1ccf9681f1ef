/* One product to be timed. Its entries follow from their positions, so no rank need hold them. */
#ifndef STARATA_BENCH_JOB_H
#define STARATA_BENCH_JOB_H

#include "tools/bench/form.h"

#include <stdint.h>

enum operand { OPERAND_A, OPERAND_B };

struct position {
    int64_t i, j;
};

struct value {
    double re, im;
};

/* C = AᵀA or AᵀB for operands of k rows and n columns. With `aat`, A is stored transposed. */
struct job {
    struct form form;
    int k, n;
    double *norms; /* of A's columns, and then of B's */
};

/* Of so many copies of the operands and of the result. */
double job_bytes(struct form form, int64_t k, int64_t n, double operands, double results);

/* Whether this host has room for that. Returns false after a message. */
bool job_fits(struct form form, int64_t k, int64_t n, double operands, double results);

/* Collective. Only a job that fits may be made. Returns an exit code. */
int job_make(struct job *job, struct form form, int64_t k, int64_t n);
void job_free(struct job *job);

/* The classical method's operations: n²k for syrk, 2n²k for gemm, and 4 × that if complex. */
double job_flops(const struct job *job);

/* Already rounded to the job's precision. */
struct value job_entry(const struct job *job, enum operand operand, struct position p);

bool job_computes(const struct job *job, struct position p);

/* One of a fixed series of entries that the job computes. An eighth are on the diagonal. */
struct position job_sample(const struct job *job, int index);

/* |x − y| in units of u·‖aᵢ‖·‖bⱼ‖. A NaN is infinitely far. */
double job_distance(const struct job *job, struct position p, struct value x, struct value y);

/* The distance of an entry of C from its sum in long double. */
double job_error(const struct job *job, struct position p, struct value c);

#endif
