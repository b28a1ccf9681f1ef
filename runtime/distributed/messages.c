/*
 * Operands all leave at the start, and each product starts when its own have come. A sum leaves
 * when its tile is done. Whoever serves MPI polls while any message is posted, so sync tasks keep
 * the receives of sums back until this rank has a result of its own.
 */
#include "runtime/distributed/messages.h"

#include "codelets/lines.h"

#include <math.h>

/* StarPU-MPI's thread spins, and takes half a core. Fewer workers than this would miss that more
 * than they gain, so their sums wait until all their products are done. */
enum { LEAST_WORKERS_TO_SPARE = 4 };

/* With no call unfinished, the tags start anew. */
static atomic_int unfinished;
static int64_t free_tag;

struct listing {
    struct messages *messages;
    struct redistribution redistribution;
};

static bool passes_here(const struct comm_tree *comm_tree, int me)
{
    for (int s = 0; s < comm_tree->count; s++)
        if (comm_tree->nodes[s].rank == me)
            return true;
    return false;
}

/* A buffer has C's type. Weights and integers may be narrower. */
static int64_t buffer_words(const struct messages *x, enum role role, int64_t words)
{
    const struct tiles *of = x->job->matrix;
    return divide_up(words * element_size(of[role].precision), element_size(of[ROLE_C].precision));
}

/* Operands go down a tree, and sums up it. Both ways, a node receives before it sends. */
static void list_links(struct messages *x, enum role role, const struct comm_tree *comm_tree)
{
    const int me = x->comm->rank;
    const bool sums = role == ROLE_C;
    struct message message = {
        role, .tiles = message_list_tiles(x, comm_tree->tiles, comm_tree->tile_count),
        comm_tree->words};
    for (int step = 1; step < comm_tree->count; step++) {
        const int s = sums ? comm_tree->count - step : step;
        const int node = comm_tree->nodes[s].rank;
        const int parent = comm_tree->nodes[comm_tree->nodes[s].parent].rank;
        if (node != me && parent != me)
            continue;
        message.sends = (node == me) == sums;
        message.rank = node == me ? parent : node;
        const bool receives_sum = sums && !message.sends;
        /* A receive pins its tile until the other rank is done, which out of core may be never. */
        const bool overwrites = receives_sum && !x->job->is_out_of_core &&
                                x->job->factors.beta == 0 && comm_tree_overwrites(comm_tree, s);
        if (overwrites)
            tile_at(&x->job->matrix[role], comm_tree->tiles->i, comm_tree->tiles->j)->overwritten =
                true;
        /* An operand is forwarded in the buffer that it came in. */
        message.buffer = sums ? NO_BUFFER : message.buffer;
        message.packs =
            message.buffer == NO_BUFFER && (receives_sum ? !overwrites : comm_tree->packed);
        if (message.packs)
            message.buffer = message_list_buffer(x, buffer_words(x, role, message.words));
        message_list_add(x, message);
    }
}

static void take_comm_tree(void *state, enum role role, const struct comm_tree *comm_tree)
{
    struct listing *listing = state;
    struct messages *x = listing->messages;
    const int data_rank = comm_tree->nodes[0].rank, me = x->comm->rank;
    const bool is_here = passes_here(comm_tree, me);
    for (int t = 0; is_here && t < comm_tree->tile_count; t++) {
        struct tile *tile =
            tile_at(&x->job->matrix[role], comm_tree->tiles[t].i, comm_tree->tiles[t].j);
        tile->reserved = data_rank != me;
        tile->unused = data_rank == me && !comm_tree->data_rank_uses;
    }
    struct comm_tree links = *comm_tree;
    links.packed |= tile_at(&x->job->matrix[role], links.tiles->i, links.tiles->j)->is_part;
    if (data_rank == NO_RANK)
        redistribution_take(&listing->redistribution, comm_tree);
    else if (is_here && comm_tree->count > 1)
        list_links(x, role, &links);
}

int64_t messages_free_tag(void)
{
    return unfinished > 0 ? free_tag : 0;
}

enum status messages_plan(struct messages *x, struct job *job, const struct rank_plan *rank_plan,
                          const struct comm *comm, const struct cyclic_result *cyclic)
{
    message_list_begin(x, job, comm);
    job->scales_first = !rank_plan_covers_tiles(rank_plan, comm->rank) ||
                        /* Its partial results start as zeros, which must stay so. */
                        !isfinite(cabs(job->factors.beta));
    struct listing listing = {.messages = x};
    if (cyclic)
        redistribution_begin(&listing.redistribution, x, cyclic);
    if (!x->out_of_memory && !traffic_visit(rank_plan, take_comm_tree, &listing))
        x->out_of_memory = true;
    if (cyclic)
        redistribution_end(&listing.redistribution);
    return message_list_end(x);
}

