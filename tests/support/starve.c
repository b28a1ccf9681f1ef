/* Stands in front of the allocators, and tells the library's calls by where they return to. */
#include "tests/support/starve.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* A sanitizer allocates before it is ready to check anything. */
#define IN_FRONT __attribute__((visibility("default"), no_sanitize("address", "undefined")))

static atomic_long countdown = -1;
static atomic_bool failed;

void starve_after(long allocations)
{
    failed = false;
    countdown = allocations;
}

bool starve_end(void)
{
    countdown = -1;
    return failed;
}

static bool fails(void *caller)
{
    Dl_info info;
    if (!dladdr(caller, &info) || !strstr(info.dli_fname, "/libstarata") || countdown-- != 0)
        return false;
    failed = true;
    errno = ENOMEM;
    return true;
}

#define PASS_ON(name, failure, ...)                                                                \
    static __typeof__(name) *next;                                                                 \
    if (!next)                                                                                     \
        *(void **)&next = dlsym(RTLD_NEXT, #name);                                                 \
    return countdown >= 0 && fails(__builtin_return_address(0)) ? (failure) : next(__VA_ARGS__)

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
IN_FRONT void *malloc(size_t size)
{
    PASS_ON(malloc, NULL, size);
}

IN_FRONT void *calloc(size_t count, size_t size)
{
    PASS_ON(calloc, NULL, count, size);
}

IN_FRONT void *realloc(void *old, size_t size)
{
    PASS_ON(realloc, NULL, old, size);
}

IN_FRONT char *strdup(const char *text)
{
    PASS_ON(strdup, NULL, text);
}

IN_FRONT void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    PASS_ON(mmap, MAP_FAILED, address, size, protection, flags, file, offset);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
