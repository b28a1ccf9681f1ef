/*
 * StarAtA: C = α·AᵀA + β·C and C = α·A·B + β·C with fewer multiplications than the BLAS.
 *
 * Any thread may call any function. Those that return int give STARATA_OK or a negative status,
 * and starata_last_error() says what went wrong. A failure leaves the outputs as they were, with
 * one exception: if StarPU refuses a task midway (STARATA_ERROR_RUNTIME), C is undefined.
 */
#ifndef STARATA_H
#define STARATA_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define STARATA_API __attribute__((visibility("default")))
#else
#define STARATA_API
#endif

typedef enum starata_status {
    STARATA_OK = 0,
    STARATA_ERROR_ARGUMENT = -1, /* an argument or a STARATA_* variable is not valid */
    STARATA_ERROR_MEMORY = -2,
    STARATA_ERROR_RUNTIME = -3, /* StarPU cannot run the call */
    STARATA_ERROR_RANGE = -4    /* the type of an exact result cannot hold it */
} starata_status;

/* This thread's last failure, naming the argument or the cause; "" if it had none. */
STARATA_API const char *starata_last_error(void);

/* The library's version, such as "0.1.0". */
STARATA_API const char *starata_version(void);

/* ---- Contexts and settings ---- */

/* A set of settings. Wherever one is asked for, NULL means the process's default context. */
typedef struct starata_context starata_context;

/* Makes a context whose settings come from the STARATA_* variables. It starts no thread. */
STARATA_API int starata_context_create(starata_context **ctx);

/* Frees a context that no call is using. NULL is ignored. */
STARATA_API void starata_context_destroy(starata_context *ctx);

typedef enum starata_method {
    STARATA_METHOD_AUTO = 0,     /* the fastest for the shape */
    STARATA_METHOD_FAST = 1,     /* always runs tasks, with Strassen levels down to the cutoff */
    STARATA_METHOD_CLASSICAL = 2 /* plain inner products: the BLAS's rounding behaviour */
} starata_method;

typedef enum starata_tree {
    STARATA_TREE_BALANCED = 0, /* divides the work evenly, by the blocks' cost after Strassen */
    STARATA_TREE_PAPER = 1     /* AtA-S and AtA-D as published: equal halves, whatever they cost */
} starata_tree;

typedef enum starata_placement {
    STARATA_PLACEMENT_ON = 0, /* most tasks are bound to a NUMA domain or to a worker */
    STARATA_PLACEMENT_OFF = 1 /* StarPU's scheduler alone places them */
} starata_placement;

/* Each setter overrides the variable named above it. 0, or NULL, selects the default. */

/* STARATA_METHOD: auto, fast or classical. */
STARATA_API int starata_set_method(starata_context *ctx, starata_method method);
/* STARATA_TREE: balanced or paper. */
STARATA_API int starata_set_tree(starata_context *ctx, starata_tree tree);
/* STARATA_TILE: the tile edge. If it is set, every call larger than one tile runs as tasks. */
STARATA_API int starata_set_tile(starata_context *ctx, int64_t tile);
/* STARATA_CUTOFF: up to four Strassen levels are taken, while their parts keep this edge. */
STARATA_API int starata_set_cutoff(starata_context *ctx, int64_t cutoff);
/* STARATA_WORKERS: the number of CPU workers if we start StarPU, up to its build's maximum. */
STARATA_API int starata_set_workers(starata_context *ctx, int workers);
/* STARATA_KERNEL: one of starata_info's kernels, or "auto". */
STARATA_API int starata_set_kernel(starata_context *ctx, const char *kernel);
/* STARATA_PLACEMENT: on or off. */
STARATA_API int starata_set_placement(starata_context *ctx, starata_placement placement);
/* STARATA_WEIGHT: this rank's speed in any unit, for its share of a call across ranks. */
STARATA_API int starata_set_weight(starata_context *ctx, int64_t weight);
/*
 * STARATA_MEMORY: the most bytes of workspace for each call, which takes only the Strassen levels
 * that fit. The workers' scratch and the partial results of a split along k come on top.
 */
STARATA_API int starata_set_memory(starata_context *ctx, int64_t bytes);
/* STARATA_VERBOSE: on standard error, 1 prints a line for each call, and 2 also its profile. */
STARATA_API int starata_set_verbose(starata_context *ctx, int verbose);

