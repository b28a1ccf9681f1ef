/* Searches the loaded libraries one by one, in the order in which they were loaded. */
#include "lib/dropin/loaded.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static const char here; /* an address inside the drop-in */

static const char *path_at(const void *address)
{
    Dl_info info;
    return address && dladdr(address, &info) ? info.dli_fname : NULL;
}

const char *loaded_own_path(void)
{
    return path_at(&here);
}

static bool holds_us(const struct dl_phdr_info *object)
{
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD &&
            (ElfW(Addr))(&here) - object->dlpi_addr - segment->p_vaddr < segment->p_memsz)
            return true;
    }
    return false;
}

struct search {
    bool past_us;
    int to_skip;
    char path[PATH_MAX];
};

static int visit(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size;
    struct search *search = data;
    if (search->past_us && search->to_skip-- == 0) {
        snprintf(search->path, sizeof search->path, "%s", object->dlpi_name);
        return 1;
    }
    search->past_us |= holds_us(object);
    return 0;
}

void *loaded_after_us(const char *name)
{
    /* One walk for each library, since a dlopen() inside a walk could deadlock with another. */
    for (int index = 0;; index++) {
        struct search search = {.to_skip = index};
        if (!dl_iterate_phdr(visit, &search))
            return NULL;
        void *library = dlopen(search.path, RTLD_LAZY | RTLD_NOLOAD);
        if (!library)
            continue;
        void *symbol = dlsym(library, name);
        const char *home = path_at(symbol);
        if (home && strcmp(home, search.path) == 0)
            return symbol;
        dlclose(library);
    }
}

void *loaded_beside(const void *address, const char *name)
{
    const char *path = path_at(address);
    void *library = path ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!library)
        return NULL;
    void *symbol = dlsym(library, name);
    dlclose(library);
    return symbol;
}
