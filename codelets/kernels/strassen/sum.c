/*
 * Forms Strassen's sums. One cycle of the rows by one of the columns holds a piece of every part.
 * The outer sum of those pieces is packed into the cache, and all the inner sums are written from
 * it.
 */
#include "codelets/kernels/strassen/step.h"

#include "codelets/kernels/matrix/weights.h"
#include "codelets/kernels/packing/exact.h"

#include <string.h>

/* A cycle has as many rows as fill these bytes of L2, since longer columns are read faster. Both
 * operands of a product must deal their rows alike, so it does not depend on the layout. */
enum { BUFFER_BYTES = 144 << 10 };

enum { MOST_JOBS = MAX_INNER_PRODUCTS / PRODUCTS };

/* The first row and column, in each part, of what a pair of cycles deals. */
struct position {
    int64_t row, col;
};

struct side {
    enum role role;
    struct strassen_sum outer;
    const struct strassen_sum *inner; /* of all the inner levels but the last */
    struct packed sums;
    struct operand tile; /* with this side's factors */
    struct bias bias;
};

struct summing {
    const struct micro_kernel *micro;
    const struct operand *tile;
    struct levels levels;
    struct format format;
    int64_t rows, cols;        /* of a part */
    int64_t cycle_rows, lanes; /* that one cycle deals to a part */
    int subpanels;
    void *buffer;
    bool streams;
    struct side side[ROLE_C];
    int sides;
    bool sides_differ; /* in their outer sums */
    struct position at, next;
};

static struct cycle row_cycle(const struct summing *s, struct position at)
{
    return cycle_at(s->tile->matrix.rows, s->levels, s->cycle_rows, at.row);
}

static struct cycle col_cycle(const struct summing *s, struct position at)
{
    return cycle_at(s->tile->matrix.cols, s->levels, s->lanes, at.col);
}

/* It follows the tile's contiguous lines. */
static struct position position_after(const struct summing *s, struct position at)
{
    if (s->tile->matrix.by_columns)
        return at.row + s->cycle_rows < s->rows ? (struct position){at.row + s->cycle_rows, at.col}
                                                : (struct position){0, at.col + s->lanes};
    return at.col + s->lanes < s->cols ? (struct position){at.row, at.col + s->lanes}
                                       : (struct position){at.row + s->cycle_rows, 0};
}

static bool is_inside(const struct summing *s, struct position at)
{
    return at.row < s->rows && at.col < s->cols;
}

/*
 * Negating the same rows of A and B leaves AᵀB as it is, so the parts' rows take signs at random.
 * Rows that are alike then give sums that differ, and whose roundings do not all go the same way.
 * An outer part takes one of these bits for a cycle, and an inner part one for every few rows.
 */
static uint32_t random_signs(const struct summing *s, int part, bool is_outer)
{
    return (uint32_t)mix(mix((uint64_t)s->at.row, (uint64_t)part), is_outer);
}

static const void *term_start(const struct summing *s, struct position at, struct strassen_term t)
{
    if (!is_inside(s, at))
        return NULL;
    return tiled_view_from(&s->tile->matrix, cycle_part(row_cycle(s, at), s->levels, t.row, 0),
                           cycle_part(col_cycle(s, at), s->levels, t.col, 0))
        .data;
}

static const struct aside *aside_of(const struct operand *tile)
{
    return tile->table.data ? &table_asides(tile->table)[tile->tile] : NULL;
}

