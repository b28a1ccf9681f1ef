/* Finds each tile's users, a row of tiles at a time, and joins them into a relay. */
#include "runtime/plan/traffic.h"

#include <stdlib.h>

struct search {
    const struct spread *spread;
    enum role role;
    bool lower;
    struct span rows; /* of the row of tiles at hand */

    /* The leaves that use tile j are users[starts[j]] to users[ends[j] − 1], one for each owner. */
    int64_t *starts, *ends, *users;
    int64_t capacity;
    bool counting;

    struct stop *stops;
    int64_t *leaves; /* of the stops */
};

static void note_use(struct search *s, int64_t leaf, struct span rows, struct span cols)
{
    const struct ruler *ruler = &s->spread->grid[s->role].cols;
    const struct node *nodes = s->spread->plan.tree.nodes;
    const struct span tiles = ruler_tiles(ruler, cols);
    for (int64_t j = tiles.begin; j < span_end(tiles); j++) {
        if (s->lower && lower_entries(rows, span_overlap(cols, ruler_span(ruler, j))) == 0)
            break;
        if (s->counting)
            s->ends[j]++;
        else if (s->ends[j] == s->starts[j] ||
                 nodes[s->users[s->ends[j] - 1]].first_owner != nodes[leaf].first_owner)
            s->users[s->ends[j]++] = leaf;
    }
}

static void walk_leaves(struct search *s)
{
    const struct tree *tree = &s->spread->plan.tree;
    const bool b_is_a = tree->nodes[0].block.symmetric;
    for (int64_t index = 0; index < tree->count;) {
        const struct node *node = &tree->nodes[index];
        const struct span *span = node->block.span;
        const struct span rows = span_overlap(s->rows, span[row_axis(s->role)]);
        if (rows.size > 0 && node->leaf) {
            note_use(s, index, rows, span[col_axis(s->role)]);
            if (s->role == ROLE_A && b_is_a && !node->block.symmetric)
                note_use(s, index, rows, span[AXIS_N]);
        }
        index = rows.size > 0 ? index + 1 : node->end;
    }
}

static bool find_users(struct search *s, int64_t cols)
{
    for (int64_t j = 0; j < cols; j++)
        s->ends[j] = 0;
    s->counting = true;
    walk_leaves(s);

    int64_t total = 0;
    for (int64_t j = 0; j < cols; j++) {
        s->starts[j] = total;
        total += s->ends[j];
        s->ends[j] = s->starts[j];
    }
    if (total >= s->capacity) {
        free(s->users);
        s->capacity = 2 * total + 1;
        s->users = calloc((size_t)s->capacity, sizeof *s->users);
    }
    s->counting = false;
    if (s->users)
        walk_leaves(s);
    return s->users;
}

/* In the paper's tree, a stop's parent is the first stop in the least subtree that has an earlier
 * one. */
static int parent_in_tree(const struct search *s, int stop)
{
    const struct node *nodes = s->spread->plan.tree.nodes;
    int64_t common = 0;
    for (int64_t child = 1; child <= s->leaves[stop - 1];) {
        const bool has_both = nodes[child].end > s->leaves[stop];
        common = has_both ? child : common;
        child = has_both ? child + 1 : nodes[child].end;
    }
    int parent = stop - 1;
    while (parent > 0 && s->leaves[parent - 1] >= common)
        parent--;
    return parent;
}

/*
 * Elsewhere the holder has one link, to a binary tree of the other users. Each tile turns that tree
 * a step further, so that all of them forward about as much.
 */
static struct relay make_relay(struct search *s, int64_t i, int64_t j)
{
    const struct spread *spread = s->spread;
    const struct grid *grid = &spread->grid[s->role];
    const struct tree *tree = &spread->plan.tree;
    const int holder = grid_holder(grid, i, j);
    const bool along_tree = tree->is_static && holder == spread->rank_of[0];
    struct relay relay = {i, j, grid_entries(grid, i, j, s->lower), false, 1, s->stops};

