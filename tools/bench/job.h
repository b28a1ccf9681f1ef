/* One product to be timed: its generated operands, and the check of a result. */
#ifndef STARATA_BENCH_JOB_H
#define STARATA_BENCH_JOB_H

#include <stdbool.h>
#include <stdint.h>

struct form {
    bool single, gemm, row_major, upper, aat;
    bool positive;  /* uniform in (0, 1), where errors add up; otherwise in (−1, 1) */
    bool unaligned; /* arrays start one element past a cache line */
};

/* C = AᵀA or AᵀB for operands of k rows and n columns. With `aat`, A is stored transposed. */
struct job {
    struct form form;
    int k, n;
    int lda, ldb;
    void *a, *b;
    void *ours, *theirs; /* n×n results */
    double *a_norms, *b_norms;
    void *memory;
};

/* Both return false after a message. Only a job that fits may be made. */
bool job_fits(struct form form, int64_t k, int64_t n);
bool job_make(struct job *job, struct form form, int64_t k, int64_t n);
void job_free(struct job *job);

/* The operations of the classical method: n²k for syrk, 2n²k for gemm. */
double job_flops(const struct job *job);

/* Fills a result with NaN, so that an entry left unwritten shows. */
void job_spoil(const struct job *job, void *c);

/*
 * The error e of a result against sums in long double, over sampled entries and the one entry of
 * all where `ours` and `theirs` differ most. A NaN gives an infinite error.
 */
double job_error(const struct job *job, const void *c);

#endif