/* A row that is set aside reads as zeros, which are centred as any other. */
static void pack_without_aside(const struct summing *s, const struct operand *tile, struct region r,
                               struct pack_job job)
{
    static const double zero[2];
    const struct aside *aside = aside_of(tile);
    for (int i = 0; aside && i < aside->count; i++) {
        const int64_t above = aside->row[i] - r.row;
        if (above < 0 || above >= r.rows)
            continue;
        const struct view row = {(void *)zero, tile->matrix.precision, 1, tile->matrix.cols, 1, 0};
        if (above > 0)
            pack_region(s->micro, tile, (struct region){r.row, r.col, above, r.cols}, job);
        job.to = packed_from(job.to, 0, 0, above);
        const struct operand zeros = {tiled_view_of(&row, 1, 1), tile->table, 0,
                                      factors_from(tile->factors, row.precision, aside->row[i])};
        pack_region(s->micro, &zeros, (struct region){0, r.col, 1, r.cols}, job);
        job.to = packed_from(job.to, 0, 0, 1);
        r = (struct region){r.row + above + 1, r.col, r.rows - above - 1, r.cols};
    }
    if (r.rows > 0)
        pack_region(s->micro, tile, r, job);
}

/* Inner part (p, q) goes to micro-panel q from row p·height on. Where the pieces are not padded,
 * they lie just so in the tile, and are packed all at once. */
static void pack_term(const struct summing *s, int side, struct strassen_term t,
                      struct pack_job job, int64_t height)
{
    const struct cycle rows = row_cycle(s, s->at), cols = col_cycle(s, s->at);
    const int parts = 1 << s->levels.inner;
    const int down = rows.width == height * s->micro->rows_per_lane ? parts : 1;
    const int across = cols.width == s->lanes ? parts : 1;
    const struct packed buffer = job.to;
    for (int q = 0; q < parts; q += across) {
        for (int p = 0; p < parts; p += down) {
            const struct region region = {cycle_part(rows, s->levels, t.row, p),
                                          cycle_part(cols, s->levels, t.col, q), down * rows.width,
                                          across * cols.width};
            job.to = packed_from(buffer, 0, q, p * height);
            pack_without_aside(s, &s->side[side].tile, region, job);
        }
    }
}

static void pack_outer_sum(const struct summing *s, int side, struct packed buffer, int64_t height)
{
    const struct strassen_sum *outer = &s->side[side].outer;
    const bool is_last = side + 1 == s->sides || !s->sides_differ;
    if (row_cycle(s, s->at).width < height * s->micro->rows_per_lane)
        memset(s->buffer, 0, (size_t)(s->subpanels * buffer.is));
    for (int t = 0; t < outer->count; t++) {
        const void *next = t + 1 < outer->count ? term_start(s, s->at, outer->term[t + 1])
                           : is_last            ? term_start(s, s->next, s->side[0].outer.term[0])
                                     : term_start(s, s->at, s->side[side + 1].outer.term[0]);
        const int sign = random_signs(s, outer->term[t].row, true) & 1 ? -1 : 1;
        const struct pack_job job = {.centres = true,
                                     .sign = sign * outer->term[t].sign,
                                     .to = buffer,
                                     .adds = t > 0,
                                     .next = next};
        pack_term(s, side, outer->term[t], job, height);
    }
}

static struct packed sums_at(const struct summing *s, int side, struct position at)
{
    return packed_from(s->side[side].sums, 0, at.col / s->lanes, at.row / s->micro->rows_per_lane);
}

static void write_inner_sums(const struct summing *s, int side, struct packed buffer,
                             int64_t height)
{
    const struct side *own = &s->side[side];
    const int last = s->levels.inner > 0; /* levels that the micro-kernel forms */
    const int64_t jobs = strassen_products(s->levels.inner - last), each = strassen_products(last);
    const struct position after = side + 1 < s->sides || !is_inside(s, s->next) ? s->at : s->next;
    const char *next = sums_at(s, (side + 1) % s->sides, after).data;
    const struct packed to = sums_at(s, side, s->at);
    uint32_t signs[1 << MAX_INNER_LEVELS];
    for (int part = 0; part < 1 << s->levels.inner; part++)
        signs[part] = random_signs(s, part, false);

    struct addend addends[QUADRANTS][MOST_QUADRANT_ADDENDS];
    struct sum_job job = {
        .addends = addends,
        .quadrants = last ? QUADRANTS : 1,
        .role = own->role,
        .rows = height,
        .row = s->at.row / s->micro->rows_per_lane,
        .rs = to.rs,
        .stride = s->subpanels * to.is,
        .streams = s->streams,
        .bias = own->bias,
    };
    for (int subpanel = 0; subpanel < s->subpanels; subpanel++) {
        job.to = to.data + subpanel * to.is;
        for (int64_t i = 0; i < jobs; i++, job.to += each * job.stride) {
            job.count = own->inner[i].count;
            for (int t = 0; t < job.count; t++) {
                const struct strassen_term x = own->inner[i].term[t];
                for (int q = 0; q < job.quadrants; q++) {
                    const int row = (x.row << last) + q / 2, col = (x.col << last) + q % 2;
                    addends[q][t] =
                        (struct addend){packed_from(buffer, subpanel, col, row * height).data,
                                        signs[row] ^ all_signs(x.sign), false};
                }
            }
            job.next = i + 1 < jobs                  ? job.to + each * job.stride
                       : subpanel + 1 < s->subpanels ? to.data + (subpanel + 1) * to.is
                                                     : next;
            s->micro->write_sums(&job);
        }
    }
}

