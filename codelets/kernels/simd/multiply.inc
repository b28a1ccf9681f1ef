/* The plain and paired micro-kernels, written on the vector operations of the including file. */

enum {
    /* Rows ahead of their use at which the plain kernel moves micro-panels from L2 to L1. */
    PANEL_LEAD = 6,
    /* With vectors shorter than a line, the hardware keeps up by itself. */
    PLAIN_PREFETCHES = sizeof(vec) == CACHE_LINE,
    /* A pair and the one plain row after it go through the pipes together. */
    MIXES_ROWS = PAIR_PERIOD == 3,
    PREFETCH_SPACING = NR / (PLAIN_MR + 1),
};

_Static_assert(KR % PLAIN_UNROLL == 0 && KR % PAIRED_UNROLL == 0 &&
                   PAIRED_UNROLL % PAIR_PERIOD == 0,
               "a run must be whole turns of the loop");

typedef vec micro_tile[PLAIN_MR][NR];

/* sum += aᵀb for one row. With `fetch`, prefetches are spread among the FMAs. */
static SIMD_INLINE void add_row(micro_tile sum, int panels, const vec *const a[], int64_t row,
                                const real *b, bool fetch)
{
    vec x[PLAIN_MR];
    b += row * LANES;
    UNROLLED
    for (int64_t i = 0; i < panels; i++)
        x[i] = a[i][row];
    UNROLLED
    for (int j = 0; j < NR; j++) {
        const int64_t spot = j % PREFETCH_SPACING == 0 ? j / PREFETCH_SPACING : NR;
        if (fetch && spot <= panels)
            __builtin_prefetch((spot < panels ? a[spot] + row : (const vec *)b) + PANEL_LEAD, 0,
                               TO_L1);
        const vec bj = vec_all(b[j]);
        UNROLLED
        for (int64_t i = 0; i < panels; i++)
            sum[i][j] = vec_accumulate(x[i], bj, sum[i][j]);
    }
}

/* Mixed rows fill the pipes, the loads and the dispatch at once, and lose in GCC's own order. */
static SIMD_INLINE vec in_order(vec x)
{
#ifdef __x86_64__
    if (MIXES_ROWS)
        __asm__ volatile("" : "+v"(x));
#endif
    return x;
}

static SIMD_INLINE vec add_if_mixed(vec x, vec y, vec sum)
{
    return MIXES_ROWS ? vec_accumulate(x, y, sum) : sum;
}

/*
 * sum += (a₀ + b₁)(a₁ + b₀), which is a₀b₀ + a₁b₁ plus the corrections a₀a₁ + b₀b₁: one FMA and
 * two additions for two rows. A mixed row's FMAs go between, half a micro-tile away.
 */
static SIMD_INLINE void add_pair(micro_tile sum, int panels, const vec *const a[], int64_t row,
                                 const real *b)
{
    vec x[2 + MIXES_ROWS][PLAIN_MR];
    UNROLLED
    for (int i = 0; i < (2 + MIXES_ROWS) * panels; i++)
        x[i / panels][i % panels] = in_order(a[i % panels][row + i / panels]);
    b += row * LANES;
    UNROLLED
    for (int j = 0; j < NR; j++) {
        const vec b0 = in_order(vec_all(b[j]));
        const vec b1 = in_order(vec_all(b[LANES + j]));
        const int other = (j + NR / 2) % NR;
        const vec b2 = in_order(vec_all(b[(1 + MIXES_ROWS) * LANES + other]));
        UNROLLED
        for (int i = 0; i < panels; i++) {
            const vec left = in_order(x[0][i] + b1);
            const vec right = in_order(x[1][i] + b0);
            sum[i][other] = add_if_mixed(x[1 + MIXES_ROWS][i], b2, sum[i][other]);
            sum[i][j] = vec_accumulate(left, right, sum[i][j]);
        }
    }
}

/* Where prefetches from beyond L2 have got to. Small steps leave the loads their buffers. */
struct ahead {
    const char *a, *b, *c;
    int64_t a_step, b_step, c_step;
};

static SIMD_INLINE void add_run(micro_tile sum, int panels, const vec *a[], const real *b,
                                int64_t rows, struct ahead *ahead, bool paired)
{
    const int unroll = paired ? PAIRED_UNROLL : PLAIN_UNROLL;
    for (const real *end = b + rows * LANES; b < end; b += (int64_t)unroll * LANES) {
        UNROLLED
        for (int64_t row = 0; row < unroll; row++) {
            if (row % (unroll / 2) == 0)
                __builtin_prefetch(ahead->b += ahead->b_step, 0, TO_L2);
            /* Mixed rows have no idle pipe with which to catch up after a miss. */
            if (row == unroll / 3 && paired && MIXES_ROWS)
                __builtin_prefetch(ahead->c += ahead->c_step, 0, TO_L1);
            else if (row == unroll / 3)
                __builtin_prefetch(ahead->c += ahead->c_step, 0, TO_L2);
            if (row == 2 * unroll / 3)
                __builtin_prefetch(ahead->a += ahead->a_step, 0, TO_L2);
            if (!paired || (row % PAIR_PERIOD >= 2 && !MIXES_ROWS))
                add_row(sum, panels, a, row, b, !paired && PLAIN_PREFETCHES);
            else if (row % PAIR_PERIOD == 0)
                add_pair(sum, panels, a, row, b);
        }
        UNROLLED
        for (int i = 0; i < panels; i++)
            a[i] += unroll;
    }
}

