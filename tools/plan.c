/* `starata plan`: the task tree for a shape. */
#include "tools/command.h"
#include "tools/json.h"
#include "tools/options.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

/* The nodes' ranges start in this column. */
enum { LABEL_WIDTH = 22 };

static void json_range(const char *key, int64_t begin, int64_t end)
{
    json_open(key, '[');
    json_integer(NULL, begin);
    json_integer(NULL, end);
    json_close(']');
}

static void print_json(const starata_plan *plan)
{
    json_open(NULL, '{');
    json_integer("rows", plan->nodes[0]->k_end);
    json_integer("cols", plan->nodes[0]->col_end);
    json_integer("workers", plan->workers);
    json_text("tree", plan->tree);
    json_text("path", plan->path);
    json_integer("levels", plan->levels);
    json_integer("strassen_levels", plan->strassen_levels);
    json_integer("tile_rows", plan->tile_rows);
    json_integer("tile_cols", plan->tile_cols);
    json_integer("tasks", plan->tasks);
    json_integer("strassen_tasks", plan->strassen_tasks);
    json_number("multiplications", plan->multiplications);
    json_number("imbalance", plan->imbalance);
    json_open("nodes", '[');
    for (int64_t i = 0; i < plan->node_count; i++) {
        const starata_plan_node *node = plan->nodes[i];
        json_open(NULL, '{');
        json_integer("depth", node->depth);
        json_flag("leaf", node->is_leaf);
        json_flag("diagonal", node->is_diagonal);
        json_integer("first_owner", node->first_owner);
        json_integer("last_owner", node->last_owner);
        json_range("k", node->k_begin, node->k_end);
        json_range("rows", node->row_begin, node->row_end);
        json_range("cols", node->col_begin, node->col_end);
        json_number("multiplications", node->multiplications);
        json_close('}');
    }
    json_close(']');
    json_close('}');
}

static void print_node(const starata_plan_node *node, double total)
{
    int width = printf("%*s%s %d", 2 * node->depth, "", node->is_diagonal ? "AtA" : "AtB",
                       node->first_owner);
    if (node->last_owner != node->first_owner)
        width += printf("-%d", node->last_owner);
    printf("%*s %6.2f%%  C[%" PRId64 ":%" PRId64 ", %" PRId64 ":%" PRId64 "]  k %" PRId64
           ":%" PRId64 "\n",
           width < LABEL_WIDTH ? LABEL_WIDTH - width : 0, "", 100 * node->multiplications / total,
           node->row_begin, node->row_end, node->col_begin, node->col_end, node->k_begin,
           node->k_end);
}

static void print_text(const starata_plan *plan)
{
    const int64_t k = plan->nodes[0]->k_end;
    const int64_t n = plan->nodes[0]->col_end;
    const double classical = (double)k * (double)n * (double)(n + 1) / 2;

    printf("A                %" PRId64 " x %" PRId64 ", in tiles of %" PRId64 " x %" PRId64 "\n", k,
           n, plan->tile_rows, plan->tile_cols);
    printf("path             %s%s\n", plan->path,
           strcmp(plan->path, "blas") == 0 ? " (the call does not use this tree)" : "");
    printf("tree             %s; workers %d, levels %d, imbalance %.3f\n", plan->tree,
           plan->workers, plan->levels, plan->imbalance);
    printf("tasks            %" PRId64 ", with %" PRId64 " in Strassen steps of depth up to %d\n",
           plan->tasks, plan->strassen_tasks, plan->strassen_levels);
    printf("multiplications  %.4g, %.1f%% of the classical count\n\n", plan->multiplications,
           100 * plan->multiplications / classical);
    printf("%-*s %7s  %s\n", LABEL_WIDTH, "block and workers", "work", "ranges");
    for (int64_t i = 0; i < plan->node_count; i++)
        print_node(plan->nodes[i], plan->multiplications);
}

int command_plan(int argc, char **argv)
{
    int64_t rows = 0;
    int64_t cols = 0;
    int64_t workers = 0;
    bool json = false;
    const struct flag flags[] = {
        {"rows", "K", "rows of A", .count = &rows, .least = 1},
        {"cols", "N", "columns of A", .count = &cols, .least = 1},
        {"json", NULL, "print one JSON object", .on = &json},
        {0},
    };
    const struct syntax syntax = {
        "plan --rows K --cols N [--workers W] [--json]",
        "Prints the task tree for AᵀA of a K×N matrix. All its figures are counted, not timed,\n"
        "and the workers need not exist on this machine.\n",
        "  starata plan --rows 60000 --cols 5000 --workers 16\n"
        "  starata plan --rows 8192 --cols 8192 --workers 6 --tree paper --json\n",
        flags,
        .workers = &workers,
    };
    int code = EXIT_DONE;
    starata_context *ctx = read_options(&syntax, argc, argv, &code);
    if (!ctx)
        return code;

    starata_plan *plan = NULL;
    if (rows && cols) {
        const int owners = workers > INT_MAX ? INT_MAX : (int)workers;
        code = library_result(starata_plan_create(ctx, cols, rows, owners, &plan));
    } else {
        complain("--%s is missing; usage: starata %s", rows ? "cols" : "rows", syntax.usage);
        code = EXIT_USAGE;
    }
    if (plan)
        (json ? print_json : print_text)(plan);
    starata_plan_destroy(plan);
    starata_context_destroy(ctx);
    return code;
}
