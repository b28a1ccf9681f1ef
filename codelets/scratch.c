/* Maps the scratch. Only its worker touches it, so its pages come from that worker's domain. */
#include "codelets/scratch.h"

#include <starpu_config.h>
#include <sys/mman.h>

#define MAPPED_BYTES (SCRATCH_BYTES + HUGE_PAGE)

static struct {
    char *mapping;
    struct scratch scratch;
} slots[STARPU_NMAXWORKERS];

void *align_pages(void *memory, size_t bytes, size_t alignment)
{
    char *aligned = (char *)memory + -(uintptr_t)memory % alignment;
    /* Huge pages spare faults and the TLB, and spread a packed block evenly over L2's sets. */
    if (alignment == HUGE_PAGE)
        madvise(aligned, bytes, MADV_HUGEPAGE);
    return aligned;
}

bool scratch_reserve(int worker, int64_t l2_bytes)
{
    if (slots[worker].mapping)
        return true;
    char *mapping =
        mmap(NULL, MAPPED_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return false;

    slots[worker].mapping = mapping;
    slots[worker].scratch =
        (struct scratch){align_pages(mapping, SCRATCH_BYTES, HUGE_PAGE), l2_bytes};
    return true;
}

const struct scratch *scratch_of(int worker)
{
    return &slots[worker].scratch;
}

void scratch_free_all(void)
{
    for (int worker = 0; worker < STARPU_NMAXWORKERS; worker++) {
        if (slots[worker].mapping)
            munmap(slots[worker].mapping, MAPPED_BYTES);
        slots[worker].mapping = NULL;
    }
}
