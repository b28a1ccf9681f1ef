/* The tiles and the splits of a plan with Strassen's levels. */
#ifndef STARATA_PLAN_STRASSEN_TILING_H
#define STARATA_PLAN_STRASSEN_TILING_H

#include "runtime/plan/request.h"

/* Of the widest tile and of the deepest sums, to save memory. */
struct halvings {
    int of_edge, of_rows;
};

/* For so many levels in all, which it leaves unset. Returns the number of splits that it is for. */
int strassen_tiling(struct tiling *tiling, const struct plan_request *request, int levels,
                    struct halvings halvings);

/* The splits that feed the executors on these tiles. */
int64_t strassen_splits(const struct plan_request *request, const int64_t tile[AXES], int levels);

/* For the paper's tree. It is cut on classical tiles, and each AᵀB block joins a few of them. */
void unfolded_tiling(struct tiling *tiling, const struct plan_request *request);

#endif
