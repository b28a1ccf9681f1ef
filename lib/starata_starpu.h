/*
 * StarAtA in a StarPU application: tile matrices over data handles, and products that only submit.
 *
 * StarPU orders their tasks and the program's own through the handles, so there is no need for a
 * barrier before or after. Statuses and messages are as in <starata.h>.
 */
#ifndef STARATA_STARPU_H
#define STARATA_STARPU_H

#include <starata.h>
#include <starpu.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Tile matrices ---- */

/*
 * A matrix in a grid of tiles, each under 2 GiB. Where they are given as tile_rows×tile_cols, the
 * last row and column may be smaller. The matrices of a product may differ in their tiles. They may
 * have any starata_type.
 */
typedef struct starata_matrix starata_matrix;

/*
 * A matrix over the program's own handles, which have StarPU's matrix interface. Tile (i, j) is
 * handles[i + j·⌈rows / tile_rows⌉]; the list is copied. In STARATA_COL_MAJOR a handle's nx counts
 * rows, and in STARATA_ROW_MAJOR columns. A tile that no call needs, such as one in the other
 * triangle, may be NULL. The handles must outlive the calls that are submitted on the matrix.
 */
STARATA_API int starata_matrix_from_handles(starata_type type, starata_layout layout, int64_t rows,
                                            int64_t cols, int64_t tile_rows, int64_t tile_cols,
                                            const starpu_data_handle_t *handles,
                                            starata_matrix **matrix);

/*
 * The same for tiles of any sizes, such as StarPU's filters make, which are read from the handles.
 * Tile (i, j) is handles[i + j·grid_rows]. The tiles of a row must be equally high, those of a
 * column equally wide, and each row and column must have a handle.
 */
STARATA_API int starata_matrix_from_grid(starata_type type, starata_layout layout,
                                         int64_t grid_rows, int64_t grid_cols,
                                         const starpu_data_handle_t *handles,
                                         starata_matrix **matrix);

/*
 * A matrix over an array, which is not copied. A tile size of 0 selects the default. It starts
 * StarPU if necessary. If the program started StarPU, destroy the matrix before starpu_shutdown().
 */
STARATA_API int starata_matrix_from_array(starata_context *ctx, starata_type type,
                                          starata_layout layout, int64_t rows, int64_t cols,
                                          int64_t tile_rows, int64_t tile_cols, void *array,
                                          int64_t ld, starata_matrix **matrix);

/*
 * The rows×cols block that starts at entry (row, col) of any matrix, on the same handles. It copies
 * no entry, waits for nothing and is not collective. Its tiles are those that it touches. Views of
 * one matrix may be an operand and the result of one product, if they share no entry that it uses.
 * A view can be used while the handles exist, and destroyed at any time.
 */
STARATA_API int starata_matrix_view(const starata_matrix *matrix, int64_t row, int64_t col,
                                    int64_t rows, int64_t cols, starata_matrix **view);

/* The handle of tile (i, j), for the program's own tasks. NULL if this process has no such tile. */
STARATA_API starpu_data_handle_t starata_matrix_tile(const starata_matrix *matrix, int64_t i,
                                                     int64_t j);

/* Frees a matrix or a view. If we registered handles for it, it waits for their tasks. NULL is
 * ignored. */
STARATA_API void starata_matrix_destroy(starata_matrix *matrix);

/* ---- Settings for all of a context's calls ---- */

/* StarPU's priority for every task. 0 lets us order our tasks by priorities from 0 to 4. */
STARATA_API int starata_set_priority(starata_context *ctx, int priority);

/* A scheduling context that exists. STARPU_NMAX_SCHED_CTXS means the calling thread's own. */
STARATA_API int starata_set_sched_ctx(starata_context *ctx, unsigned sched_ctx);

/* ---- Products ---- */

/* A call whose tasks may still be running. */
typedef struct starata_request starata_request;

/* Waits for that call's tasks only, and frees the request. With NULL it returns at once. */
STARATA_API int starata_wait(starata_request *request);

/*
 * The products of <starata.h>, with their sizes taken from the matrices. They return once their
 * tasks are submitted. Unless `request` is NULL, *request is set for starata_wait(), or to NULL
 * after a failure. With β = 0, the tiles of C need not be initialised. The first two also take an
 * `a` of STARATA_INT8, STARATA_UINT8 or STARATA_BOOL, and multiply it as integers.
 */
STARATA_API int starata_ssyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                                     float alpha, const starata_matrix *a, float beta,
                                     starata_matrix *c, starata_request **request);
STARATA_API int starata_dsyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                                     double alpha, const starata_matrix *a, double beta,
                                     starata_matrix *c, starata_request **request);
STARATA_API int starata_csyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                                     const void *alpha, const starata_matrix *a, const void *beta,
                                     starata_matrix *c, starata_request **request);
STARATA_API int starata_zsyrk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                                     const void *alpha, const starata_matrix *a, const void *beta,
                                     starata_matrix *c, starata_request **request);
