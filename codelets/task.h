/* What all the codelets share: how windows go into a task, and how views come out of it. */
#ifndef STARATA_CODELETS_TASK_H
#define STARATA_CODELETS_TASK_H

#include "codelets/codelets.h"

/* STARPU_MAIN_RAM for every buffer, which keeps the tiles where they were registered. */
extern int buffers_at_home[MAX_WINDOWS];

/* One function in two forms: for a task with a window that must stay at home, and for the others.
 */
struct codelet {
    struct starpu_codelet home_only, replicable;
};

#define CPU_FORM(label, function, performance_model, rgb)                                          \
    .name = (label), .where = STARPU_CPU, .cpu_funcs = {function},                                 \
    .nbuffers = STARPU_VARIABLE_NBUFFERS, .model = (performance_model), .color = (rgb)

#define CPU_CODELET(...)                                                                           \
    {                                                                                              \
        .home_only = {CPU_FORM(__VA_ARGS__), .specific_nodes = 1, .dyn_nodes = buffers_at_home},   \
        .replicable = {CPU_FORM(__VA_ARGS__)},                                                     \
    }

struct task {
    struct codelet *codelet;
    const void *arguments; /* copied */
    size_t arguments_size;
    double flops;
    struct starpu_data_descr *buffer; /* with room for all its windows */
    int buffers;
    bool home_only;
    unsigned color; /* 0 for its codelet's */
};

/* Adds the windows' handles, each once. */
void task_uses(struct task *task, const struct window *windows, int count,
               enum starpu_data_access_mode mode);

int task_insert(struct task *task, const struct task_options *options);

/* Copies out a task's arguments. */
void task_arguments(void *packed, void *arguments);

/* The same, as the first thing that a running task does. */
void task_begin(void *packed, void *arguments);

/* Inside a running task, one of its windows. */
struct view task_view(void *buffers[], struct window window);

#endif