/*
 * Waits for calls in progress, frees the memory kept for later ones, and stops StarPU if we started
 * it and no tile matrix needs it. The next call starts it again. A program may exit without calling
 * this.
 */
STARATA_API void starata_shutdown(void);

/* ---- Products ---- */

/* The values are CBLAS's. For real matrices STARATA_CONJ_TRANS means STARATA_TRANS. */
typedef enum starata_layout { STARATA_ROW_MAJOR = 101, STARATA_COL_MAJOR = 102 } starata_layout;
typedef enum starata_uplo { STARATA_UPPER = 121, STARATA_LOWER = 122 } starata_uplo;
typedef enum starata_trans {
    STARATA_NO_TRANS = 111,
    STARATA_TRANS = 112,
    STARATA_CONJ_TRANS = 113
} starata_trans;

/*
 * C = α·AᵀA + β·C for STARATA_TRANS (A is k×n), or α·AAᵀ + β·C for STARATA_NO_TRANS (A is n×k).
 * Only the `uplo` triangle of the n×n matrix C is used. β = 0 never reads C, and α = 0 or k = 0
 * never reads A. C must not overlap A. Returns when C is complete.
 */
STARATA_API int starata_ssyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                              starata_trans trans, int64_t n, int64_t k, float alpha,
                              const float *a, int64_t lda, float beta, float *c, int64_t ldc);
STARATA_API int starata_dsyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                              starata_trans trans, int64_t n, int64_t k, double alpha,
                              const double *a, int64_t lda, double beta, double *c, int64_t ldc);

/*
 * C = α·op(A)·op(B) + β·C, where op(A) is m×k and op(B) is k×n. β = 0 never reads C, and α = 0 or
 * k = 0 never reads A or B. C must not overlap A or B. Returns when C is complete.
 */
STARATA_API int starata_sgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                              starata_trans transb, int64_t m, int64_t n, int64_t k, float alpha,
                              const float *a, int64_t lda, const float *b, int64_t ldb, float beta,
                              float *c, int64_t ldc);
STARATA_API int starata_dgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                              starata_trans transb, int64_t m, int64_t n, int64_t k, double alpha,
                              const double *a, int64_t lda, const double *b, int64_t ldb,
                              double beta, double *c, int64_t ldc);

/*
 * Complex syrk and gemm, on pairs of floats (c) or doubles (z), real part first. α and β point to
 * one such pair. syrk conjugates nothing, and refuses STARATA_CONJ_TRANS.
 */
STARATA_API int starata_csyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                              starata_trans trans, int64_t n, int64_t k, const void *alpha,
                              const void *a, int64_t lda, const void *beta, void *c, int64_t ldc);
STARATA_API int starata_zsyrk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                              starata_trans trans, int64_t n, int64_t k, const void *alpha,
                              const void *a, int64_t lda, const void *beta, void *c, int64_t ldc);
STARATA_API int starata_cgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                              starata_trans transb, int64_t m, int64_t n, int64_t k,
                              const void *alpha, const void *a, int64_t lda, const void *b,
                              int64_t ldb, const void *beta, void *c, int64_t ldc);
STARATA_API int starata_zgemm(starata_context *ctx, starata_layout layout, starata_trans transa,
                              starata_trans transb, int64_t m, int64_t n, int64_t k,
                              const void *alpha, const void *a, int64_t lda, const void *b,
                              int64_t ldb, const void *beta, void *c, int64_t ldc);

/*
 * C = α·AᴴA + β·C for STARATA_CONJ_TRANS, or α·AAᴴ + β·C for STARATA_NO_TRANS; STARATA_TRANS is
 * refused. The imaginary part of C's diagonal is not read, and becomes exactly 0, unless β = 1 and
 * there is nothing to add. All else is as for syrk.
 */
STARATA_API int starata_cherk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                              starata_trans trans, int64_t n, int64_t k, float alpha, const void *a,
                              int64_t lda, float beta, void *c, int64_t ldc);
STARATA_API int starata_zherk(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                              starata_trans trans, int64_t n, int64_t k, double alpha,
                              const void *a, int64_t lda, double beta, void *c, int64_t ldc);

