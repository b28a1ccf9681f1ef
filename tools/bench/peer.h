/* A BLAS to compare with: the OpenBLAS that we link, or a library loaded by its path. */
#ifndef STARATA_BENCH_PEER_H
#define STARATA_BENCH_PEER_H

#include "tools/bench/job.h"

#include <starata.h>

#include <cblas.h>

enum { PEER_TEXT_BYTES = 160 };

struct peer {
    char name[PEER_TEXT_BYTES], kernel[PEER_TEXT_BYTES];
    int threads; /* 0 if the library has no known way to set them */
    bool weak;   /* on narrower vectors than the CPU has */
    __typeof__(cblas_ssyrk) *ssyrk;
    __typeof__(cblas_dsyrk) *dsyrk;
    __typeof__(cblas_sgemm) *sgemm;
    __typeof__(cblas_dgemm) *dgemm;
};

/* Gives the peer as many threads as we have workers. A NULL path is the linked OpenBLAS. Returns
 * false after a message. The library stays loaded. */
bool peer_load(struct peer *peer, const char *path, const starata_info *info);

/* Computes job->theirs. */
void peer_run(const struct peer *peer, const struct job *job);

/* Computes job->ours, and returns the library's status. */
int run_ours(starata_context *ctx, const struct job *job);

#endif
