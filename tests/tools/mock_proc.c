/* Preloaded, it makes fopen() find /proc/NAME in the folder STARATA_TEST_PROC, if that has it. */
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
__attribute__((visibility("default"))) FILE *fopen(const char *path, const char *mode)
{
    static const char proc[] = "/proc/";
    const char *folder = getenv("STARATA_TEST_PROC");
    char mock[PATH_MAX];
    if (folder && strncmp(path, proc, strlen(proc)) == 0) {
        snprintf(mock, sizeof mock, "%s/%s", folder, path + strlen(proc));
        path = access(mock, F_OK) == 0 ? mock : path;
    }
    __typeof__(fopen) *next = NULL;
    *(void **)&next = dlsym(RTLD_NEXT, "fopen");
    return next(path, mode);
}
