/*
 * The balanced tree. Owners are filled in turn up to a common limit, and a block is cut only where
 * it does not fit. A cut can cost a Strassen level, so the total is not known beforehand: the
 * lowest limit that leaves no excess for the last owner is found by bisection.
 */
#include "runtime/plan/tree.h"

/* They narrow the limit to 2^−10 of an owner's share, far finer than the timing of any task. */
enum { BISECTIONS = 10 };

/* Cuts leave few different shapes, so the tallies of a small number of them serve a whole tree. */
enum { MEMO_SLOTS = 251 };

struct filling {
    struct tree *tree;
    const struct grain *grain;
    struct memo {
        struct block block;
        struct tally tally;
    } memo[MEMO_SLOTS];
    double limit, load;
    int owner, layer;
};

/* A block's pieces that have no owner yet. */
struct pending {
    struct pieces pieces;
    double cost[MAX_PIECES];
};

static struct tally tally_of(struct filling *f, struct block block)
{
    uint64_t hash = block.symmetric;
    for (int axis = 0; axis < AXES; axis++)
        hash = 31 * hash + (uint64_t)block.span[axis].size;
    struct memo *memo = &f->memo[hash % MEMO_SLOTS];
    if (!same_shape(memo->block, block))
        *memo = (struct memo){block, block_tally(f->grain, block)};
    return memo->tally;
}

static struct pending cut(struct filling *f, struct block block)
{
    const struct grain *grain = f->grain;
    const int64_t m_tiles = block_tiles(grain, block, AXIS_M);
    const int64_t n_tiles = block_tiles(grain, block, AXIS_N);
    const enum axis axis = m_tiles >= n_tiles ? AXIS_M : AXIS_N;
    struct pending pending = {0};
    if (m_tiles == 1 && n_tiles == 1)
        return pending;

    const int64_t size = power_of_two_cut(grain, block, axis);
    pending.pieces = block.symmetric ? cut_symmetric(block, size) : cut_axis(block, axis, size);
    for (int i = 0; i < pending.pieces.count; i++)
        pending.cost[i] = tally_of(f, pending.pieces.block[i]).multiplications;
    return pending;
}

/* The dearest piece that fits. Failing that the last: a symmetric one loses nothing by a cut. */
static int next_piece(const struct pending *pending, double room)
{
    int best = pending->pieces.count - 1;
    for (int i = best; i >= 0; i--)
        if (pending->cost[i] <= room &&
            (pending->cost[best] > room || pending->cost[i] >= pending->cost[best]))
            best = i;
    return best;
}

static struct block take_piece(struct pending *pending, int index)
{
    const struct block block = pending->pieces.block[index];
    pending->pieces.count--;
    for (int i = index; i < pending->pieces.count; i++) {
        pending->pieces.block[i] = pending->pieces.block[i + 1];
        pending->cost[i] = pending->cost[i + 1];
    }
    return block;
}

/* Whether cuts can yield a piece that fits, for less added work than the room that it fills. */
static bool yields_piece(struct filling *f, struct block block, double cost, double room)
{
    if (cost <= room)
        return true;
    const struct pending pending = cut(f, block);
    double added = -cost;
    for (int i = 0; i < pending.pieces.count; i++)
        added += pending.cost[i];
    if (pending.pieces.count == 0 || added >= room)
        return false;
    const int next = next_piece(&pending, room);
    return yields_piece(f, pending.pieces.block[next], pending.cost[next], room);
}

static void place(struct filling *f, struct block block, int depth)
{
    const struct tally tally = tally_of(f, block);
    const int last_owner = f->tree->owners - 1;
    if (f->load > 0 && f->owner < last_owner &&
        !yields_piece(f, block, tally.multiplications, f->limit - f->load)) {
        f->owner++;
        f->load = 0;
    }

    const int64_t index = tree_open(f->tree, block, depth, f->layer);
    const bool fits = f->owner == last_owner || f->load + tally.multiplications <= f->limit;
    struct pending pending = fits ? (struct pending){0} : cut(f, block);
    if (pending.pieces.count == 0) {
        f->load += tally.multiplications;
        tree_close_leaf(f->tree, index, f->owner, tally);
        return;
    }
    while (pending.pieces.count > 0)
        place(f, take_piece(&pending, next_piece(&pending, f->limit - f->load)), depth + 1);
    tree_close_parent(f->tree, index);
}

/* Builds the tree anew for one limit, and returns its largest load. */
static double fill(struct filling *f, struct block root, double limit)
{
    struct tree *tree = f->tree;
    tree->count = 0;
    f->limit = limit;
    f->load = 0;
    f->owner = f->layer = 0;
    if (tree->layers == 1) {
        place(f, root, 0);
        return tree_largest_load(tree);
    }

    const int64_t index = tree_open(tree, root, 0, 0);
    for (; f->layer < tree->layers - 1; f->layer++) {
        const int64_t tiles = block_tiles(f->grain, root, AXIS_K) / (tree->layers - f->layer);
        const struct pieces two = cut_axis(root, AXIS_K, tiles * f->grain->tile[AXIS_K]);
        place(f, two.block[0], 1);
        root = two.block[1];
    }
    place(f, root, 1);
    tree_close_parent(tree, index);
    return tree_largest_load(tree);
}

struct tree tree_balanced(const struct grain *grain, struct block root, int owners, int layers)
{
    struct tree tree = {.owners = owners, .layers = layers};
    struct filling f = {&tree, .grain = grain};
    double low = tally_of(&f, root).multiplications / owners;
    double high = 2 * low;
    double best_limit = high;
    double best_load = fill(&f, root, high);

    for (int i = 0; i < BISECTIONS && owners > 1; i++) {
        const double limit = (low + high) / 2;
        const double load = fill(&f, root, limit);
        if (load < best_load) {
            best_load = load;
            best_limit = limit;
        }
        if (load <= limit)
            high = limit;
        else
            low = limit;
    }
    fill(&f, root, best_limit);
    return tree;
}
