/*
 * Packs, adds and stores for the `blas` kernel, on the compiler's own vectors. Each is a cache
 * line, which the compiler splits into what the CPU has.
 */
#include "codelets/kernels/simd.h"

#include <string.h>

/* Every function that takes a vector is inlined, so no calling convention matters. */
#pragma GCC diagnostic ignored "-Wpsabi"

#define SIMD

typedef real vec __attribute__((vector_size(CACHE_LINE)));
/* Every 64-bit CPU has these. */
typedef real reg __attribute__((vector_size(16)));

struct pair {
    vec x, y;
};

enum { LANES = sizeof(vec) / sizeof(real), NR = 1, PAIR_PERIOD = KR };

typedef struct {
    int64_t from, to;
} lane_mask;

static SIMD_INLINE vec vec_all(real x)
{
    return x - (vec){0};
}

static SIMD_INLINE vec vec_fma(vec x, vec y, vec sum)
{
    return x * y + sum;
}

static SIMD_INLINE lane_mask lanes_between(int64_t from, int64_t to)
{
    return (lane_mask){max64(from, 0), min64(to, LANES)};
}

static SIMD_INLINE vec vec_load(const real *from, lane_mask mask)
{
    vec x = {0};
    if (mask.to - mask.from == LANES)
        memcpy(&x, from, sizeof x);
    else if (mask.to > mask.from)
        memcpy((real *)&x + mask.from, from + mask.from,
               (size_t)(mask.to - mask.from) * sizeof *from);
    return x;
}

static SIMD_INLINE void vec_store(real *to, lane_mask mask, vec x)
{
    if (mask.to - mask.from == LANES)
        memcpy(to, &x, sizeof x);
    else if (mask.to > mask.from)
        memcpy(to + mask.from, (real *)&x + mask.from, (size_t)(mask.to - mask.from) * sizeof *to);
}

static SIMD_INLINE reg reg_fma(reg x, reg y, reg sum)
{
    return x * y + sum;
}

static SIMD_INLINE void reg_stream(reg *to, reg x)
{
    *to = x;
}

static SIMD_INLINE struct pair vec_zip(struct pair p)
{
    struct pair zipped;
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        zipped.x[i] = (i % 2 ? p.y : p.x)[i / 2];
        zipped.y[i] = (i % 2 ? p.y : p.x)[i / 2 + LANES / 2];
    }
    return zipped;
}

static SIMD_INLINE struct pair vec_unzip(struct pair p)
{
    struct pair parts;
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        parts.x[i] = (i < LANES / 2 ? p.x : p.y)[2 * i % LANES];
        parts.y[i] = (i < LANES / 2 ? p.x : p.y)[2 * i % LANES + 1];
    }
    return parts;
}

static SIMD_INLINE void vec_transpose(vec square[LANES])
{
    real entries[LANES][LANES];
    memcpy(entries, square, sizeof entries);
    for (int i = 0; i < LANES; i++) {
        UNROLLED
        for (int j = 0; j < LANES; j++)
            square[i][j] = entries[j][i];
    }
}

#include "codelets/kernels/simd_add.inc"
#include "codelets/kernels/simd_pack.inc"
#include "codelets/kernels/simd_store.inc"
#include "codelets/kernels/simd_sum.inc"

static void write_plain_sums(const struct sum_job *job)
{
    store_sums(job, false);
}

const struct micro_kernel TYPED(generic) = {
    .vector = sizeof(vec),
    .nr = NR,
    .pack = pack,
    .write_sums = write_plain_sums,
    .add_from_accumulators = add_from_accumulators,
    .store = store,
};