/* An Inf in the panel would otherwise meet its own negative. */
static SIMD_INLINE vec finite_or_zero(vec x)
{
    typedef real_bits bits __attribute__((vector_size(sizeof(vec))));
    return (vec)((bits)x & (bits)(x * vec_all(0) == vec_all(0)));
}

/* As in Kahan's summation, what the panel loses of one run stays in the registers for the next. */
static SIMD_INLINE void add_to_panel(micro_tile sum, int panels, vec *c, bool accumulates,
                                     bool carries, bool paired)
{
    UNROLLED
    for (int64_t i = 0; i < panels; i++) {
        UNROLLED
        for (int j = 0; j < NR; j++) {
            const vec old = accumulates ? c[i * NR + j] : vec_all(0);
            const vec total = accumulates ? old + sum[i][j] : sum[i][j];
            c[i * NR + j] = total;
            if (carries)
                sum[i][j] -= total - old;
            if (carries && !paired) /* pairing needs scales, which keep all finite */
                sum[i][j] = finite_or_zero(sum[i][j]);
        }
    }
}

static SIMD_INLINE void multiply_tile(const struct panel_job *job, struct ahead *ahead,
                                      int64_t first, int panels, bool paired)
{
    const real *b = (const real *)job->b;
    vec *c = (vec *)job->c + first * NR;
    const vec *a[PLAIN_MR];
    micro_tile sum;
    UNROLLED
    for (int64_t i = 0; i < panels; i++) {
        a[i] = (const vec *)(job->a + (first + i) * job->ps);
        UNROLLED
        for (int j = 0; j < NR; j++)
            sum[i][j] = vec_all(0);
    }
    ahead->c =
        first + panels < job->panels ? (const char *)(c + (int64_t)panels * NR) : job->next_c;

    for (int64_t row = 0;; row += job->run) {
        add_run(sum, panels, a, b + row * LANES, min64(job->run, job->depth - row), ahead, paired);
        UNROLLED
        for (int i = 0; i < panels * NR; i++)
            sum[i / NR][i % NR] = vec_widened(sum[i / NR][i % NR]);
        if (row + job->run >= job->depth)
            break;
        if (job->accumulates || row > 0)
            add_to_panel(sum, panels, c, true, true, paired);
        else
            add_to_panel(sum, panels, c, false, true, paired);
    }

    /* The corrections stand before the micro-panels' first rows, and hold for all the runs. */
    UNROLLED
    for (int64_t i = 0; i < panels; i++) {
        UNROLLED
        for (int j = 0; j < NR; j++)
            if (paired || IS_INTEGER)
                sum[i][j] += a[i][-job->depth - 1] + vec_all(b[j - LANES]);
    }
    if (job->accumulates || job->run < job->depth)
        add_to_panel(sum, panels, c, true, false, paired);
    else
        add_to_panel(sum, panels, c, false, false, paired);
}

static inline int64_t prefetch_step(int64_t bytes, int64_t turns)
{
    return min64(divide_up(bytes, turns), CACHE_LINE);
}

static SIMD_INLINE void multiply_panel(const struct panel_job job, int mr, bool paired)
{
    const int64_t turns = job.depth / (paired ? PAIRED_UNROLL : PLAIN_UNROLL);
    const int64_t all_turns = turns * divide_up(job.panels, mr);
    struct ahead ahead = {job.next_a.from,
                          job.next_b.from,
                          NULL,
                          prefetch_step(job.next_a.bytes, all_turns),
                          prefetch_step(job.next_b.bytes, 2 * all_turns),
                          prefetch_step((int64_t)sizeof(vec) * mr * NR, turns)};
    int64_t i = 0;
    /* One micro-panel alone would leave the FMAs waiting for each other, so four are two and two.
     */
    for (; i + mr <= job.panels && (mr < 3 || job.panels - i != 4); i += mr)
        multiply_tile(&job, &ahead, i, mr, paired);
    for (; mr > 2 && i + 2 <= job.panels; i += 2)
        multiply_tile(&job, &ahead, i, 2, paired);
    if (i < job.panels)
        multiply_tile(&job, &ahead, i, 1, paired);
}

/* Less the bias's terms, and Σ x₀x₁ over the rows that add_run pairs. That takes short runs too. */
static SIMD_INLINE void correct(vec *x, int64_t depth, struct bias bias, bool paired)
{
    enum { PAIRS_RUN = 4 * KR };
    vec total = vec_all(0);
    for (int64_t first = 0; first < depth; first += PAIRS_RUN) {
        const int64_t end = min64(first + PAIRS_RUN, depth);
        vec sum = vec_all(0);
        for (int64_t row = first; row < (IS_INTEGER ? end : first); row++) {
            sum = add_bias_terms(x[row], bias, sum);
            x[row] = vec_biased(x[row], bias);
        }
        for (int64_t row = first; paired && row < end; row += PAIR_PERIOD)
            sum = vec_dot(x[row], x[row + 1], sum);
        total += sum;
    }
    x[-1] = -total;
}
