/* The size of the heap, for tests of leaks. */
#ifndef STARATA_TESTS_HEAP_H
#define STARATA_TESTS_HEAP_H

#include <malloc.h>
#include <stdint.h>

/* The bytes that malloc has handed out, from its arenas and by mmap. */
static inline int64_t heap_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (int64_t)(heap.uordblks + heap.hblkhd);
}

#endif
