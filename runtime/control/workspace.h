/* The memory for a call's sums and accumulators. One mapping is kept from call to call. */
#ifndef STARATA_CONTROL_WORKSPACE_H
#define STARATA_CONTROL_WORKSPACE_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is none. */
struct workspace {
    char *data; /* aligned to a page; its contents are not defined */
    void *mapping;
    size_t bytes, used; /* whole huge pages: all that it has, and those that its call asked for */
};

/* Returns false if memory ran out. Any thread may call these. */
bool workspace_take(struct workspace *workspace, size_t bytes);
void workspace_give_back(struct workspace *workspace);

/* Unmaps the one that is kept. */
void workspace_free_kept(void);

#endif
