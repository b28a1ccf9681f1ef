/* Signed sums of rows of micro-panels, on the including file's vectors. */

enum {
    /* Sums that are kept in registers while the addends go by. */
    ADD_BLOCK = 12,
    LINE_VECS = CACHE_LINE / sizeof(vec),
};

_Static_assert(KR *ROW_VECS % ADD_BLOCK == 0, "the blocks must be whole");

static SIMD_INLINE vec sign_at(const struct addend *x, unsigned bit)
{
    static const real plus_and_minus[] = {1, (real)-1};
    return plus_and_minus[x->signs >> bit & 1] - (vec){0};
}

static SIMD_INLINE void add_block(vec sum[ADD_BLOCK], const struct add_job *job, int64_t at)
{
    UNROLLED
    for (int i = 0; i < ADD_BLOCK; i++)
        sum[i] = (vec){0};
    for (const struct addend *x = job->addends; x < job->addends + job->count; x++) {
        const vec *from = (const vec *)(x->from + job->offset) + at * ROW_VECS;
        const vec sign = sign_at(x, 0);
        if (x->prefetches) {
            UNROLLED
            for (int i = 0; i < ADD_BLOCK; i += LINE_VECS)
                __builtin_prefetch((const char *)(from + i) + job->lead, 0, TO_L2);
        }
        UNROLLED
        for (int i = 0; i < ADD_BLOCK; i++)
            sum[i] = vec_fma(from[i], sign, sum[i]);
    }
}

static SIMD void add_from_accumulators(const struct add_job *shared)
{
    const struct add_job job = *shared;
    for (int64_t at = 0; at < job.vectors; at += ADD_BLOCK / ROW_VECS) {
        vec sum[ADD_BLOCK];
        add_block(sum, &job, at);
        UNROLLED
        for (int i = 0; i < ADD_BLOCK; i++)
            ((vec *)job.to)[at * ROW_VECS + i] = sum[i];
    }
}
