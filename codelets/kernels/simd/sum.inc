/*
 * Forms the last level of Strassen's sums in registers, and writes them to memory.
 *
 * Through the caches, all seven are written together. A line written then costs about one line
 * loaded, and memory has seven streams to work on. Streaming stores are twice as fast in one long
 * run, so they take one sum after another. Both ways give the same numbers.
 */

enum {
    /* The rows that each of four quadrants holds in registers: whole lines, and whole pairs. */
    FEW_ROWS = ROW_VECS > 1      ? 1
               : PAIR_PERIOD % 2 ? PAIR_PERIOD
               : LINE_VECS > 2   ? LINE_VECS
                                 : 2,
    /* Likewise, of one or two. */
    MANY_ROWS = ROW_VECS > 1      ? 1
                : PAIR_PERIOD % 2 ? 2 * PAIR_PERIOD
                                  : PAIR_PERIOD,
    /* Rows ahead of their use at which the sums are prefetched. */
    SUM_LEAD = KR,
};

_Static_assert(FEW_ROWS *ROW_VECS % LINE_VECS == 0 && KR % FEW_ROWS == 0 && KR % MANY_ROWS == 0,
               "the lines must be whole");

/* A constant wherever it is passed, so that each kind of job gets loops of its own. */
struct sum_kind {
    bool paired, streams;
    int quadrants; /* four make the role's seven sums, and fewer are added up */
    int count;     /* the job's, which need not be a constant */
    enum role role;
};

typedef vec quadrant_rows[QUADRANTS][MANY_ROWS * ROW_VECS];

static SIMD_INLINE int sums_in(struct sum_kind kind)
{
    return kind.quadrants == QUADRANTS ? PRODUCTS : 1;
}

static SIMD_INLINE int rows_in(struct sum_kind kind)
{
    return kind.quadrants == QUADRANTS ? FEW_ROWS : MANY_ROWS;
}

static SIMD_INLINE void add_addends(quadrant_rows x, const struct sum_job *job, int addend,
                                    int64_t row, unsigned bit, struct sum_kind kind, bool adds)
{
    UNROLLED
    for (int q = 0; q < kind.quadrants; q++) {
        const struct addend *part = &job->addends[q][addend];
        const vec *from = (const vec *)part->from + row * ROW_VECS;
        const vec sign = sign_at(part, bit);
        UNROLLED
        for (int i = 0; i < rows_in(kind) * ROW_VECS; i++)
            x[q][i] = adds ? vec_fma(from[i], sign, x[q][i]) : from[i] * sign;
    }
}

static SIMD_INLINE vec sum_of(quadrant_rows x, int product, int i, struct sum_kind kind)
{
    /* Adding to −0 changes nothing, so the compiler leaves that addition out. */
    vec sum = -(vec){0};
    UNROLLED
    for (int q = 0; q < kind.quadrants; q++) {
        const int sign = sums_in(kind) > 1 ? strassen_table[product][kind.role][q] : 1;
        if (sign)
            sum = sign > 0 ? sum + x[q][i] : sum - x[q][i];
    }
    return sum;
}

/* KR rows from `first` on. `pairs` gains what correct() of multiply.inc would add up. */
static SIMD_INLINE void write_block(const struct sum_job *job, int64_t first, vec pairs[PRODUCTS],
                                    struct sum_kind kind)
{
    const unsigned bit = (unsigned)first / KR % 32;
    const int64_t ahead = first + SUM_LEAD;
    const char *lead =
        ahead < job->rows ? job->to + ahead * job->rs : job->next + (ahead - job->rows) * job->rs;
    for (int64_t row = 0; row < KR; row += rows_in(kind)) {
        quadrant_rows x;
        add_addends(x, job, 0, first + row, bit, kind, false);
#pragma GCC unroll 4
        for (int addend = 1; addend < kind.count; addend++)
            add_addends(x, job, addend, first + row, bit, kind, true);

        char *to = job->to + (first + row) * job->rs;
        const char *later = lead + row * job->rs;
        UNROLLED
        for (int p = 0; p < sums_in(kind); p++, to += job->stride, later += job->stride) {
            UNROLLED
            for (int i = 0; i < rows_in(kind) * ROW_VECS; i++) {
                const vec sum = vec_biased(sum_of(x, p, i, kind), job->bias);
                pairs[p] = add_bias_terms(sum_of(x, p, i, kind), job->bias, pairs[p]);
                if (!kind.streams && i % LINE_VECS == 0)
                    __builtin_prefetch((const vec *)later + i, 1, TO_L2);
                if (kind.streams)
                    vec_stream((vec *)to + i, sum);
                else
                    ((vec *)to)[i] = sum;
                if (kind.paired && i % PAIR_PERIOD == 1 && row % PAIR_PERIOD == 0)
                    pairs[p] =
                        vec_dot(vec_biased(sum_of(x, p, i - 1, kind), job->bias), sum, pairs[p]);
            }
        }
    }
}

