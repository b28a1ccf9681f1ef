/*
 * Packs a view of bytes, along its contiguous lines. A column's next rows already are a lane, so
 * columns are transposed a square at a time. Rows are interleaved, one packed row at a time.
 */

enum {
    SQUARE_ROWS = LANES * DIGITS,
    /* Bytes ahead of their use at which rows are prefetched. */
    PACK_LEAD = 8192,
};

/* The job, in a form that no store can alias. Rows and columns count from its first lane. */
struct packing {
    const uint8_t *from, *next; /* where row 0 of column 0 would be */
    int64_t ld, top, bottom, left, right;
    struct packed to;
    real flips; /* make a signed byte unsigned */
    bool is_bool, negates, adds;
};

static SIMD_INLINE void put_row(const struct packing *p, int64_t row, int64_t col, vec x)
{
    vec *to = (vec *)(p->to.data + col / LANES * p->to.ps) + row / DIGITS;
    if (p->is_bool)
        x = (vec)((digits)x != 0) & ONES;
    x = (x ^ p->flips) - p->flips;
    x = p->negates ? -x : x;
    *to = p->adds ? *to + x : x;
}

/* Copies what the view has of so many lines of this length into zeros. */
static SIMD __attribute__((noinline)) const uint8_t *
padded(const struct packing *p, struct region r, bool by_columns, uint8_t *room)
{
    const int64_t top = max64(r.row, p->top), bottom = min64(r.row + r.rows, p->bottom);
    const int64_t left = max64(r.col, p->left), right = min64(r.col + r.cols, p->right);
    memset(room, 0, (size_t)(r.rows * r.cols));
    for (int64_t col = left; by_columns && col < right; col++)
        memcpy(room + (col - r.col) * r.rows + top - r.row, p->from + col * p->ld + top,
               (size_t)(bottom - top));
    for (int64_t row = top; !by_columns && row < bottom; row++)
        memcpy(room + (row - r.row) * r.cols + left - r.col, p->from + row * p->ld + left,
               (size_t)(right - left));
    return room;
}

static SIMD_INLINE bool is_inside(const struct packing *p, struct region r)
{
    return r.row >= p->top && r.row + r.rows <= p->bottom && r.col >= p->left &&
           r.col + r.cols <= p->right;
}

static SIMD_INLINE void pack_columns(const struct packing p, const struct packing *shared)
{
    uint8_t room[LANES * SQUARE_ROWS];
    for (int64_t col = 0; col < p.right; col += LANES) {
        const uint8_t *next = col + LANES < p.right ? p.from + (col + LANES) * p.ld : p.next;
        for (int64_t row = 0; row < p.bottom; row += SQUARE_ROWS) {
            const struct region r = {row, col, SQUARE_ROWS, LANES};
            const bool whole = is_inside(&p, r);
            const uint8_t *from = whole ? p.from + col * p.ld + row : padded(shared, r, true, room);
            vec square[LANES];
            UNROLLED
            for (int64_t i = 0; i < LANES; i++) {
                __builtin_prefetch(next + i * p.ld + row, 0, TO_L2);
                square[i] = vec_of_digits(from + i * (whole ? p.ld : SQUARE_ROWS));
            }
            vec_transpose(square);
            UNROLLED
            for (int64_t i = 0; i < LANES; i++)
                if (row + i * DIGITS < p.bottom)
                    put_row(&p, row + i * DIGITS, col, square[i]);
        }
    }
}

static SIMD_INLINE void pack_rows(const struct packing p, const struct packing *shared)
{
    uint8_t room[DIGITS * LANES];
    const int64_t lead = min64(divide_up(PACK_LEAD, max64(p.right, 2L * CACHE_LINE)), p.bottom);
    for (int64_t row = 0; row < p.bottom; row += DIGITS) {
        const uint8_t *next = row + lead < p.bottom ? p.from + (row + lead) * p.ld
                                                    : p.next + (row + lead - p.bottom) * p.ld;
        for (int64_t col = 0; col < p.right; col += LANES) {
            const struct region r = {row, col, DIGITS, LANES};
            const bool whole = is_inside(&p, r);
            const uint8_t *from =
                whole ? p.from + row * p.ld + col : padded(shared, r, false, room);
            vec x = {0};
            UNROLLED
            for (int i = 0; i < DIGITS; i++) {
                if (col % CACHE_LINE == 0 || col + LANES >= p.right)
                    __builtin_prefetch(next + i * p.ld + col + (col ? LANES - 1 : 0), 0, TO_L2);
                x |= vec_of_bytes(from + i * (whole ? p.ld : LANES)) << i * SUM_BITS;
            }
            put_row(&p, row, col, x);
        }
    }
}

static SIMD void pack(const struct pack_job *job)
{
    const struct view v = job->from;
    const bool by_columns = v.rs == 1;
    const uint8_t *from = (const uint8_t *)v.data - job->phase * v.rs - job->lane * v.cs;
    const struct packing p = {
        .from = from,
        .next = job->next ? job->next : from,
        .ld = by_columns ? v.cs : v.rs,
        .top = job->phase,
        .bottom = job->phase + v.rows,
        .left = job->lane,
        .right = job->lane + v.cols,
        .to = job->to,
        .flips = v.precision == PRECISION_INT8 ? 0x80 * ONES : 0,
        .is_bool = v.precision == PRECISION_BOOL,
        .negates = job->sign < 0,
        .adds = job->adds,
    };
    if (by_columns)
        pack_columns(p, &p);
    else
        pack_rows(p, &p);
}
