/* What all the codelets share: how windows go into a task, and how views come out of it. */
#ifndef STARATA_CODELETS_TASK_H
#define STARATA_CODELETS_TASK_H

#include "codelets/codelets.h"

/* Three sums and two lists of scales. */
enum { MAX_BUFFERS = 5 * PRODUCT_MAX_TERMS };

/* STARPU_MAIN_RAM for every buffer. Tiles then stay in the caller's arrays even where StarPU has a
 * memory node for each NUMA domain, and a diagonal tile's other triangle is never copied back. */
extern int buffers_at_home[MAX_BUFFERS];

#define CPU_CODELET(label, function, performance_model, rgb)                                       \
    {                                                                                              \
        .name = (label), .where = STARPU_CPU, .cpu_funcs = {function},                             \
        .nbuffers = STARPU_VARIABLE_NBUFFERS, .specific_nodes = 1, .dyn_nodes = buffers_at_home,   \
        .model = (performance_model), .color = (rgb)                                               \
    }

struct task {
    struct starpu_codelet *codelet;
    const void *arguments; /* copied */
    size_t arguments_size;
    double flops;
    int buffers;
    struct starpu_data_descr buffer[MAX_BUFFERS];
};

/* Adds the windows' handles, each once. */
void task_uses(struct task *task, const struct window *windows, int count,
               enum starpu_data_access_mode mode);

int task_insert(struct task *task, const struct dispatch *dispatch);

/* Inside a running task, one of its windows. */
struct view task_view(void *buffers[], struct window window);

#endif
