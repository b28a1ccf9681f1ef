/* Signed sums of rows of vectors. They work on whole registers, of which a vector may take several.
 */

enum {
    /* Sums that are kept in registers while the addends go by. */
    ADD_BLOCK = 12,
    VEC_REGS = LANES * sizeof(real) / sizeof(reg),
    LINE_REGS = CACHE_LINE / sizeof(reg),
};

_Static_assert(KR *VEC_REGS % ADD_BLOCK == 0, "the blocks must be whole");

static SIMD_INLINE reg sign_at(const struct addend *x, unsigned bit)
{
    static const real plus_and_minus[] = {1, -1};
    return plus_and_minus[x->signs >> bit & 1] - (reg){0};
}

static SIMD_INLINE void add_block(reg sum[ADD_BLOCK], const struct add_job *job, int64_t at)
{
    UNROLLED
    for (int i = 0; i < ADD_BLOCK; i++)
        sum[i] = (reg){0};
    for (const struct addend *x = job->addends; x < job->addends + job->count; x++) {
        const reg *from = (const reg *)(x->from + job->offset) + at * VEC_REGS;
        const reg sign = sign_at(x, 0);
        if (x->prefetches) {
            UNROLLED
            for (int i = 0; i < ADD_BLOCK; i += LINE_REGS)
                __builtin_prefetch(from + job->vectors * VEC_REGS + i, 0, TO_L2);
        }
        UNROLLED
        for (int i = 0; i < ADD_BLOCK; i++)
            sum[i] = reg_fma(from[i], sign, sum[i]);
    }
}

static SIMD void add_from_accumulators(const struct add_job *shared)
{
    const struct add_job job = *shared;
    for (int64_t at = 0; at < job.vectors; at += ADD_BLOCK / VEC_REGS) {
        reg sum[ADD_BLOCK];
        add_block(sum, &job, at);
        UNROLLED
        for (int i = 0; i < ADD_BLOCK; i++)
            ((reg *)job.to)[at * VEC_REGS + i] = sum[i];
    }
}
