/* The large memory of a call. One mapping for each use is kept from call to call. */
#ifndef STARATA_CONTROL_WORKSPACE_H
#define STARATA_CONTROL_WORKSPACE_H

#include <stdbool.h>
#include <stddef.h>

/* Sums and accumulators; copies of tiles or of a result, and the buffers of messages; an operand's
 * copy as bytes, or as limbs. */
enum workspace_use { FOR_LEVELS, FOR_MESSAGES, FOR_OPERAND, WORKSPACE_USES };

/* All zeros is none. */
struct workspace {
    char *data; /* aligned to a page; its contents are not defined unless it is fresh */
    void *mapping;
    size_t bytes, held; /* whole huge pages: all that it has, and what the kernel may not take */
    enum workspace_use use;
    bool is_fresh; /* and so all zeros */
};

/* Returns false if memory ran out. Any thread may call these. */
bool workspace_take(struct workspace *workspace, enum workspace_use use, size_t bytes);
void workspace_give_back(struct workspace *workspace);

/* Lets the kernel take the pages of those that are kept. */
void workspace_release(void);

/* The same, if memory is short or they are long unused. Call it every few milliseconds. */
void workspace_watch(void);

/* Unmaps those that are kept. */
void workspace_free_kept(void);

#endif