    s->stops[0] = (struct stop){holder, -1};
    s->leaves[0] = 0;
    while (!tree->nodes[s->leaves[0]].leaf)
        s->leaves[0]++;
    const int64_t users = s->ends[j] - s->starts[j];
    const int64_t turn = along_tree || users == 0 ? 0 : (i + j) % users;
    for (int64_t u = turn; u < turn + users; u++) {
        const int64_t leaf = s->users[s->starts[j] + (u < users ? u : u - users)];
        const int rank = spread->rank_of[tree->nodes[leaf].first_owner];
        relay.holder_uses = relay.holder_uses || rank == holder;
        if (rank == holder)
            continue;
        const int stop = relay.count++;
        s->leaves[stop] = leaf;
        s->stops[stop] = (struct stop){rank, along_tree ? parent_in_tree(s, stop) : stop / 2};
    }
    return relay;
}

static bool visit_role(struct search *s, relay_visitor *visit, void *state)
{
    const struct grid *grid = &s->spread->grid[s->role];
    for (int64_t i = 0; i < grid->rows.count; i++) {
        s->rows = ruler_span(&grid->rows, i);
        if (!find_users(s, grid->cols.count))
            return false;
        for (int64_t j = 0; j < grid->cols.count; j++) {
            const struct relay relay = make_relay(s, i, j);
            if (relay.words > 0)
                visit(state, s->role, &relay);
        }
    }
    return true;
}

bool traffic_visit(const struct spread *spread, relay_visitor *visit, void *state)
{
    const bool symmetric = spread->plan.tree.nodes[0].block.symmetric;
    const size_t ranks = (size_t)spread->plan.tree.owners;
    int64_t cols = 1;
    for (int role = 0; role < ROLES; role++)
        cols = max64(cols, spread->grid[role].cols.count);

    struct search s = {spread, .starts = calloc((size_t)cols, sizeof *s.starts),
                       .ends = calloc((size_t)cols, sizeof *s.ends),
                       .stops = calloc(ranks, sizeof *s.stops),
                       .leaves = calloc(ranks, sizeof *s.leaves)};
    bool done = s.starts && s.ends && s.stops && s.leaves;
    for (int role = 0; done && role < ROLES; role++) {
        s.role = role;
        s.lower = symmetric && role == ROLE_C;
        if (role != ROLE_B || !symmetric)
            done = visit_role(&s, visit, state);
    }
    free(s.starts);
    free(s.ends);
    free(s.users);
    free(s.stops);
    free(s.leaves);
    return done;
}

struct count {
    const struct spread *spread;
    struct load *loads;
};

static void count_relay(void *state, enum role role, const struct relay *relay)
{
    const struct count *count = state;
    const int64_t tile = grid_entries(&count->spread->grid[role], relay->i, relay->j, false);
    for (int s = 1; s < relay->count; s++) {
        struct load *stop = &count->loads[relay->stops[s].rank];
        struct load *parent = &count->loads[relay->stops[relay->stops[s].parent].rank];
        stop->memory += tile;
        if (role != ROLE_C) {
            parent->sent += relay->words;
            stop->received += relay->words;
            continue;
        }
        stop->sent += relay->words;
        parent->received += relay->words;
        const bool packed = relay_is_packed(count->spread, relay);
        stop->memory += packed ? relay->words : 0;
        parent->memory += relay_lands_whole(relay, s) && !packed ? 0 : relay->words;
    }
}

bool traffic_count(const struct spread *spread, struct load *loads)
{
    const struct tree *tree = &spread->plan.tree;
    for (int rank = 0; rank < tree->owners; rank++)
        loads[rank] = (struct load){0};
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->count; node++)
        if (node->leaf)
            loads[spread->rank_of[node->first_owner]].multiplications +=
                node->tally.multiplications;
    return traffic_visit(spread, count_relay, &(struct count){spread, loads});
}
