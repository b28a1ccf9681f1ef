/* A caller's tile matrix: in one process, or spread over a team's ranks. */
#ifndef STARATA_RUNTIME_MATRIX_H
#define STARATA_RUNTIME_MATRIX_H

#include "runtime/job.h"
#include "runtime/team.h"

struct starata_matrix {
    struct tiles tiles; /* each that is here has its handle */
    int64_t *edges;     /* of its tile rows, if they are uneven */
    bool holds_engine;  /* its handles are ours */

    struct team team; /* with no transport if it is in one process */
    int *holders;     /* as in a grid; −1 where no rank has the tile */
    int64_t digest;   /* of its shape, tiles and holders */
};

/* Registers the tiles that have memory or are reserved, and starts StarPU for them if need be. */
enum status matrix_register(struct starata_matrix *matrix, const struct settings *settings);

/* Waits for the tasks on its handles, if they are ours. NULL is ignored. */
void matrix_free(struct starata_matrix *matrix);

/* A matrix as one call sees it: perhaps transposed, and with its tile rows in another order. */
struct loan {
    struct grid grid;
    int *holders;
    int64_t *edges;
};

/*
 * Makes one of a job's matrices from the tiles that this rank holds. Since the order of k does not
 * matter, the rows of a symmetric product's A are grouped by their holders. End with loan_free().
 */
enum status matrix_lend(const struct starata_matrix *matrix, bool turned, struct job *job,
                        enum role role, struct loan *loan);

void loan_free(struct loan *loan);

#endif