/* The `uplo` triangle of gemm's n×n result. The other is not used. */
STARATA_API int starata_sgemmt(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                               starata_trans transa, starata_trans transb, int64_t n, int64_t k,
                               float alpha, const float *a, int64_t lda, const float *b,
                               int64_t ldb, float beta, float *c, int64_t ldc);
STARATA_API int starata_dgemmt(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                               starata_trans transa, starata_trans transb, int64_t n, int64_t k,
                               double alpha, const double *a, int64_t lda, const double *b,
                               int64_t ldb, double beta, double *c, int64_t ldc);
STARATA_API int starata_cgemmt(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                               starata_trans transa, starata_trans transb, int64_t n, int64_t k,
                               const void *alpha, const void *a, int64_t lda, const void *b,
                               int64_t ldb, const void *beta, void *c, int64_t ldc);
STARATA_API int starata_zgemmt(starata_context *ctx, starata_layout layout, starata_uplo uplo,
                               starata_trans transa, starata_trans transb, int64_t n, int64_t k,
                               const void *alpha, const void *a, int64_t lda, const void *b,
                               int64_t ldb, const void *beta, void *c, int64_t ldc);

/*
 * syrk and herk with a real diagonal matrix D between the factors: α·AᵀDA + β·C, α·ADAᵀ + β·C, or
 * the same with Aᴴ. `d` has its k entries, the weights, of any signs. It is read where A is.
 */
STARATA_API int starata_ssyrk_weighted(starata_context *ctx, starata_layout layout,
                                       starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                                       float alpha, const float *a, int64_t lda, const float *d,
                                       float beta, float *c, int64_t ldc);
STARATA_API int starata_dsyrk_weighted(starata_context *ctx, starata_layout layout,
                                       starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                                       double alpha, const double *a, int64_t lda, const double *d,
                                       double beta, double *c, int64_t ldc);
STARATA_API int starata_csyrk_weighted(starata_context *ctx, starata_layout layout,
                                       starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                                       const void *alpha, const void *a, int64_t lda,
                                       const float *d, const void *beta, void *c, int64_t ldc);
STARATA_API int starata_zsyrk_weighted(starata_context *ctx, starata_layout layout,
                                       starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                                       const void *alpha, const void *a, int64_t lda,
                                       const double *d, const void *beta, void *c, int64_t ldc);
STARATA_API int starata_cherk_weighted(starata_context *ctx, starata_layout layout,
                                       starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                                       float alpha, const void *a, int64_t lda, const float *d,
                                       float beta, void *c, int64_t ldc);
STARATA_API int starata_zherk_weighted(starata_context *ctx, starata_layout layout,
                                       starata_uplo uplo, starata_trans trans, int64_t n, int64_t k,
                                       double alpha, const void *a, int64_t lda, const double *d,
                                       double beta, void *c, int64_t ldc);

/* ---- Full Gram, covariance and correlation matrices ---- */

/* A function takes the first four, unless it names others. */
typedef enum starata_type {
    STARATA_FLOAT = 0,
    STARATA_DOUBLE = 1,
    STARATA_COMPLEX_FLOAT = 2,
    STARATA_COMPLEX_DOUBLE = 3,
    STARATA_INT8 = 4,
    STARATA_UINT8 = 5,
    STARATA_INT16 = 6,
    STARATA_UINT16 = 7,
    STARATA_INT32 = 8,
    STARATA_UINT32 = 9,
    STARATA_INT64 = 10,
    STARATA_UINT64 = 11,
    STARATA_BOOL = 12 /* a byte, which counts as 1 unless it is 0 */
} starata_type;

/* Both triangles of C = AᴴA, which is AᵀA if it is real, for a k×n matrix A. C is not read. */
STARATA_API int starata_gram(starata_context *ctx, starata_type type, starata_layout layout,
                             int64_t n, int64_t k, const void *a, int64_t lda, void *c,
                             int64_t ldc);

/* Likewise C = AᴴDA. `d` has k weights of any signs: floats or doubles, as A's parts are. */
STARATA_API int starata_gram_weighted(starata_context *ctx, starata_type type,
                                      starata_layout layout, int64_t n, int64_t k, const void *a,
                                      int64_t lda, const void *d, void *c, int64_t ldc);

