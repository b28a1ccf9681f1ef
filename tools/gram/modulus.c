/* The library gives each block's residues, and those are added up here. */
#include "tools/gram/modulus.h"

#include "tools/command.h"

#include <stdlib.h>

/* A block's residues, and the library's sums and totals. */
double modulus_bytes(int64_t n)
{
    return (sizeof(int32_t) + 1.5 * sizeof(double)) * (double)n * (double)n;
}

bool modulus_start(struct pipeline *p)
{
    p->residues = calloc((size_t)(p->c.cols * p->c.cols), sizeof *p->residues);
    if (!p->residues)
        complain("%s: memory ran out", p->reader.in.path);
    return p->residues;
}

bool modulus_add(struct pipeline *p, const struct matrix *block)
{
    const struct dense a = dense_of_matrix(block);
    const int64_t n = p->c.cols, modulus = p->invocation->modulus;
    const bool is_first = p->rows == 0;
    const int status = starata_gram_modulo(
        p->ctx, dense_type(&a), dense_layout(&a), STARATA_TRANS, n, a.rows, a.data, a.stride,
        modulus, is_first ? STARATA_DOUBLE : STARATA_INT32, is_first ? p->c.data : p->residues, n);
    /* Nothing else can be wrong with a reader's block. */
    if (status == STARATA_ERROR_ARGUMENT) {
        complain("%s: --modulus needs whole numbers below 2^53 in size, and an entry is none",
                 p->reader.in.path);
        return false;
    }
    double *c = p->c.data;
    for (int64_t i = 0; status == STARATA_OK && !is_first && i < n * n; i++) {
        const int64_t sum = (int64_t)c[i] + p->residues[i];
        c[i] = (double)(sum < modulus ? sum : sum - modulus);
    }
    return pipeline_succeeds(status);
}

void modulus_reduce(struct pipeline *p)
{
    double *c = p->c.data;
    for (int64_t i = 0; i < p->c.cols * p->c.cols; i++)
        c[i] = (double)((int64_t)c[i] % p->invocation->modulus);
}
