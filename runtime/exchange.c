/*
 * StarPU-MPI's thread spins while any message is ready and unfinished, and takes half a core from a
 * worker. So the operands all travel at the start, and a gate holds every sum back until this
 * rank's products are done. In between, that thread sleeps.
 */
#include "runtime/exchange.h"

#include "runtime/submit.h"

#include <stdlib.h>

/* The first parcel is only something for the gate's tasks to depend on. */
enum { GATE = 0, NO_PARCEL = 0, FIRST_CAPACITY = 64 };

/* Other ranks wait for sums. Besides, StarPU 1.3 leaks where priority 0 waits for a message. */
enum { SUM_PRIORITY = 1 };

struct move {
    enum { SEND, RECEIVE, SCALE } kind;
    enum role role;
    int64_t i, j;
    int rank;
    int64_t tag;
    int64_t words;
    int64_t parcel; /* through which a sum goes, unless it is the tile itself that travels */
};

static void add_move(struct exchange *x, struct move move, bool has_parcel)
{
    if (x->count == x->capacity && !x->out_of_memory) {
        const int64_t capacity = max64(2 * x->capacity, FIRST_CAPACITY);
        struct move *moves = realloc(x->moves, (size_t)capacity * sizeof *moves);
        x->out_of_memory = !moves;
        x->moves = moves ? moves : x->moves;
        x->capacity = moves ? capacity : x->capacity;
    }
    if (x->out_of_memory)
        return;
    move.parcel = has_parcel ? x->parcels++ : NO_PARCEL;
    x->moves[x->count++] = move;
    x->sent += move.kind == SEND ? move.words : 0;
    x->received += move.kind == RECEIVE ? move.words : 0;
}

/* Operands go down a relay, and sums up it. Both ways, a stop receives before it sends. */
static void take_relay(void *state, enum role role, const struct relay *relay)
{
    struct exchange *x = state;
    const int me = x->team->rank;
    const bool sums = role == ROLE_C;
    const bool packed = sums && relay_is_packed(x->spread, relay);
    struct tile *tile = tile_at(&x->job->matrix[role], relay->i, relay->j);
    struct move move = {SCALE, role, relay->i, relay->j, .words = relay->words};
    bool scales = sums && relay->stops[0].rank == me;
    if (relay->stops[0].rank == me)
        tile->unused = !relay->holder_uses;

    for (int step = 1; step < relay->count; step++) {
        const int s = sums ? relay->count - step : step;
        const int stop = relay->stops[s].rank;
        const int parent = relay->stops[relay->stops[s].parent].rank;
        move.tag = x->first_tag + x->tags++;
        if (stop != me && parent != me)
            continue;
        tile->reserved = tile->reserved || stop == me;
        move.kind = (stop == me) == sums ? SEND : RECEIVE;
        move.rank = stop == me ? parent : stop;
        const bool lands = sums && move.kind == RECEIVE && !packed && x->job->factors.beta == 0 &&
                           relay_lands_whole(relay, s);
        scales = scales && !lands;
        add_move(x, move, sums && (move.kind == SEND ? packed : !lands));
    }
    move.kind = SCALE;
    if (scales && (x->job->factors.beta != 1 || x->job->factors.hermitian))
        add_move(x, move, false);
}

static enum status make_parcels(struct exchange *x)
{
    x->parcel_edges = calloc((size_t)x->parcels + 1, sizeof *x->parcel_edges);
    if (!x->parcel_edges)
        return FAIL(NO_MEMORY, "no memory for the list of messages");
    x->parcel_edges[GATE + 1] = 1;
    for (const struct move *move = x->moves; move < x->moves + x->count; move++)
        if (move->parcel != NO_PARCEL)
            x->parcel_edges[move->parcel + 1] = x->parcel_edges[move->parcel] + move->words;

    struct tiles *parcels = &x->job->parcels;
    *parcels = (struct tiles){"packed C", x->job->matrix[ROLE_C].precision,
                              .rows = ruler_of(x->parcel_edges, x->parcels), even_ruler(1, 1)};
    const enum status status = tiles_make(parcels);
    if (status != OK)
        return status;
    tiles_reserve(parcels, (struct span){0, parcels->rows.size}, (struct span){0, 1});
    return tiles_allocate(parcels);
}

enum status exchange_plan(struct exchange *x)
{
    x->parcels = GATE + 1;
    if (!traffic_visit(x->spread, take_relay, x) || x->out_of_memory)
        return FAIL(NO_MEMORY, "no memory for the list of messages");
    return make_parcels(x);
}

static struct window move_tile(const struct exchange *x, const struct move *move)
{
    return tile_window(&x->job->matrix[move->role], move->i, move->j);
}

static void post(const struct exchange *x, const struct move *move, struct window window)
{
    struct flight *flight = &x->job->flight;
    flight_message(flight);
    x->team->via->post(x->team, &(struct posting){window.handle, move->kind == SEND,
                                                  (int)x->addresses[move->rank], move->tag,
                                                  flight->priority, flight_message_landed, flight});
}

static void submit_gate(struct job *job, struct window awaited, struct window held, bool keeps)
{
    const struct dispatch dispatch = flight_next(&job->flight, SUM_PRIORITY, "gate");
    flight_count(&job->flight, insert_gate(awaited, held, keeps, &dispatch));
}

static void close_gate(struct job *job)
{
    struct tiles *c = &job->matrix[ROLE_C];
    for (int64_t j = 0; j < c->cols.count; j++)
        for (int64_t i = 0; i < c->rows.count; i++)
            if (tile_exists(c, i, j) && tile_is_here(tile_at(c, i, j)) && !tile_at(c, i, j)->unused)
                submit_gate(job, tile_window(c, i, j), tile_window(&job->parcels, GATE, 0), true);
}

static void submit_sum(const struct exchange *x, const struct move *move)
{
    struct job *job = x->job;
    const struct window tile = move_tile(x, move);
    const struct outline outline = tile_outline(&job->matrix[ROLE_C], move->i, move->j);
    const bool packs = move->parcel != NO_PARCEL;
    const struct window carrier = packs ? tile_window(&job->parcels, move->parcel, 0) : tile;

    if (packs && move->kind == SEND) {
        const struct dispatch dispatch = flight_next(
            &job->flight, SUM_PRIORITY, "pack C" AT " for rank %d", move->i, move->j, move->rank);
        flight_count(&job->flight, insert_add(tile, carrier, outline, PACKED_TO, &dispatch));
    }
    submit_gate(job, tile_window(&job->parcels, GATE, 0), carrier, move->kind == SEND);
    post(x, move, carrier);
    if (packs && move->kind == RECEIVE) {
        const struct dispatch dispatch = flight_next(
            &job->flight, SUM_PRIORITY, "add C" AT " from rank %d", move->i, move->j, move->rank);
        flight_count(&job->flight, insert_add(carrier, tile, outline, PACKED_FROM, &dispatch));
    }
}

void exchange_submit(struct exchange *x)
{
    const struct move *end = x->moves + x->count;
    bool has_sums = false;
    for (const struct move *move = x->moves; move < end; move++) {
        if (move->kind == SCALE)
            submit_scale(x->job, move->i, move->j);
        else if (move->role != ROLE_C)
            post(x, move, move_tile(x, move));
        else
            has_sums = true;
    }
    submit_products(x->job, 1);
    if (has_sums)
        close_gate(x->job);
    for (const struct move *move = x->moves; move < end; move++)
        if (move->role == ROLE_C && move->kind != SCALE)
            submit_sum(x, move);
}

void exchange_free(struct exchange *x)
{
    free(x->moves);
    free(x->parcel_edges);
}
