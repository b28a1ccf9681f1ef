/* Packs, adds and stores for the `blas` kernel, on the compiler's own vectors. */
#include "codelets/kernels/matrix/real.h"
#include "codelets/kernels/simd/simd.h"

#include <string.h>

#define SIMD

/* Every 64-bit CPU has these. */
typedef real vec __attribute__((vector_size(16)));

struct pair {
    vec x, y;
};

enum {
    LANES = sizeof(vec) / sizeof(real),
    NR = 1,
    PAIR_PERIOD = KR,
    /* The BLAS's rows lie far apart, so a micro-panel has a whole line of each. */
    ROW_BYTES = CACHE_LINE,
    ROW_VECS = ROW_BYTES / sizeof(vec),
    ROW_LANES = ROW_VECS * LANES,
};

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
    if (mask.to - mask.from == LANES) {
        memcpy(&x, from, sizeof x);
        return x;
    }
    UNROLLED
    for (int i = 0; i < LANES; i++)
        if (i >= mask.from && i < mask.to)
            x[i] = from[i];
    return x;
}

static SIMD_INLINE void vec_store(real *to, lane_mask mask, vec x)
{
    if (mask.to - mask.from == LANES) {
        memcpy(to, &x, sizeof x);
        return;
    }
    UNROLLED
    for (int i = 0; i < LANES; i++)
        if (i >= mask.from && i < mask.to)
            to[i] = x[i];
}

static SIMD_INLINE void vec_stream(vec *to, vec x)
{
    *to = x;
}

#if REAL_BITS == 32
#define ZIPPED(p, half)                                                                            \
    (vec)                                                                                          \
    {                                                                                              \
        (p).x[2 * (half)], (p).y[2 * (half)], (p).x[2 * (half) + 1], (p).y[2 * (half) + 1]         \
    }
#define UNZIPPED(p, odd)                                                                           \
    (vec)                                                                                          \
    {                                                                                              \
        (p).x[odd], (p).x[(odd) + 2], (p).y[odd], (p).y[(odd) + 2]                                 \
    }
#else
#define ZIPPED(p, half)                                                                            \
    (vec)                                                                                          \
    {                                                                                              \
        (p).x[half], (p).y[half]                                                                   \
    }
#define UNZIPPED ZIPPED
#endif

static SIMD_INLINE struct pair vec_zip(struct pair p)
{
    return (struct pair){ZIPPED(p, 0), ZIPPED(p, 1)};
}

static SIMD_INLINE struct pair vec_unzip(struct pair p)
{
    return (struct pair){UNZIPPED(p, 0), UNZIPPED(p, 1)};
}

#include "codelets/kernels/simd/transpose.inc"

#include "codelets/kernels/simd/reals.inc"

#include "codelets/kernels/simd/add.inc"
#include "codelets/kernels/simd/pack.inc"
#include "codelets/kernels/simd/store.inc"
#include "codelets/kernels/simd/sum.inc"

static void write_plain_sums(const struct sum_job *job)
{
    store_sums(job, false);
}

const struct micro_kernel TYPED(generic) = {
    .vector = ROW_BYTES,
    .lanes = ROW_LANES,
    .nr = NR,
    .rows_per_lane = 1,
    .pack = pack,
    .write_sums = write_plain_sums,
    .add_from_accumulators = add_from_accumulators,
    .store = store,
};
