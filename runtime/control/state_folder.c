/* Tries StarPU's usual folder, and keeps a temporary one where that cannot be written. */
#include "runtime/control/state_folder.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WALK_DESCRIPTORS = 8 };

static char temporary[FOLDER_BYTES]; /* "" if there is none */

static bool join(char path[FOLDER_BYTES], const char *folder, const char *name)
{
    return folder && snprintf(path, FOLDER_BYTES, "%s/%s", folder, name) < FOLDER_BYTES;
}

/* Where StarPU would keep its calibration, with a final slash. */
static bool usual_folder(char path[FOLDER_BYTES])
{
    if (getenv(FOLDER_VARIABLE))
        return join(path, getenv(FOLDER_VARIABLE), "");
    const char *home = getenv("XDG_CACHE_HOME");
    home = home ? home : getenv("STARPU_HOME");
    return join(path, home ? home : getenv("HOME"), ".starpu/sampling/");
}

/* Only a trial tells: access() is wrong for root, and on a full disk. */
bool state_folder_usual(char path[FOLDER_BYTES])
{
    if (!usual_folder(path))
        return false;
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    char trial[FOLDER_BYTES];
    return join(trial, path, "XXXXXX") && mkdtemp(trial) && rmdir(trial) == 0;
}

const char *state_folder_temporary(void)
{
    const char *const parents[] = {getenv("TMPDIR"), "/tmp"};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++)
        if (join(temporary, parents[i], "starata-XXXXXX") && mkdtemp(temporary))
            return temporary;
    temporary[0] = '\0';
    return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void state_folder_remove_temporary(void)
{
    if (temporary[0])
        nftw(temporary, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS);
    temporary[0] = '\0';
}
