/* Adds a finished panel of 32-bit integers to C. An integer C has α = 1, and β is 0 or 1. */

struct update {
    double alpha, beta;
    enum precision type;
};

static SIMD_INLINE void store_entry(void *restrict c, int64_t i, int32_t x, struct update u)
{
    if (u.type == PRECISION_INT32)
        ((int32_t *)c)[i] = u.beta == 0 ? x : x + ((int32_t *)c)[i];
    else if (u.type == PRECISION_INT64)
        ((int64_t *)c)[i] = u.beta == 0 ? x : x + ((int64_t *)c)[i];
    else if (u.type == PRECISION_SINGLE)
        ((float *)c)[i] =
            (float)(u.beta == 0 ? u.alpha * x : u.alpha * x + u.beta * ((float *)c)[i]);
    else
        ((double *)c)[i] = u.beta == 0 ? u.alpha * x : u.alpha * x + u.beta * ((double *)c)[i];
}

/* Lanes `from` to `to` − 1. The compiler turns the first two loops into vectors. */
static SIMD_INLINE void store_lanes(void *restrict c, const int32_t *restrict x, int64_t from,
                                    int64_t to, struct update u)
{
    if (from <= 0 && to >= LANES && u.beta == 0)
        for (int i = 0; i < LANES; i++)
            store_entry(c, i, x[i], (struct update){u.alpha, 0, u.type});
    else if (from <= 0 && to >= LANES && u.beta != 0)
        for (int i = 0; i < LANES; i++)
            store_entry(c, i, x[i], u);
    else
        for (int64_t i = max64(from, 0); i < min64(to, LANES); i++)
            store_entry(c, i, x[i], u);
}

/* The job is a copy, which no store can alias. Rows count from its region's first. */
static SIMD_INLINE void store_patch(const struct store_job job, struct patch patch,
                                    enum precision type)
{
    const struct update u = {creal(job.product->factors.alpha), creal(job.beta), type};
    const enum shape shape = job.product->shape;
    const int64_t size = element_size(type);
    const int64_t lead = (job.lead.rows + job.lead.cols * patch.view.cs) * size;
    for (int64_t col = patch.col; col < patch_right(&patch); col++) {
        const int64_t from = max64(patch.row, shape_top(shape, col)) - job.region.row;
        const int64_t to = shape_bottom(shape, col, patch_bottom(&patch)) - job.region.row;
        char *c = (char *)patch.view.data +
                  ((col - patch.col) * patch.view.cs + job.region.row - patch.row) * size;
        const vec *run = (const vec *)job.panel + col - job.region.col;
        for (int64_t start = 0; start < to; start += job.period, run += NR) {
            const int64_t end = min64(start + job.run, to);
            const char *sums = (const char *)run;
            for (int64_t row = start; row < end; row += LANES, sums += job.pitch) {
                for (int64_t at = 0; at < LANES * size; at += CACHE_LINE)
                    __builtin_prefetch(c + row * size + lead + at, 0, TO_L2);
                store_lanes(c + row * size, (const int32_t *)sums, from - row, end - row, u);
            }
        }
    }
}

/* With no outer level, the job's sign is 1. */
static SIMD void store(const struct store_job *job)
{
    const struct tiled_view *c = &job->product->c;
    for (struct patch patch = {0}; patch_next(c, job->region, &patch);) {
        if (!patch.view.data)
            continue;
        if (c->precision == PRECISION_INT32)
            store_patch(*job, patch, PRECISION_INT32);
        else if (c->precision == PRECISION_INT64)
            store_patch(*job, patch, PRECISION_INT64);
        else if (c->precision == PRECISION_SINGLE)
            store_patch(*job, patch, PRECISION_SINGLE);
        else
            store_patch(*job, patch, PRECISION_DOUBLE);
    }
}
