/*
 * A block is centred on its columns' means, and each pair's moments follow from its sums. Where a
 * pair's rows hold little of a column's squares, that would cancel, and so they are read again.
 */
#include "lib/statistics/pairs.h"

#include "codelets/kernels/matrix/lanes.h"
#include "runtime/driver/pass.h"

enum {
    /* The sums' errors go by a whole column's squares, so a pair may lose 8 bits. */
    MOST_CANCELLATION = 256,
    BAND = 8, /* the first columns of a share's pairs */
};

bool pairs_create(struct pairs *pairs, int64_t n)
{
    const int64_t count = pair_index(n, n, n);
    pairs->n = n;
    pairs->at = calloc((size_t)count + 1, sizeof *pairs->at);
    if (pairs->at)
        ask_for_huge_pages(pairs->at, count * (int64_t)sizeof *pairs->at);
    return pairs->at && holes_create(&pairs->holes, n);
}

void pairs_destroy(struct pairs *pairs)
{
    free(pairs->at);
    holes_destroy(&pairs->holes);
}

void pair_shift(struct pair *pair, int first, int second)
{
    pair->product = times_power_of_two(pair->product, first + second);
    for (int side = 0; side < 2; side++) {
        const int shift = side ? second : first;
        pair->origin[side] = times_power_of_two(pair->origin[side], shift);
        pair->offset[side] = times_power_of_two(pair->offset[side], shift);
        pair->squares[side] = times_power_of_two(pair->squares[side], 2 * shift);
    }
}

void pairs_shift(struct pairs *pairs, const int *shifts)
{
    struct pair *pair = pairs->at;
    for (int64_t i = 0; i < pairs->n; i++)
        for (int64_t j = i; j < pairs->n; j++)
            pair_shift(pair++, shifts[i], shifts[j]);
}

void pair_join(struct pair *pair, const struct pair *other)
{
    if (other->count == 0)
        return;
    if (pair->count == 0) {
        *pair = *other;
        return;
    }
    const double share = other->count / (pair->count + other->count), weight = pair->count * share;
    double apart[2];
    for (int side = 0; side < 2; side++) {
        apart[side] =
            (other->origin[side] - pair->origin[side]) + (other->offset[side] - pair->offset[side]);
        pair->offset[side] += share * apart[side];
        pair->squares[side] += other->squares[side] + apart[side] * apart[side] * weight;
    }
    pair->product += other->product + apart[0] * apart[1] * weight;
    pair->count += other->count;
}

/* Adds the deviations from the pair's means to `sums`, and sets its products to theirs. */
static void read_rows(const struct holes *holes, const int64_t cols[2], struct pair *pair,
                      double sums[2])
{
    const struct view a = holes->conversion.array;
    const uint64_t *masks[] = {holes_mask(holes, cols[0]), holes_mask(holes, cols[1])};
    double product = 0, squares[2] = {0, 0};
    for (int64_t word = 0; word < holes->words; word++) {
        double own[5] = {0};
        for (uint64_t bits = masks[0][word] & masks[1][word]; bits; bits &= bits - 1) {
            const int64_t row = 64 * word + __builtin_ctzll(bits);
            double x[2];
            for (int side = 0; side < 2; side++) {
                x[side] = real_get(&a, row * a.rs + cols[side] * a.cs) *
                              holes->conversion.factors[cols[side]] -
                          pair->origin[side] - pair->offset[side];
                own[side] += x[side];
                own[2 + side] += x[side] * x[side];
            }
            own[4] += x[0] * x[1];
        }
        for (int side = 0; side < 2; side++) {
            sums[side] += own[side];
            squares[side] += own[2 + side];
        }
        product += own[4];
    }
    pair->product = product;
    memcpy(pair->squares, squares, sizeof squares);
}

/* In two passes, from the values in the first row. So a constant column is exactly that. */
static void find_directly(const struct holes *holes, const int64_t cols[2], struct pair *pair)
{
    const struct view a = holes->conversion.array;
    const uint64_t *masks[] = {holes_mask(holes, cols[0]), holes_mask(holes, cols[1])};
    int64_t word = 0;
    while (!(masks[0][word] & masks[1][word]))
        word++;
    const int64_t row = 64 * word + __builtin_ctzll(masks[0][word] & masks[1][word]);
    double sums[2] = {0, 0};
    for (int side = 0; side < 2; side++) {
        pair->origin[side] =
            real_get(&a, real_index(&a, row, cols[side])) * holes->conversion.factors[cols[side]];
        pair->offset[side] = 0;
    }
    read_rows(holes, cols, pair, sums);
    for (int side = 0; side < 2; side++)
        pair->offset[side] = sums[side] / pair->count;
    read_rows(holes, cols, pair, sums);
}

ALWAYS_INLINE int64_t common_rows(const struct holes *holes, int64_t i, int64_t j)
{
    if (!holes->slot[i] || !holes->slot[j])
        return min64(holes->count[i], holes->count[j]);
    const uint64_t *x = holes_mask(holes, i), *y = holes_mask(holes, j);
    int64_t count = 0;
#pragma GCC unroll 4
    for (int64_t word = 0; word < holes->words; word++)
        count += __builtin_popcountll(x[word] & y[word]);
    return count;
}

ALWAYS_INLINE struct pair pair_of_block(const struct holes *holes, const int64_t cols[2],
                                        double product)
{
    struct pair pair = {.count = (double)common_rows(holes, cols[0], cols[1])};
    if (pair.count == 0)
        return pair;
    bool is_sound = isfinite(product);
    double sums[2];
    for (int side = 0; side < 2; side++) {
        const int64_t col = cols[side], lane = col % HOLES_GROUP;
        const struct group_sums *own = holes_sums(holes, col, holes->slot[cols[!side]]);
        sums[side] = own->sum[lane];
        pair.origin[side] = holes->centres[col];
        pair.offset[side] = sums[side] / pair.count;
        pair.squares[side] = own->squares[lane] - sums[side] * pair.offset[side];
        is_sound &=
            pair.squares[side] * MOST_CANCELLATION >= holes_sums(holes, col, 0)->squares[lane];
    }
    pair.product = cols[0] == cols[1] ? pair.squares[0] : product - sums[0] * pair.offset[1];
    if (!is_sound)
        find_directly(holes, cols, &pair);
    return pair;
}

struct band {
    const struct pairs *pairs;
    struct view products;
    int64_t first;
};

ALWAYS_INLINE void add_pairs(const struct band *band)
{
    const int64_t n = band->pairs->n;
    const double *products = band->products.data;
    for (int64_t j = band->first; j < n; j++)
        for (int64_t i = band->first; i <= j && i < band->first + BAND; i++) {
            const struct pair pair = pair_of_block(&band->pairs->holes, (int64_t[]){i, j},
                                                   products[j + i * band->products.cs]);
            pair_join(&band->pairs->at[pair_index(n, i, j)], &pair);
        }
}

WITH_WIDEST_VECTORS(add_band, struct band, add_pairs)

static void add_share(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    struct band band = *(const struct band *)state;
    band.first = index * BAND;
    add_band(&band);
}

void pairs_add_block(struct pairs *pairs, struct view products, const struct settings *settings)
{
    const int64_t n = pairs->n, bytes = (int64_t)sizeof(struct pair) + 16 * pairs->holes.words;
    pass_run(&(struct pass){"pairs", add_share, &(struct band){pairs, products, 0},
                            divide_up(n, BAND), (double)pair_index(n, n, n) * (double)bytes, NULL},
             settings);
}
