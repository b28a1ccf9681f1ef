/* Grows the workers' tree on a grain. */
#include "runtime/plan/plan.h"

#include <stdlib.h>

static void cut_layers(const struct grain *grain, struct block rest, struct block *layers,
                       int count)
{
    const int64_t unit = grain->free_k ? 1 : grain->tile[AXIS_K];
    for (int layer = 0; layer < count - 1; layer++) {
        const int64_t units = divide_up(rest.span[AXIS_K].size, unit) / (count - layer);
        const struct pieces two = cut_axis(rest, AXIS_K, units * unit);
        layers[layer] = two.block[0];
        rest = two.block[1];
    }
    layers[count - 1] = rest;
}

static bool grow(struct plan *plan, const struct plan_request *request, struct block root,
                 struct parts parts)
{
    struct tree *tree = &plan->tree;
    const struct owners all = {0, request->owners};
    *tree = (struct tree){.owners = all.count, .layers = parts.are_layers ? parts.count : 1};

    parts.depth = parts.count > 1;
    if (parts.depth)
        tree_open(tree, root, 0, 0);
    if (request->paper_tree)
        tree_add_paper(tree, &plan->grain, parts, all);
    else if (parts.count > 0)
        tree_add_balanced(tree, &plan->grain, parts, all, NULL);
    if (parts.depth)
        tree_close_parent(tree, 0);
    return !tree->out_of_memory;
}

static bool grow_in_layers(struct plan *plan, const struct plan_request *request, struct block root,
                           int count)
{
    struct block *layers = malloc((size_t)count * sizeof *layers);
    if (!layers)
        return false;
    cut_layers(&plan->grain, root, layers, count);
    const bool grown = grow(plan, request, root, (struct parts){layers, count, .are_layers = true});
    free(layers);
    return grown;
}

bool plan_make(struct plan *plan, const struct plan_request *request)
{
    *plan = (struct plan){0};
    const int layers = grain_choose(&plan->grain, request);
    return grow_in_layers(plan, request, request_block(request), layers);
}

bool plan_make_share(struct plan *plan, const struct plan_request *request,
                     const struct grain *grain, const struct block *blocks, int count)
{
    *plan = (struct plan){.grain = *grain};
    plan->grain.cutoff = request->cutoff;
    if (count != 1)
        return grow(plan, request, request_block(request), (struct parts){.blocks = blocks, count});

    struct plan_request alone = *request;
    alone.symmetric = blocks[0].symmetric;
    for (int axis = 0; axis < AXES; axis++)
        alone.size[axis] = blocks[0].span[axis].size;
    return grow_in_layers(plan, &alone, blocks[0], grain_layers(grain, &alone));
}

void plan_free(struct plan *plan)
{
    tree_free(&plan->tree);
}
