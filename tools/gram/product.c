/* Calls the library for each block, and mirrors the triangle that it leaves. */
#include "tools/gram/product.h"

#include "tools/command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/*
 * A running sum is rounded at each call, and every few hundred rows inside one. Starting it afresh
 * after so many keeps the error within the library's bound, however tall A is.
 */
enum { MOST_RECENT_ROWS = 1 << 18, MOST_RECENT_CALLS = 256 };

/* In entries. A square of this edge stays in the first-level cache. */
enum { MIRROR_EDGE = 32 };

bool product_allocate(struct product *p, double held, const char *path)
{
    p->diagonal = p->c;
    p->diagonal.cols = 1;
    if (!matrix_allocate(&p->c, held, path, "the result") ||
        !matrix_allocate(&p->diagonal, 0, path, "its diagonal"))
        return false;
    /* Huge pages save most of the page faults, and of the TLB misses while mirroring. */
    const uintptr_t lead = (uintptr_t)p->c.data % (uintptr_t)sysconf(_SC_PAGESIZE);
    madvise((char *)p->c.data - lead, lead + (size_t)matrix_bytes(&p->c), MADV_HUGEPAGE);
    return true;
}

void product_free(struct product *p)
{
    free(p->c.data);
    free(p->diagonal.data);
}

/* C's row-major upper triangle is its transpose's column-major lower one. */
static int call_library(const struct product *p, const struct matrix *a, float beta)
{
    const starata_layout layout = p->by_columns ? STARATA_COL_MAJOR : STARATA_ROW_MAJOR;
    const starata_uplo uplo = p->by_columns ? STARATA_LOWER : STARATA_UPPER;
    const starata_trans plain = STARATA_TRANS, conjugate = STARATA_CONJ_TRANS;
    const int64_t n = a->cols, k = a->rows, lda = matrix_stride(a);
    starata_context *ctx = p->ctx;
    void *c = p->c.data;

    if (!a->is_complex)
        return a->single
                   ? starata_ssyrk(ctx, layout, uplo, plain, n, k, 1, a->data, lda, beta, c, n)
                   : starata_dsyrk(ctx, layout, uplo, plain, n, k, 1, a->data, lda, beta, c, n);
    if (p->conjugate != CONJUGATE_NONE)
        return a->single
                   ? starata_cherk(ctx, layout, uplo, conjugate, n, k, 1, a->data, lda, beta, c, n)
                   : starata_zherk(ctx, layout, uplo, conjugate, n, k, 1, a->data, lda, beta, c, n);
    return a->single ? starata_csyrk(ctx, layout, uplo, plain, n, k, (float[]){1, 0}, a->data, lda,
                                     (float[]){beta, 0}, c, n)
                     : starata_zsyrk(ctx, layout, uplo, plain, n, k, (double[]){1, 0}, a->data, lda,
                                     (double[]){beta, 0}, c, n);
}

/*
 * Adds the recent sums to the older ones, and leaves what that rounds off as the start of the next
 * (Kahan). To `flush`, the whole goes to the recent ones' place instead.
 */
static void move_sums(struct product *p, bool flush)
{
    struct matrix *c = &p->c;
    for (int64_t row = 0; c->data && row < c->rows; row++)
        for (int64_t col = row; col < c->cols; col++)
            for (int64_t part = 0; part < matrix_parts(c); part++) {
                struct matrix *store = row == col ? &p->diagonal : c;
                const int64_t older = matrix_index(store, col, row == col ? 0 : row) + part;
                const int64_t recent = matrix_index(c, row, col) + part;
                const double a = matrix_get(store, older), b = matrix_get(c, recent);
                matrix_set(store, older, flush ? 0 : a + b);
                const double kept = matrix_get(store, older);
                matrix_set(c, recent, isfinite(kept) ? (a - kept) + b : 0);
            }
    p->has_older = !flush;
    p->recent_rows = p->recent_calls = 0;
}

void product_flush(struct product *p)
{
    if (p->has_older)
        move_sums(p, true);
}

bool product_add_beside(struct product *p, const struct matrix *block, int64_t rows)
{
    for (int64_t done = 0; done < rows; done += MOST_RECENT_ROWS) {
        const int64_t count = smaller(rows - done, MOST_RECENT_ROWS);
        const struct matrix part =
            done < block->rows ? matrix_rows(block, done, smaller(block->rows - done, count))
                               : (struct matrix){0};
        if (p->recent_rows + count > MOST_RECENT_ROWS || p->recent_calls == MOST_RECENT_CALLS)
            move_sums(p, false);
        if (library_result(
                (p->multiply ? p->multiply : call_library)(p, &part, p->started ? 1 : 0)))
            return false;
        p->started = true;
        p->recent_rows += count;
        p->recent_calls++;
    }
    return true;
}

bool product_add(struct product *p, const struct matrix *block)
{
    return product_add_beside(p, block, block->rows);
}

/*
 * Goes through a small square of its own, since the rows of C may lie a power of two apart and
 * evict each other. Each caller gives a constant size, which makes the copies single moves.
 */
static inline __attribute__((always_inline)) void mirror(char *c, int64_t n, size_t size)
{
    char square[MIRROR_EDGE][MIRROR_EDGE * sizeof(double[2])];
    for (int64_t top = 0; top < n; top += MIRROR_EDGE)
        for (int64_t left = top; left < n; left += MIRROR_EDGE) {
            const int64_t rows = smaller(MIRROR_EDGE, n - top),
                          cols = smaller(MIRROR_EDGE, n - left);
            for (int64_t i = 0; i < rows; i++)
                memcpy(square[i], c + (size_t)((top + i) * n + left) * size, (size_t)cols * size);
            for (int64_t j = 0; j < cols; j++) {
                char *row = c + (size_t)((left + j) * n + top) * size;
                for (int64_t i = 0; i < (left == top ? j : rows); i++)
                    memcpy(row + (size_t)i * size, square[i] + (size_t)j * size, size);
            }
        }
}

static void conjugate_triangle(struct matrix *c, bool upper)
{
    for (int64_t row = 0; row < c->rows; row++)
        for (int64_t col = upper ? row + 1 : 0; col < (upper ? c->cols : row); col++) {
            const int64_t imaginary = matrix_index(c, row, col) + 1;
            matrix_set(c, imaginary, 0 - matrix_get(c, imaginary)); /* which never gives -0 */
        }
}

void product_mirror(struct product *p)
{
    struct matrix *c = &p->c;
    product_flush(p);
    if (matrix_entry_size(c) == sizeof(float))
        mirror(c->data, c->cols, sizeof(float));
    else if (matrix_entry_size(c) == sizeof(double))
        mirror(c->data, c->cols, sizeof(double));
    else
        mirror(c->data, c->cols, sizeof(double[2]));

    /* The sums are of BᴴB, or of its transpose BᵀB̄ if the blocks were by columns. */
    if (p->conjugate != CONJUGATE_NONE)
        conjugate_triangle(c, p->by_columns != (p->conjugate == CONJUGATE_RIGHT));
}
