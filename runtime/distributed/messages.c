/*
 * StarPU-MPI's thread spins while any message is ready and unfinished, and takes half a core from a
 * worker. So the operands all travel at the start, and a sync task holds every sum back until this
 * rank's products are done. In between, that thread sleeps.
 */
#include "runtime/distributed/messages.h"

#include <stdlib.h>

/* The first buffer is only something for the sync tasks to depend on. */
enum { SYNC = 0, NO_BUFFER = 0, FIRST_CAPACITY = 64 };

/* With no call unfinished, the tags start anew. */
static atomic_int unfinished;
static int64_t free_tag;

struct message {
    enum { SEND, RECEIVE } kind;
    enum role role;
    int64_t i, j;
    int rank;
    int64_t tag;
    int64_t words;
    int64_t buffer; /* through which a sum goes, unless it is the tile itself that travels */
};

static void add_message(struct messages *x, struct message message, bool has_buffer)
{
    if (x->count == x->capacity && !x->out_of_memory) {
        const int64_t capacity = max64(2 * x->capacity, FIRST_CAPACITY);
        struct message *list = realloc(x->list, (size_t)capacity * sizeof *list);
        x->out_of_memory = !list;
        x->list = list ? list : x->list;
        x->capacity = list ? capacity : x->capacity;
    }
    if (x->out_of_memory)
        return;
    message.buffer = has_buffer ? x->buffers++ : NO_BUFFER;
    x->list[x->count++] = message;
    x->sent += message.kind == SEND ? message.words : 0;
    x->received += message.kind == RECEIVE ? message.words : 0;
}

/* Operands go down a tree, and sums up it. Both ways, a node receives before it sends. */
static void take_comm_tree(void *state, enum role role, const struct comm_tree *comm_tree)
{
    struct messages *x = state;
    const int me = x->comm->rank;
    const bool sums = role == ROLE_C;
    const bool packed = sums && comm_tree_is_packed(x->rank_plan, comm_tree);
    struct tile *tile = tile_at(&x->job->matrix[role], comm_tree->i, comm_tree->j);
    struct message message = {SEND, role, comm_tree->i, comm_tree->j, .words = comm_tree->words};
    if (comm_tree->nodes[0].rank == me)
        tile->unused = !comm_tree->data_rank_uses;

    for (int step = 1; step < comm_tree->count; step++) {
        const int s = sums ? comm_tree->count - step : step;
        const int node = comm_tree->nodes[s].rank;
        const int parent = comm_tree->nodes[comm_tree->nodes[s].parent].rank;
        message.tag = x->first_tag + x->tags++;
        if (node != me && parent != me)
            continue;
        tile->reserved = tile->reserved || node == me;
        message.kind = (node == me) == sums ? SEND : RECEIVE;
        message.rank = node == me ? parent : node;
        const bool overwrites = sums && message.kind == RECEIVE && !packed &&
                                x->job->factors.beta == 0 && comm_tree_overwrites(comm_tree, s);
        tile->overwritten = tile->overwritten || overwrites;
        add_message(x, message, sums && (message.kind == SEND ? packed : !overwrites));
    }
}

static enum status make_buffers(struct messages *x)
{
    x->buffer_edges = calloc((size_t)x->buffers + 1, sizeof *x->buffer_edges);
    if (!x->buffer_edges)
        return FAIL(NO_MEMORY, "no memory for the list of messages");
    x->buffer_edges[SYNC + 1] = 1;
    for (const struct message *message = x->list; message < x->list + x->count; message++)
        if (message->buffer != NO_BUFFER)
            x->buffer_edges[message->buffer + 1] =
                x->buffer_edges[message->buffer] + message->words;

    struct tiles *buffers = &x->job->buffers;
    *buffers =
        (struct tiles){"packed C", x->job->matrix[ROLE_C].precision,
                       .rows = partition_of(x->buffer_edges, x->buffers), even_partition(1, 1)};
    const enum status status = tiles_make(buffers);
    if (status != OK)
        return status;
    tiles_reserve(buffers, (struct span){0, buffers->rows.size}, (struct span){0, 1});
    return tiles_allocate(buffers);
}

