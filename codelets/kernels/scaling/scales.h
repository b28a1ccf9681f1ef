/* The stage that looks at the data before columns are added. matrix/product.h has its table. */
#ifndef STARATA_KERNELS_SCALING_SCALES_H
#define STARATA_KERNELS_SCALING_SCALES_H

#include "codelets/kernels/matrix/product.h"

/* A tile of some columns, among all that their table will take. */
struct tile_place {
    int64_t rows_before, all_rows;
    int64_t tile;    /* its number along k */
    bool sets_aside; /* its heavy rows, and those that are not finite */
};

/* Takes the tile and its weights into the table. With no rows before, it starts afresh. The last
 * tile completes it. */
typedef void scales_update_fn(struct view table, const struct tiled_view *a,
                              const struct tiled_view *d, struct tile_place place,
                              const struct scratch *scratch);
scales_update_fn scales_update_s, scales_update_d;
#define scales_update(table, ...) BY_PRECISION((table).precision, scales_update)(table, __VA_ARGS__)

/* Why the data makes a product classical. */
enum fallback {
    FALLBACK_NONE,
    FALLBACK_RANGE,    /* a scaled product could overflow or underflow */
    FALLBACK_ROWS,     /* too few rows hold most of the norms */
    FALLBACK_OVERLAP,  /* the large entries of A and B do not meet */
    FALLBACK_INTEGERS, /* they are whole numbers, whose sums might not be exact */
};

/* What two tables say about the product of their columns. */
struct scaling {
    enum fallback fallback;
    bool drifts; /* long runs of its addends may be alike, or be dwarfed by their sum */
    bool peaks;  /* and those addends lie in a part of the rows, as under weights on a mean */
};

typedef struct scaling scaling_of_fn(struct view a_table, struct view b_table, double alpha,
                                     struct demands demands);
scaling_of_fn scaling_of_s, scaling_of_d;

/* Every task on one tile of C sees the same two tables, and so gets the same answer. Types with no
 * scales have no tables, and nothing that could fail. */
static inline struct scaling scaling_of(struct view a_table, struct view b_table,
                                        double complex alpha, struct demands demands)
{
    if (!a_table.data)
        return (struct scaling){0};
    return BY_PRECISION(a_table.precision, scaling_of)(a_table, b_table, cabs(alpha), demands);
}

static inline struct scaling product_scaling(const struct product *p)
{
    return scaling_of(p->a.table, p->b.table, p->factors.alpha, p->demands);
}

/* Whether each product of these columns falls back, whatever the other operand is. */
typedef bool always_falls_back_fn(struct view table, struct demands demands);
always_falls_back_fn always_falls_back_s, always_falls_back_d;
#define always_falls_back(table, demands)                                                          \
    ((table).data && BY_PRECISION((table).precision, always_falls_back)(table, demands))

#endif
