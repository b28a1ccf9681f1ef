/* Contenders and calls of ours that several courses have. */
#ifndef STARATA_BENCH_ENTRANTS_H
#define STARATA_BENCH_ENTRANTS_H

#include "tools/bench/race.h"

#include <starata_starpu.h>

/* Appends a contender that is our own library. */
void enter_ours(struct field *field, struct contender contender, const char *name, int threads);

/* Appends one like `model` for the linked OpenBLAS and for each of --peers. Returns an exit code.
 */
int enter_peers(struct field *field, struct contender model, int threads);

/* The turn's product, if its stock is whole arrays. */
struct product whole_product(const struct turn *turn);

/* Our call on such arrays. Returns an exit code. */
int run_on_arrays(const struct turn *turn);

/* `b` is NULL unless the job is a gemm. */
struct matrices {
    starata_matrix *a, *b, *c;
};

starata_type matrix_type(struct form form);

/* Our call on tile matrices, and the wait for it. Returns an exit code. */
int run_on_matrices(const struct turn *turn, const struct matrices *m);

void matrices_destroy(struct matrices *m);

#endif
