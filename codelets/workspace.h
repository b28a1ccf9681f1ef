/* Each worker's scratch memory. The caller serialises changes, and frees only when no task runs. */
#ifndef STARATA_CODELETS_WORKSPACE_H
#define STARATA_CODELETS_WORKSPACE_H

#include "codelets/kernels/product.h"

enum { HUGE_PAGE = 2 << 20 };

/* The first aligned place in memory that has `alignment` bytes to spare. */
void *align_pages(void *memory, size_t bytes, size_t alignment);

/* Gives a StarPU worker a workspace unless it has one. Returns false if memory ran out. */
bool workspace_reserve(int worker, int64_t l2_bytes);

const struct workspace *workspace_of(int worker);

void workspaces_free(void);

#endif