int64_t messages_free_tag(void)
{
    return unfinished > 0 ? free_tag : 0;
}

enum status messages_plan(struct messages *x, struct job *job, const struct rank_plan *rank_plan,
                          const struct comm *comm)
{
    *x = (struct messages){x->addresses, x->first_tag, job, rank_plan, comm, .buffers = SYNC + 1};
    job->distributed = true;
    if (!traffic_visit(x->rank_plan, take_comm_tree, x) || x->out_of_memory)
        return FAIL(NO_MEMORY, "no memory for the list of messages");
    return make_buffers(x);
}

static struct window message_tile(const struct messages *x, const struct message *message)
{
    return tile_window(&x->job->matrix[message->role], message->i, message->j);
}

static void post(const struct messages *x, const struct message *message, struct window window)
{
    struct sequence *sequence = &x->job->sequence;
    sequence_message(sequence);
    x->comm->via->post(x->comm,
                       &(struct transfer){window.handle, message->kind == SEND,
                                          (int)x->addresses[message->rank], message->tag,
                                          sequence->priority, sequence_message_done, sequence});
}

/* Many tiles to a task, since StarPU ends a chain of such tasks by recursion. */
static void await_products(struct job *job)
{
    struct tiles *c = &job->matrix[ROLE_C];
    struct window awaited[MAX_AWAITED];
    int count = 0;
    for (int64_t index = 0; index < tiles_count(c); index++) {
        const int64_t i = index % c->rows.count, j = index / c->rows.count;
        if (tile_exists(c, i, j) && tile_is_here(tile_at(c, i, j)) && !tile_at(c, i, j)->unused)
            awaited[count++] = tile_window(c, i, j);
        if (count == MAX_AWAITED || index + 1 == tiles_count(c)) {
            sequence_sync(&job->sequence, awaited, count, tile_window(&job->buffers, SYNC, 0),
                          true);
            count = 0;
        }
    }
}

static void submit_sum(const struct messages *x, const struct message *message)
{
    struct job *job = x->job;
    const struct window tile = message_tile(x, message);
    const struct triangle triangle = tile_triangle(&job->matrix[ROLE_C], message->i, message->j);
    const starpu_tag_t tag = task_tag(0, message->rank, message->i, message->j);
    const bool packs = message->buffer != NO_BUFFER;
    const struct window carrier = packs ? tile_window(&job->buffers, message->buffer, 0) : tile;

    if (packs && message->kind == SEND) {
        const struct task_options options = sequence_next(&job->sequence, PRIORITY_PARTIAL, tag);
        sequence_count(&job->sequence, insert_add(tile, carrier, triangle, PACKED_TO, &options));
    }
    const struct window products = tile_window(&job->buffers, SYNC, 0);
    sequence_sync(&job->sequence, &products, 1, carrier, message->kind == SEND);
    post(x, message, carrier);
    if (packs && message->kind == RECEIVE) {
        const struct task_options options = sequence_next(&job->sequence, PRIORITY_PARTIAL, tag);
        sequence_count(&job->sequence, insert_add(carrier, tile, triangle, PACKED_FROM, &options));
    }
}

void messages_submit_operands(struct messages *x)
{
    if (!x->comm)
        return;
    free_tag = x->first_tag + x->tags;
    x->job->unfinished = &unfinished;
    unfinished++;
    x->comm->via->open(x->comm);
    for (int64_t m = 0; m < x->count && x->list[m].role != ROLE_C; m++)
        post(x, &x->list[m], message_tile(x, &x->list[m]));
}

void messages_submit_sums(const struct messages *x)
{
    if (x->count > 0 && x->list[x->count - 1].role == ROLE_C)
        await_products(x->job);
    for (int64_t m = 0; m < x->count; m++)
        if (x->list[m].role == ROLE_C)
            submit_sum(x, &x->list[m]);
}

void messages_free(struct messages *x)
{
    free(x->list);
    free(x->buffer_edges);
}