/*
 * Both triangles of AᵀA or AAᵀ, exactly. `trans`, n and k are as for syrk. A has any real type, and
 * whole entries. It is fastest if they all fit a signed byte, or all an unsigned one. `c_type` is
 * STARATA_INT32 or STARATA_INT64, or STARATA_FLOAT or STARATA_DOUBLE, which hold up to 2²⁴ and 2⁵³.
 */
STARATA_API int starata_gram_exact(starata_context *ctx, starata_type type, starata_layout layout,
                                   starata_trans trans, int64_t n, int64_t k, const void *a,
                                   int64_t lda, starata_type c_type, void *c, int64_t ldc);

/* Likewise modulo a number from 2 to 2³¹ − 1. A need not be reduced. C's residues start at 0. */
STARATA_API int starata_gram_modulo(starata_context *ctx, starata_type type, starata_layout layout,
                                    starata_trans trans, int64_t n, int64_t k, const void *a,
                                    int64_t lda, int64_t modulus, starata_type c_type, void *c,
                                    int64_t ldc);

/*
 * Takes the rows of A in batches of any size, and gives results for those so far at any time. Only
 * one thread may use it at a time. A bad argument changes nothing. After any other failure, all
 * calls on it are refused.
 */
typedef struct starata_accumulator starata_accumulator;

/*
 * For n columns, with sums and results of the type. The context must outlive it. With `centre` 0 it
 * gives only AᴴA, but is faster, and is as exact on integers as syrk. The type may then also be
 * STARATA_INT32 or STARATA_INT64, which take only integers with no weights, and are exact below
 * 2⁵³.
 */
STARATA_API int starata_accumulator_create(starata_context *ctx, starata_type type, int64_t n,
                                           int centre, starata_accumulator **acc);

/*
 * Likewise for real rows in which a NaN is a missing value. Each pair of columns has its covariance
 * and correlation over the rows in which both have values, or NaN if those are under `min_rows`.
 * It takes no weights, gives no Gram matrix, and holds up to 7n² doubles.
 */
STARATA_API int starata_accumulator_create_pairwise(starata_context *ctx, starata_type type,
                                                    int64_t n, int64_t min_rows,
                                                    starata_accumulator **acc);

/* NULL is ignored. */
STARATA_API void starata_accumulator_destroy(starata_accumulator *acc);

/*
 * Adds the k×n matrix `a`, which is free again on return. Its type may be any, but it and the
 * accumulator's are both real or both complex. `weights` is NULL, or says how many times each
 * row counts. Thin batches are gathered until they are worth a fast call.
 */
STARATA_API int starata_accumulator_add(starata_accumulator *acc, starata_type type,
                                        starata_layout layout, int64_t k, const void *a,
                                        int64_t lda, const double *weights);

/* Adds the rows of another of the same kind, type and n, which keeps them too. */
STARATA_API int starata_accumulator_merge(starata_accumulator *acc, starata_accumulator *other);

/* Both triangles of the n×n matrix C = AᴴA. */
STARATA_API int starata_accumulator_gram(starata_accumulator *acc, starata_layout layout, void *c,
                                         int64_t ldc);

/*
 * Likewise RᴴR / divisor, where R is A less its columns' means. The usual divisor is rows − 1. If
 * it is pairwise, a pair's divisor is less by the rows that it lacks, and NaN results if none is
 * left.
 */
STARATA_API int starata_accumulator_covariance(starata_accumulator *acc, double divisor,
                                               starata_layout layout, void *c, int64_t ldc);

/* Likewise RᴴR, scaled to a diagonal of ones. A column that does not vary gets NaNs. */
STARATA_API int starata_accumulator_correlation(starata_accumulator *acc, starata_layout layout,
                                                void *c, int64_t ldc);

/* Of a pairwise accumulator, the n×n numbers of rows in which both columns have values. */
STARATA_API int starata_accumulator_counts(starata_accumulator *acc, int64_t *counts, int64_t ld);

/* The columns' means, as n doubles or pairs of doubles. With no rows they are NaN. */
STARATA_API int starata_accumulator_means(starata_accumulator *acc, double *means);

/* ---- Reports. The library allocates them, so that later releases can append members. ---- */