/* The job is a copy, which no store can alias. */
static SIMD_INLINE void write_rows(const struct sum_job job, struct sum_kind kind)
{
    vec totals[PRODUCTS] = {0}, pairs[PRODUCTS] = {0};
    char *corrections = job.to - job.row * job.rs - sizeof(vec);
    UNROLLED
    for (int p = 0; p < sums_in(kind); p++)
        if (kind.paired || IS_INTEGER)
            __builtin_prefetch(corrections + (job.next - job.to) + p * job.stride, 1, TO_L1);

    for (int64_t first = 0; first < job.rows; first += KR) {
        write_block(&job, first, pairs, kind);
        /* As in Kahan's summation, what is lost stays for the next block. */
        UNROLLED
        for (int p = 0; p < sums_in(kind); p++) {
            const vec total = totals[p] + pairs[p];
            pairs[p] -= total - totals[p];
            totals[p] = total;
        }
    }
    UNROLLED
    for (int p = 0; p < sums_in(kind); p++) {
        vec *to = (vec *)(corrections + p * job.stride);
        if (kind.paired || IS_INTEGER)
            *to = job.row > 0 ? *to - totals[p] : -totals[p];
    }
}

/* Of the job's sum number `product`, or of its only quadrant. */
static SIMD_INLINE void stream_sum(const struct sum_job *job, int product, const int *signs,
                                   struct sum_kind kind)
{
    struct sum_job one = *job;
    struct addend addends[2][MOST_QUADRANT_ADDENDS];
    one.addends = addends;
    one.to += product * job->stride;
    if (job->quadrants == QUADRANTS && product + 1 < PRODUCTS)
        one.next = one.to + job->stride;
    int q = 0;
    UNROLLED
    for (int own = 0; own < kind.quadrants; own++, q++) {
        while (!signs[q])
            q++;
        UNROLLED
        for (int i = 0; i < kind.count; i++) {
            addends[own][i] = job->addends[q][i];
            addends[own][i].signs ^= all_signs(signs[q]);
        }
    }
    write_rows(one, kind);
}

_Static_assert(MOST_QUADRANT_ADDENDS == 4, "each level doubles a count or leaves it");

/* A constant count keeps the addends in registers, which these short loops need. */
static SIMD_INLINE void stream_counted(const struct sum_job *job, int product, const int *signs,
                                       bool paired, int quadrants)
{
    if (job->count == 1)
        stream_sum(job, product, signs, (struct sum_kind){paired, true, quadrants, 1, ROLE_A});
    else if (job->count == 2)
        stream_sum(job, product, signs, (struct sum_kind){paired, true, quadrants, 2, ROLE_A});
    else
        stream_sum(job, product, signs, (struct sum_kind){paired, true, quadrants, 4, ROLE_A});
}

static SIMD_INLINE void stream_sums(const struct sum_job *job, bool paired)
{
    static const int first_alone[QUADRANTS] = {1};
    const bool has_level = job->quadrants == QUADRANTS;
    for (int p = 0; p < (has_level ? PRODUCTS : 1); p++) {
        const int *signs = has_level ? strassen_table[p][job->role] : first_alone;
        if (!!signs[0] + !!signs[1] + !!signs[2] + !!signs[3] == 1)
            stream_counted(job, p, signs, paired, 1);
        else
            stream_counted(job, p, signs, paired, 2);
    }
}

static SIMD_INLINE void store_sums(const struct sum_job *job, bool paired)
{
    if (job->quadrants == 1)
        write_rows(*job, (struct sum_kind){paired, false, 1, job->count, ROLE_A});
    else if (job->role == ROLE_A)
        write_rows(*job, (struct sum_kind){paired, false, QUADRANTS, job->count, ROLE_A});
    else
        write_rows(*job, (struct sum_kind){paired, false, QUADRANTS, job->count, ROLE_B});
}
