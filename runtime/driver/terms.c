/* States a call's arguments and settings as the terms of a consensus. */
#include "runtime/driver/terms.h"

#include <string.h>

enum { MAX_WORD_COST, MAX_TAG, MAX_LEVELS_BARRED, MAX_SUM_TYPE, MAX_TILE_LIMIT };

int64_t term_of_scalar(double complex x)
{
    uint64_t parts[2];
    x += 0.0; /* −0 is 0 */
    memcpy(parts, &x, sizeof parts);
    return (int64_t)mix(parts[0], parts[1]);
}

enum status terms_agree(struct call *call, const struct settings *settings, enum status own)
{
    const struct problem *p = call->problem;
    const int64_t *of = settings->of;
    uint64_t digest = p->tiled ? 0 : (uint64_t)p->root;
    int64_t forms = p->swapped << 2 | p->factors.conjugate_a << 1 | p->factors.conjugate_b;
    for (int role = 0; role < ROLES; role++) {
        if (p->tiled && p->matrix[role])
            digest = mix(digest, (uint64_t)p->matrix[role]->digest);
        forms = forms << 1 | (p->tiled ? p->transposed[role]
                                       : has_products(p) && view_is_column_major(p->array[role]));
    }
    if (p->is_weighted)
        digest = mix(digest, (uint64_t)p->matrix[ROLE_D]->digest);
    struct terms terms = {
        {term_of_function(p->name),
         {"n", p->size[AXIS_N]},
         {"m", p->size[AXIS_M]},
         {"k", p->size[AXIS_K]},
         {"alpha", term_of_scalar(p->factors.alpha)},
         {"beta", term_of_scalar(p->factors.beta)},
         {p->tiled ? "a matrix" : "root", (int64_t)digest},
         {p->tiled ? "uplo or trans" : "layout, uplo or trans", forms},
         {"the method", of[SETTING_METHOD]},
         {"the tree", of[SETTING_TREE]},
         {"the tile setting", of[SETTING_TILE]},
         {"the cutoff", of[SETTING_CUTOFF]},
         {"whether a weight is set", of[SETTING_WEIGHT] > 0}},
        {[MAX_WORD_COST] = call->common.word_cost,
         [MAX_TAG] = messages_free_tag(),
         [MAX_LEVELS_BARRED] = MAX_LEVELS - call->common.max_levels,
         [MAX_SUM_TYPE] = call->common.format.types.sum},
    };
    /* Only the root knows the strides of its arrays. */
    for (int axis = 0; own == OK && axis < AXES && (p->tiled || p->comm->rank == p->root); axis++)
        terms.maximum[MAX_TILE_LIMIT + axis] = call->common.tile_limit[axis];

    const enum status status = consensus(p->comm, own, &terms);
    call->common.word_cost = terms.maximum[MAX_WORD_COST];
    call->common.max_levels = MAX_LEVELS - (int)terms.maximum[MAX_LEVELS_BARRED];
    call->common.format.types.sum = (enum precision)terms.maximum[MAX_SUM_TYPE];
    call->messages.first_tag = terms.maximum[MAX_TAG];
    for (int axis = 0; status == OK && axis < AXES; axis++)
        call->common.tile_limit[axis] = terms.maximum[MAX_TILE_LIMIT + axis];
    return status;
}