static void sum_cycles(const struct summing *s)
{
    const int64_t height = packed_depth(s->format.types, row_cycle(s, s->at).width);
    const struct format contiguous = {s->format.types, s->format.vector, false};
    const struct packed buffer =
        packed_in(s->buffer, contiguous, height * s->micro->rows_per_lane << s->levels.inner,
                  s->lanes << s->levels.inner);
    for (int side = 0; side < s->sides; side++) {
        if (side == 0 || s->sides_differ)
            pack_outer_sum(s, side, buffer, height);
        write_inner_sums(s, side, buffer, height);
    }
}

void sum(const struct outer_product *outer, const struct operand *tile, const struct tiled_view *d,
         void *const sums[ROLE_C], const struct scratch *scratch)
{
    const struct levels levels = outer->levels;
    const struct format format = outer->format;
    struct strassen_sum *tables = scratch->memory;
    const int64_t table_bytes = (int64_t)sizeof *tables * ROLE_C * MOST_JOBS;
    const struct weights weights = weights_of(d, true, aside_of(tile), scratch);
    struct summing s = {
        .micro = outer->micro,
        .tile = tile,
        .levels = levels,
        .format = format,
        .lanes = format_lanes(format),
        .rows = part_size(tile->matrix.rows, levels_total(levels)),
        .cols = part_size(tile->matrix.cols, levels_total(levels)),
        .subpanels = format_subpanels(format),
        .buffer = (char *)scratch->memory + round_up(table_bytes, CACHE_LINE),
        .streams = scratch->streams,
        .sides_differ = levels.outer > 0 || weights.of_b.with_signs,
    };
    const int64_t row_bytes = s.subpanels * format.vector << 2 * levels.inner;
    const int64_t unit = KR * rows_per_lane(format.types);
    s.cycle_rows = even_piece(s.rows, max64(BUFFER_BYTES / row_bytes / KR, 1) * unit, unit);
    const int upper = (int)max64(levels.inner - 1, 0);
    for (enum role role = ROLE_A; role < ROLE_C; role++, tables += MOST_JOBS) {
        if (!sums[role])
            continue;
        for (int64_t product = 0; product < strassen_products(upper); product++)
            tables[product] = strassen_sum(upper, product, role);
        s.side[s.sides++] = (struct side){
            role,
            strassen_sum(levels.outer, outer->index, role),
            tables,
            packed_in(sums[role], format, s.rows, s.cols),
            {tile->matrix, tile->table, tile->tile, role == ROLE_A ? weights.of_a : weights.of_b},
            exact_bias(outer->micro, format.types, levels_total(levels), role)};
    }

    for (; s.sides > 0 && is_inside(&s, s.at); s.at = s.next) {
        s.next = position_after(&s, s.at);
        sum_cycles(&s);
    }
#ifdef HAVE_X86_KERNELS
    /* Streaming stores keep no order with those that will announce the end of the task. */
    __builtin_ia32_sfence();
#endif
}