/* A task pins all its tiles at once, so out of core it takes only one. */
static void submit_pack(const struct messages *x, const struct message *message)
{
    struct sequence *sequence = &x->job->sequence;
    struct tiles *matrix = &x->job->matrix[message->role];
    const struct tile_index *tiles = x->tiles + message->tiles.first;
    const bool sums = message->role == ROLE_C;
    struct pack_task task; /* its windows are too many to clear */
    task.way = message->sends ? PACK : sums ? UNPACK_ADDING : UNPACK;
    task.buffer = message_buffer(x, message->buffer);
    task.buffer.precision = matrix->precision;
    task.buffer.region.rows = message->words;
    task.count = x->job->is_out_of_core ? 1 : message->tiles.count;
    for (int first = 0; first < message->tiles.count; first += task.count, tiles += task.count) {
        for (int t = 0; t < task.count; t++)
            task.tiles[t] = (struct packed_window){tile_window(matrix, tiles[t].i, tiles[t].j),
                                                   tile_triangle(matrix, tiles[t].i, tiles[t].j)};
        if (task.count < message->tiles.count)
            task.buffer.region.rows = triangle_entries(task.tiles->window, task.tiles->triangle);
        const struct task_options options =
            job_next_task(x->job, sums ? PRIORITY_PARTIAL : PRIORITY_NORMS,
                          task_tag(0, message->rank, tiles->i, tiles->j));
        sequence_count(sequence, insert_pack(&task, &options));
        task.buffer.region.row += task.buffer.region.rows;
    }
}

void messages_submit_operands(struct messages *x)
{
    if (!x->comm)
        return;
    free_tag = max64(messages_free_tag(), x->first_tag + x->most_tags);
    x->job->unfinished = &unfinished;
    unfinished++;
    x->comm->via->open(x->comm);
    x->job->sequence.progress = x->comm->via->progress;
    for (struct message *m = x->list; m < x->list + x->count && m->role != ROLE_C; m++) {
        if (m->packs && m->sends)
            submit_pack(x, m);
        message_post(x, m);
        if (m->packs && !m->sends)
            submit_pack(x, m);
    }
}

/* Many tiles to a task, since StarPU ends a chain of such tasks by recursion. */
static void await_all_products(const struct messages *x)
{
    struct tiles *c = &x->job->matrix[ROLE_C];
    struct window awaited[MAX_AWAITED];
    int count = 0;
    for (int64_t index = 0; index < tiles_count(c); index++) {
        const int64_t i = index % c->rows.count, j = index / c->rows.count;
        if (tile_exists(c, i, j) && tile_is_here(tile_at(c, i, j)) && !tile_at(c, i, j)->unused)
            awaited[count++] = tile_window(c, i, j);
        if (count == MAX_AWAITED || index + 1 == tiles_count(c)) {
            sequence_sync(&x->job->sequence, awaited, count, message_buffer(x, SYNC_BUFFER), true);
            count = 0;
        }
    }
}

static void await_first_tile(const struct messages *x)
{
    struct tiles *c = &x->job->matrix[ROLE_C];
    struct leaves leaves = {0};
    if (!leaves_next(&x->job->plan.tiling, &x->job->plan.tree, &leaves))
        return;
    const struct span *span = leaves.first->block.span;
    const struct window first = tile_window(c, partition_find(&c->rows, span[AXIS_M].begin),
                                            partition_find(&c->cols, span[AXIS_N].begin));
    sequence_sync(&x->job->sequence, &first, 1, message_buffer(x, SYNC_BUFFER), true);
}

static void submit_sum(const struct messages *x, struct message *message, bool overlaps,
                       const struct cyclic_result *cyclic)
{
    const bool travels = message->rank != x->comm->rank;
    if (message->packs && message->sends)
        cyclic ? redistribution_submit(x, cyclic, message) : submit_pack(x, message);
    /* A program's StarPU-MPI may listen at any time, and copies what comes before its receive. */
    if (travels && (!overlaps || !(message->sends || x->comm->attached))) {
        const struct window products = message_buffer(x, SYNC_BUFFER);
        sequence_sync(&x->job->sequence, &products, 1, message_carrier(x, message), message->sends);
    }
    if (travels)
        message_post(x, message);
    if (message->packs && !message->sends)
        cyclic ? redistribution_submit(x, cyclic, message) : submit_pack(x, message);
}

void messages_submit_sums(const struct messages *x, const struct cyclic_result *cyclic)
{
    if (cyclic)
        redistribution_submit_scales(x, cyclic);
    if (x->count == 0 || x->list[x->count - 1].role != ROLE_C)
        return;
    const bool overlaps = x->comm->via->progress || x->job->workers.count >= LEAST_WORKERS_TO_SPARE;
    (overlaps ? await_first_tile : await_all_products)(x);
    /* A rank's own sums for a block-cyclic C wait for no other's, so they go first. */
    for (int turn = 0; turn < 2; turn++)
        for (struct message *m = x->list; m < x->list + x->count; m++)
            if (m->role == ROLE_C && turn == !(cyclic && (m->sends || m->rank == x->comm->rank)))
                submit_sum(x, m, overlaps, cyclic);
}
