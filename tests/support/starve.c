/* Stands in front of the allocators, and tells the library's calls by where they return to. */
#include "tests/support/starve.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* A sanitizer allocates before it is ready to check anything. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))
#define IN_FRONT __attribute__((visibility("default"))) UNCHECKED

static atomic_long countdown = -1;
static atomic_size_t largest = SIZE_MAX;
static atomic_bool failed;

void starve_after(long allocations)
{
    failed = false;
    countdown = allocations;
}

void starve_above(size_t bytes)
{
    failed = false;
    largest = bytes;
}

bool starve_end(void)
{
    countdown = -1;
    largest = SIZE_MAX;
    return failed;
}

UNCHECKED static bool fails(void *caller, size_t bytes)
{
    if (countdown < 0 && bytes <= largest)
        return false;
    Dl_info info;
    if (!dladdr(caller, &info) || !strstr(info.dli_fname, "/libstarata") ||
        (bytes <= largest && countdown-- != 0))
        return false;
    failed = true;
    errno = ENOMEM;
    return true;
}

#define PASS_ON(name, bytes, failure, ...)                                                         \
    static __typeof__(name) *next;                                                                 \
    if (!next)                                                                                     \
        *(void **)&next = dlsym(RTLD_NEXT, #name);                                                 \
    return fails(__builtin_return_address(0), bytes) ? (failure) : next(__VA_ARGS__)

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
IN_FRONT void *malloc(size_t size)
{
    PASS_ON(malloc, size, NULL, size);
}

IN_FRONT void *calloc(size_t count, size_t size)
{
    PASS_ON(calloc, count * size, NULL, count, size);
}

IN_FRONT void *realloc(void *old, size_t size)
{
    PASS_ON(realloc, size, NULL, old, size);
}

IN_FRONT char *strdup(const char *text)
{
    PASS_ON(strdup, 0, NULL, text);
}

IN_FRONT void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    PASS_ON(mmap, size, MAP_FAILED, address, size, protection, flags, file, offset);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

/* LeakSanitizer ignores what the dynamic linker keeps, but cannot tell it from behind us. */
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the sanitizer's name
IN_FRONT const char *__lsan_default_suppressions(void)
{
    return "leak:_dl_map_object_deps\nleak:ld-linux\n";
}