typedef struct starata_info {
    const char *cpu;
    int cores; /* that this process may use */
    int numa_nodes;
    int workers;                /* that the context's calls run on */
    const char *kernel;         /* that the context's calls use */
    const char *const *kernels; /* all that this CPU can run, ending in NULL */
    const char *starpu_version;
    int starpu_max_workers;
    int starpu_max_numa_nodes;
    int starpu_has_fxt; /* whether it can write traces */
    int starpu_has_mpi;
    int64_t memory_limit; /* bytes: the machine's memory, or less where a cgroup limits it */
} starata_info;

/* Describes the machine, the StarPU build and what the context would use. It starts no thread. */
STARATA_API int starata_info_create(starata_context *ctx, starata_info **info);
STARATA_API void starata_info_destroy(starata_info *info);

/* A node of the task tree: C[rows, cols] += A[k, rows]ᵀ·A[k, cols]. Ranges are [begin, end). */
typedef struct starata_plan_node {
    int depth; /* 0 at the root */
    int is_leaf;
    int is_diagonal;             /* an AᵀA block, and not an AᵀB block */
    int first_owner, last_owner; /* its executors; a leaf has several only if workers share it */
    int64_t k_begin, k_end;
    int64_t row_begin, row_end;
    int64_t col_begin, col_end;
    double multiplications; /* after Strassen */
} starata_plan_node;

/* A rank's part in a call across ranks. A word is one element. */
typedef struct starata_plan_rank {
    double multiplications;
    int64_t sent_words, received_words;
    int64_t memory_words; /* for tiles and messages, not counting its own parts of A and C */
} starata_plan_rank;

typedef struct starata_plan {
    const char *path; /* "fast", "classical", or "blas" where the call would not use the tree */
    const char *tree; /* "balanced" or "paper" */
    int workers;
    int levels;                   /* the depth of the deepest leaf */
    int strassen_levels;          /* of the deepest step, outer and inner together */
    int64_t tile_rows, tile_cols; /* of A */
    int64_t tasks;                /* that multiply */
    int64_t strassen_tasks;
    double multiplications;
    double imbalance; /* the busiest executor's multiplications over the mean */
    int64_t node_count;
    const starata_plan_node *const *nodes;      /* each parent before its children */
    int ranks;                                  /* 0 in a plan for one process's workers */
    int64_t max_words;                          /* the most that one rank sends and receives */
    const starata_plan_rank *const *rank_parts; /* one for each rank */
    int outer_levels;  /* of the Strassen levels, those whose products run one after another */
    int64_t workspace; /* bytes; across ranks, the most that one needs */
    /* Across ranks: "layers", "triangle-blocks", "stationary-a" or "stationary-c". Or else NULL. */
    const char *scheme;
} starata_plan;

/*
 * The plan that the context gives AᵀA for a k×n matrix A. `workers` need not exist on this machine;
 * 0 means the context's own. It starts no thread.
 */
STARATA_API int starata_plan_create(starata_context *ctx, int64_t n, int64_t k, int workers,
                                    starata_plan **plan);
/*
 * Likewise for A and C on rank 0 of `ranks` ranks of `workers` workers each, where 0 means 1.
 * `weights` has each rank's speed, or is NULL for equal ones. A node's first_owner and last_owner
 * are then its lowest and highest rank, and the imbalance compares work divided by speed. It needs
 * no MPI.
 */
STARATA_API int starata_plan_create_ranks(starata_context *ctx, int64_t n, int64_t k, int ranks,
                                          int workers, const int64_t *weights, starata_plan **plan);

/* Where A and C lie. Their tiles have the context's tile setting, or else the default size. */
typedef enum starata_distribution {
    STARATA_ROOT_HELD = 0,
    STARATA_ROW_BLOCKS = 1,     /* A in equal blocks of rows, and C block-cyclic */
    STARATA_BLOCK_CYCLIC = 2,   /* both, on the squarest grid that has no more rows than columns */
    STARATA_TRIANGLE_BLOCKS = 3 /* both, by starata_mpi_triangle_block_owner() */
} starata_distribution;

/* Likewise for any of those. */
STARATA_API int starata_plan_create_distributed(starata_context *ctx, int64_t n, int64_t k,
                                                int ranks, int workers, const int64_t *weights,
                                                starata_distribution distribution,
                                                starata_plan **plan);

STARATA_API void starata_plan_destroy(starata_plan *plan);

#ifdef __cplusplus
}
#endif

#endif
