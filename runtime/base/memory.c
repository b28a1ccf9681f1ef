/* Reads the limits on memory. One that cannot be read counts as none. */
#include "runtime/base/memory.h"

#include "codelets/kernels/sizes.h"
#include "runtime/base/topology.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NO_LIMIT INT64_MAX

/* A whole number from 0, or else `otherwise`. */
static int64_t number_in(const char *text, int64_t otherwise)
{
    if (!text)
        return otherwise;
    char *end = NULL;
    errno = 0;
    const int64_t number = strtoll(text, &end, 10);
    return errno || end == text || number < 0 || (*end && *end != '\n') ? otherwise : number;
}

/* ---- Cgroups ---- */

/* A host may mount both versions at once. Only one of them then has the files. */
static const struct hierarchy {
    const char *file_system;
    const char *controller; /* NULL for version 2, whose one hierarchy lists none */
    const char *limits[2];
} hierarchies[] = {
    /* Above memory.high a process is not killed, but it is throttled until it all but stops. */
    {"cgroup2", NULL, {"memory.max", "memory.high"}},
    {"cgroup", "memory", {"memory.limit_in_bytes", NULL}},
};

static bool lists(char *words, const char *wanted)
{
    for (const char *word; (word = strsep(&words, ","));)
        if (strcmp(word, wanted) == 0)
            return true;
    return false;
}

/* A line of /proc/self/cgroup is ID:CONTROLLERS:PATH. */
static bool find_own_cgroup(const struct hierarchy *hierarchy, char path[PATH_MAX])
{
    FILE *file = fopen("/proc/self/cgroup", "re");
    char *line = NULL;
    bool found = false;
    for (size_t size = 0; file && !found && getline(&line, &size, file) > 0;) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        found = rest &&
                (hierarchy->controller ? lists(controllers, hierarchy->controller) : !*controllers);
        if (found)
            snprintf(path, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    free(line);
    if (file)
        fclose(file);
    return found;
}

/* mountinfo writes a space, a tab, a newline and a backslash as a backslash and 3 octal digits. */
static char *unescape(char *path)
{
    char *to = path;
    for (const char *from = path; *from;) {
        const bool escaped = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        *to++ =
            (char)(escaped ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
        from += escaped ? 4 : 1;
    }
    *to = '\0';
    return path;
}

struct mount {
    const char *root; /* the cgroup that appears at the mount point */
    const char *point;
};

/* A line of mountinfo is ID PARENT DEVICE ROOT POINT OPTIONS [TAGS...] - TYPE SOURCE OPTIONS. */
static bool read_mount(char *line, const struct hierarchy *hierarchy, struct mount *mount)
{
    char *rest = strstr(line, " - "), *field[5];
    if (!rest)
        return false;
    rest += strlen(" - ");
    const char *type = strsep(&rest, " ");
    strsep(&rest, " ");
    if (!rest || strcmp(type, hierarchy->file_system) != 0 ||
        (hierarchy->controller && !lists(strsep(&rest, "\n"), hierarchy->controller)))
        return false;
    for (int i = 0; i < 5; i++)
        if (!(field[i] = strsep(&line, " ")))
            return false;
    *mount = (struct mount){unescape(field[3]), unescape(field[4])};
    return true;
}

/* Version 2 writes "max" for no limit, and version 1 a number beyond any memory. */
static int64_t limit_in_file(const char *folder, const char *name)
{
    char path[PATH_MAX], text[32];
    const bool named = name && snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX;
    FILE *file = named ? fopen(path, "re") : NULL;
    if (!file)
        return NO_LIMIT;
    const int64_t limit = number_in(fgets(text, sizeof text, file), NO_LIMIT);
    fclose(file);
    return limit > 0 ? limit : NO_LIMIT;
}

/* Goes from the cgroup up to the mount point, if the mount shows that cgroup. */
static int64_t limit_in_mount(const struct hierarchy *hierarchy, struct mount mount,
                              const char *cgroup)
{
    const size_t shared = strcmp(mount.root, "/") == 0 ? 0 : strlen(mount.root);
    if (strncmp(cgroup, mount.root, shared) != 0)
        return NO_LIMIT;
    /* The path of a process outside its cgroup namespace's root starts with "/..". */
    const char *below = cgroup + shared;
    const bool outside = strcmp(below, "/..") == 0 || strncmp(below, "/../", 4) == 0;
    char folder[PATH_MAX];
    if (outside || (*below && *below != '/') ||
        snprintf(folder, sizeof folder, "%s%s", mount.point, below) >= PATH_MAX)
        return NO_LIMIT;

    int64_t limit = NO_LIMIT;
    char *inside = folder + strlen(mount.point);
    for (char *end = inside + strlen(inside); end; end = strrchr(inside, '/')) {
        *end = '\0';
        limit = min64(limit, min64(limit_in_file(folder, hierarchy->limits[0]),
                                   limit_in_file(folder, hierarchy->limits[1])));
    }
    return limit;
}

static int64_t cgroup_limit(const struct hierarchy *hierarchy)
{
    char cgroup[PATH_MAX];
    FILE *file = find_own_cgroup(hierarchy, cgroup) ? fopen("/proc/self/mountinfo", "re") : NULL;
    if (!file)
        return NO_LIMIT;
    int64_t limit = NO_LIMIT;
    char *line = NULL;
    struct mount mount;
    for (size_t size = 0; getline(&line, &size, file) > 0;)
        if (read_mount(line, hierarchy, &mount))
            limit = min64(limit, limit_in_mount(hierarchy, mount, cgroup));
    free(line);
    fclose(file);
    return limit;
}

static int64_t system_limit;

static void read_system_limit(void)
{
    const int64_t pages = sysconf(_SC_PHYS_PAGES);
    system_limit = pages > 0 ? pages * sysconf(_SC_PAGESIZE) : NO_LIMIT;
    for (size_t i = 0; i < sizeof hierarchies / sizeof *hierarchies; i++)
        system_limit = min64(system_limit, cgroup_limit(&hierarchies[i]));
}

int64_t memory_system_limit(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_system_limit);
    return system_limit;
}

/* ---- StarPU ---- */

/*
 * StarPU has one memory node, or with STARPU_USE_NUMA one for each domain. A node's limit is the
 * first that is set of its domain's own, that for every node, and an equal part of the total.
 */
static double starpu_mebibytes(void)
{
    const bool numa = number_in(getenv("STARPU_USE_NUMA"), 0) > 0;
    const int nodes = numa ? topology_numa_nodes() : 1;
    const int64_t total = number_in(getenv("STARPU_LIMIT_CPU_MEM"), NO_LIMIT);
    const int64_t each = number_in(getenv("STARPU_LIMIT_CPU_NUMA_MEM"), total / nodes);
    double sum = 0;
    for (int node = 0; node < nodes; node++) {
        const struct numa_node domain = numa ? topology_numa_node(node) : (struct numa_node){0};
        char name[48];
        snprintf(name, sizeof name, "STARPU_LIMIT_CPU_NUMA_%u_MEM", domain.os_index);
        const int64_t limit = number_in(numa ? getenv(name) : NULL, each);
        /* To StarPU, a node of size 0 has no limit. */
        sum +=
            (double)min64(limit ? limit : NO_LIMIT, domain.bytes ? domain.bytes >> 20 : NO_LIMIT);
    }
    return sum;
}

static int64_t least_limit;

static void read_least_limit(void)
{
    const double bytes = starpu_mebibytes() * (1 << 20);
    least_limit = bytes < (double)memory_system_limit() ? (int64_t)bytes : memory_system_limit();
}

int64_t memory_limit(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_least_limit);
    return least_limit;
}
