/* Maps the workspaces. Only its worker touches one, so its pages come from that worker's domain. */
#include "codelets/workspace.h"

#include <starpu_config.h>
#include <sys/mman.h>

#define MAPPED_BYTES (WORKSPACE_BYTES + HUGE_PAGE)

static struct {
    char *mapping;
    struct workspace workspace;
} slots[STARPU_NMAXWORKERS];

void *align_pages(void *memory, size_t bytes, size_t alignment)
{
    char *aligned = (char *)memory + -(uintptr_t)memory % alignment;
    /* Huge pages spare faults and the TLB, and spread a packed block evenly over L2's sets. */
    if (alignment == HUGE_PAGE)
        madvise(aligned, bytes, MADV_HUGEPAGE);
    return aligned;
}

bool workspace_reserve(int worker, int64_t l2_bytes)
{
    if (slots[worker].mapping)
        return true;
    char *mapping =
        mmap(NULL, MAPPED_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return false;

    slots[worker].mapping = mapping;
    slots[worker].workspace =
        (struct workspace){align_pages(mapping, WORKSPACE_BYTES, HUGE_PAGE), l2_bytes};
    return true;
}

const struct workspace *workspace_of(int worker)
{
    return &slots[worker].workspace;
}

void workspaces_free(void)
{
    for (int worker = 0; worker < STARPU_NMAXWORKERS; worker++) {
        if (slots[worker].mapping)
            munmap(slots[worker].mapping, MAPPED_BYTES);
        slots[worker].mapping = NULL;
    }
}