STARATA_API int starata_cherk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                                     float alpha, const starata_matrix *a, float beta,
                                     starata_matrix *c, starata_request **request);
STARATA_API int starata_zherk_submit(starata_context *ctx, starata_uplo uplo, starata_trans trans,
                                     double alpha, const starata_matrix *a, double beta,
                                     starata_matrix *c, starata_request **request);
STARATA_API int starata_sgemm_submit(starata_context *ctx, starata_trans transa,
                                     starata_trans transb, float alpha, const starata_matrix *a,
                                     const starata_matrix *b, float beta, starata_matrix *c,
                                     starata_request **request);
STARATA_API int starata_dgemm_submit(starata_context *ctx, starata_trans transa,
                                     starata_trans transb, double alpha, const starata_matrix *a,
                                     const starata_matrix *b, double beta, starata_matrix *c,
                                     starata_request **request);
STARATA_API int starata_cgemm_submit(starata_context *ctx, starata_trans transa,
                                     starata_trans transb, const void *alpha,
                                     const starata_matrix *a, const starata_matrix *b,
                                     const void *beta, starata_matrix *c,
                                     starata_request **request);
STARATA_API int starata_zgemm_submit(starata_context *ctx, starata_trans transa,
                                     starata_trans transb, const void *alpha,
                                     const starata_matrix *a, const starata_matrix *b,
                                     const void *beta, starata_matrix *c,
                                     starata_request **request);
STARATA_API int starata_sgemmt_submit(starata_context *ctx, starata_uplo uplo, starata_trans transa,
                                      starata_trans transb, float alpha, const starata_matrix *a,
                                      const starata_matrix *b, float beta, starata_matrix *c,
                                      starata_request **request);
STARATA_API int starata_dgemmt_submit(starata_context *ctx, starata_uplo uplo, starata_trans transa,
                                      starata_trans transb, double alpha, const starata_matrix *a,
                                      const starata_matrix *b, double beta, starata_matrix *c,
                                      starata_request **request);
STARATA_API int starata_cgemmt_submit(starata_context *ctx, starata_uplo uplo, starata_trans transa,
                                      starata_trans transb, const void *alpha,
                                      const starata_matrix *a, const starata_matrix *b,
                                      const void *beta, starata_matrix *c,
                                      starata_request **request);
STARATA_API int starata_zgemmt_submit(starata_context *ctx, starata_uplo uplo, starata_trans transa,
                                      starata_trans transb, const void *alpha,
                                      const starata_matrix *a, const starata_matrix *b,
                                      const void *beta, starata_matrix *c,
                                      starata_request **request);

/*
 * A triangle of C = AᵀA or AAᵀ, exactly, for an `a` of those three types and a `c` as in
 * starata_gram_exact(). It sees no entry, so C's type must hold k times the largest square of A's.
 */
STARATA_API int starata_syrk_exact_submit(starata_context *ctx, starata_uplo uplo,
                                          starata_trans trans, const starata_matrix *a,
                                          starata_matrix *c, starata_request **request);

/* `d` is a real k×1 matrix of the precision of `a`, in tiles of any height. */
STARATA_API int starata_ssyrk_weighted_submit(starata_context *ctx, starata_uplo uplo,
                                              starata_trans trans, float alpha,
                                              const starata_matrix *a, const starata_matrix *d,
                                              float beta, starata_matrix *c,
                                              starata_request **request);
STARATA_API int starata_dsyrk_weighted_submit(starata_context *ctx, starata_uplo uplo,
                                              starata_trans trans, double alpha,
                                              const starata_matrix *a, const starata_matrix *d,
                                              double beta, starata_matrix *c,
                                              starata_request **request);
STARATA_API int starata_csyrk_weighted_submit(starata_context *ctx, starata_uplo uplo,
                                              starata_trans trans, const void *alpha,
                                              const starata_matrix *a, const starata_matrix *d,
                                              const void *beta, starata_matrix *c,
                                              starata_request **request);
STARATA_API int starata_zsyrk_weighted_submit(starata_context *ctx, starata_uplo uplo,
                                              starata_trans trans, const void *alpha,
                                              const starata_matrix *a, const starata_matrix *d,
                                              const void *beta, starata_matrix *c,
                                              starata_request **request);
STARATA_API int starata_cherk_weighted_submit(starata_context *ctx, starata_uplo uplo,
                                              starata_trans trans, float alpha,
                                              const starata_matrix *a, const starata_matrix *d,
                                              float beta, starata_matrix *c,
                                              starata_request **request);
STARATA_API int starata_zherk_weighted_submit(starata_context *ctx, starata_uplo uplo,
                                              starata_trans trans, double alpha,
                                              const starata_matrix *a, const starata_matrix *d,
                                              double beta, starata_matrix *c,
                                              starata_request **request);

#ifdef __cplusplus
}
#endif

#endif
