/* Signed sums of rows of vectors. They work on whole registers, of which a vector may take several.
 */

enum {
    /* Sums that are kept in registers while the addends go by. */
    ADD_BLOCK = 12,
    VEC_REGS = LANES * sizeof(real) / sizeof(reg),
    LINE_REGS = CACHE_LINE / sizeof(reg),
};

_Static_assert(KR *VEC_REGS % ADD_BLOCK == 0 && ADD_BLOCK % PAIR_PERIOD == 0,
               "the blocks must be whole");

static SIMD_INLINE void add_block(reg sum[ADD_BLOCK], const struct add_job *job, int64_t at,
                                  bool prefetches)
{
    static const real plus_and_minus[] = {1, -1};
    const unsigned bit = (unsigned)at / (ADD_BLOCK / VEC_REGS) % 32;
    UNROLLED
    for (int i = 0; i < ADD_BLOCK; i++)
        sum[i] = (reg){0};
    for (const struct addend *x = job->addends; x < job->addends + job->count; x++) {
        const reg *from = (const reg *)(x->from + job->offset) + at * VEC_REGS;
        const reg sign = plus_and_minus[x->signs >> bit & 1] - (reg){0};
        if (prefetches && x->prefetches) {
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
        add_block(sum, &job, at, true);
        UNROLLED
        for (int i = 0; i < ADD_BLOCK; i++)
            ((reg *)job.to)[at * VEC_REGS + i] = sum[i];
    }
}

/* The corrections are −Σ x₀x₁ over the rows that the paired kernel pairs. */
static SIMD_INLINE void add_rows(const struct add_job job, int64_t rs, bool paired, bool streams)
{
    reg *corrections = (reg *)(job.to - job.row * rs) - 1;
    reg pairs = {0}, own_pairs = {0};
    if (paired)
        __builtin_prefetch((const char *)corrections + (job.next - job.to), 1, TO_L1);
    for (int64_t at = 0; at < job.vectors; at += ADD_BLOCK / VEC_REGS) {
        reg sum[ADD_BLOCK];
        add_block(sum, &job, at, false);
        UNROLLED
        for (int i = 0; i < ADD_BLOCK; i++) {
            const int64_t offset = (at + i / VEC_REGS) * rs + i % VEC_REGS * (int64_t)sizeof(reg);
            if (!streams && i % LINE_REGS == 0)
                __builtin_prefetch(job.next + offset, 1, TO_L2);
            if (streams)
                reg_stream((reg *)(job.to + offset), sum[i]);
            else
                *(reg *)(job.to + offset) = sum[i];
            if (paired && i % PAIR_PERIOD == 1)
                own_pairs = reg_fma(sum[i - 1], sum[i], own_pairs);
        }
        /* As in Kahan's summation, what is lost stays for the next block. */
        const reg total = pairs + own_pairs;
        own_pairs -= total - pairs;
        pairs = total;
    }
    if (paired)
        *corrections = job.row > 0 ? *corrections - pairs : -pairs;
}
