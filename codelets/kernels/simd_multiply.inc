/* The plain and paired micro-kernels, written on the vector operations of the including file. */

enum {
    PLAIN_UNROLL = 4,
    PAIRED_UNROLL = 6,
    /* Rows ahead of their use at which the plain kernel moves strips from L2 to L1. */
    STRIP_LEAD = 6,
    /* With vectors shorter than a line, the hardware keeps up by itself. */
    PLAIN_PREFETCHES = sizeof(vec) == CACHE_LINE,
    PREFETCH_SPACING = PANEL_COLS / (PLAIN_STRIPS + 1),
};

typedef vec micro_tile[PLAIN_STRIPS][PANEL_COLS];

/* x·y + sum in sum's own register. Left to itself, GCC rotates the micro-tile and spills it. */
static SIMD_INLINE vec vec_accumulate(vec x, vec y, vec sum)
{
    __asm__ volatile(FMA " %2, %1, %0" : "+v"(sum) : "v"(x), "v"(y));
    return sum;
}

/* sum += aᵀb for one row. With `fetch`, prefetches are spread among the FMAs. */
static SIMD_INLINE void add_row(micro_tile sum, int strips, const vec *a, const real *b, bool fetch)
{
    vec x[PLAIN_STRIPS];
    UNROLLED
    for (int64_t s = 0; s < strips; s++)
        x[s] = a[s * STRIP_STRIDE];
    UNROLLED
    for (int j = 0; j < PANEL_COLS; j++) {
        const int64_t spot = j % PREFETCH_SPACING == 0 ? j / PREFETCH_SPACING : PANEL_COLS;
        if (fetch && spot <= strips)
            __builtin_prefetch(
                (spot < strips ? a + spot * STRIP_STRIDE : (const vec *)b) + STRIP_LEAD, 0, TO_L1);
        const vec bj = vec_all(b[j]);
        UNROLLED
        for (int64_t s = 0; s < strips; s++)
            sum[s][j] = vec_accumulate(x[s], bj, sum[s][j]);
    }
}

/*
 * sum += (a₀ + b₁)(a₁ + b₀), which is a₀b₀ + a₁b₁ plus the corrections a₀a₁ + b₀b₁: one FMA and
 * two additions for two rows.
 */
static SIMD_INLINE void add_pair(micro_tile sum, int strips, const vec *a, const real *b)
{
    UNROLLED
    for (int j = 0; j < PANEL_COLS; j++) {
        const vec b0 = vec_all(b[j]);
        const vec b1 = vec_all(b[LANES + j]);
        UNROLLED
        for (int64_t s = 0; s < strips; s++)
            sum[s][j] =
                vec_accumulate(a[s * STRIP_STRIDE] + b1, a[s * STRIP_STRIDE + 1] + b0, sum[s][j]);
    }
}

/* They stand before the strips' first rows, and hold for all the runs. */
static SIMD_INLINE void add_corrections(micro_tile sum, int strips, const vec *a, const real *b)
{
    UNROLLED
    for (int64_t s = 0; s < strips; s++) {
        UNROLLED
        for (int j = 0; j < PANEL_COLS; j++)
            sum[s][j] += a[s * STRIP_STRIDE - 1] + vec_all(b[j - LANES]);
    }
}

/* Where prefetches from beyond L2 have got to. Small steps leave the loads their buffers. */
struct ahead {
    const char *b, *panel;
};

/* Sums one run of rows from `first` on, in registers, and adds it to the panel. */
static SIMD_INLINE void multiply_run(const struct panel_job *job, struct ahead *ahead,
                                     int64_t first_strip, int64_t first, int strips, bool paired)
{
    const int unroll = paired ? PAIRED_UNROLL : PLAIN_UNROLL;
    const vec *a = (const vec *)job->a + first_strip * STRIP_STRIDE + first;
    const vec *end = a + min64(job->run, job->depth - first);
    const real *b = job->b + first * LANES;

    micro_tile sum;
    UNROLLED
    for (int64_t s = 0; s < strips; s++) {
        UNROLLED
        for (int j = 0; j < PANEL_COLS; j++)
            sum[s][j] = vec_all(0);
    }

    for (; a < end; a += unroll, b += (int64_t)unroll * LANES) {
        __builtin_prefetch(ahead->b, 0, TO_L2);
        __builtin_prefetch(ahead->panel, 0, TO_L2);
        ahead->b += sizeof(vec);
        ahead->panel += sizeof(vec) / 4;

        UNROLLED
        for (int64_t row = 0; row < unroll; row++) {
            /* A pair and a plain row take two additions and two FMAs: a turn for each pipe. */
            if (!paired || row % 3 == 2)
                add_row(sum, strips, a + row, b + row * LANES, !paired && PLAIN_PREFETCHES);
            else if (row % 3 == 0)
                add_pair(sum, strips, a + row, b + row * LANES);
        }
    }

    if (paired && first == 0)
        add_corrections(sum, strips, (const vec *)job->a + first_strip * STRIP_STRIDE, job->b);
    vec *out = (vec *)job->panel + first_strip * PANEL_COLS;
    const bool accumulate = job->accumulate || first > 0;
    UNROLLED
    for (int64_t s = 0; s < strips; s++) {
        UNROLLED
        for (int j = 0; j < PANEL_COLS; j++) {
            vec *to = &out[s * PANEL_COLS + j];
            *to = accumulate ? *to + sum[s][j] : sum[s][j];
        }
    }
}

static SIMD_INLINE void multiply_tile(const struct panel_job *job, struct ahead *ahead,
                                      int64_t first_strip, int strips, bool paired)
{
    /* The next micro-tile's part of the accumulator follows this one's, in the next panel too. */
    ahead->panel = (const char *)((const vec *)job->panel + (first_strip + strips) * PANEL_COLS);
    for (int64_t first = 0; first < job->depth; first += job->run)
        multiply_run(job, ahead, first_strip, first, strips, paired);
}

static SIMD_INLINE void multiply_panel(struct panel_job job, int tile_strips, bool paired)
{
    struct ahead ahead = {.b = (const char *)job.next_b};
    int64_t s = 0;
    for (; s + tile_strips <= job.strips; s += tile_strips)
        multiply_tile(&job, &ahead, s, tile_strips, paired);
    if (tile_strips > 2 && job.strips - s == 2)
        multiply_tile(&job, &ahead, s, 2, paired);
    else if (s < job.strips)
        multiply_tile(&job, &ahead, s, 1, paired);
}

static SIMD void multiply_plain(const struct panel_job *job)
{
    multiply_panel(*job, PLAIN_STRIPS, false);
}

static SIMD void multiply_paired(const struct panel_job *job)
{
    multiply_panel(*job, PAIRED_STRIPS, true);
}

/* −Σ x₀x₁ over the rows that multiply_run pairs, for each column of a strip, in short runs too. */
static SIMD void correct_pairs(real *strip, int64_t depth)
{
    enum { RUN = 8 * PAIRED_UNROLL };
    vec *x = (vec *)strip;
    vec total = vec_all(0);
    for (int64_t first = 0; first < depth; first += RUN) {
        vec sum = vec_all(0);
        for (int64_t row = first; row < min64(first + RUN, depth); row += 3)
            sum = vec_fma(x[row], x[row + 1], sum);
        total += sum;
    }
    x[-1] = -total;
}
