/* A caller's tile matrix as one call sees it: perhaps transposed, or with its tile rows reordered.
 */
#ifndef STARATA_DATA_BORROW_H
#define STARATA_DATA_BORROW_H

#include "runtime/data/matrix.h"

struct borrowed {
    struct grid grid;
    int *data_ranks;
    int64_t *edges;
};

/*
 * Makes `tiles` of the handles that this rank has. Since the order of k does not matter, the rows
 * of a symmetric product's A are grouped by their data ranks. End with borrowed_free().
 */
enum status borrow(const struct starata_matrix *matrix, bool transposed, enum role role,
                   bool symmetric, struct tiles *tiles, struct borrowed *borrowed);
void borrowed_free(struct borrowed *borrowed);

/* Refuses a C that shares a handle with an operand. Tiles that the call does not use may. */
enum status borrowed_are_apart(const struct tiles matrices[ROLES]);

#endif
