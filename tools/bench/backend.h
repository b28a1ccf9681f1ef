/* The three back ends of the benchmark: on arrays, on an application's tiles, and across ranks. */
#ifndef STARATA_BENCH_BACKEND_H
#define STARATA_BENCH_BACKEND_H

#include "tools/bench/contenders.h"

/* Its functions are collective, and those that return int give an exit code. */
struct backend {
    /* Names the contenders, once. */
    int (*add_contenders)(struct bench *bench);
    /* Whether there is room for a shape. */
    int (*fits)(const struct bench *bench, int64_t k, int64_t n);
    /* Gives operands to each of the `count` contenders that can run the workload. */
    int (*prepare)(struct bench *bench, const struct workload *work);
    /* Undoes that, even if it failed. */
    void (*clear)(void);
};

extern const struct backend array_backend, tile_backend, rank_backend;

#endif
