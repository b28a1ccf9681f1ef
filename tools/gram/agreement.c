/* Each rank compares its file and its flags with those of rank 0. */
#include "tools/gram/agreement.h"

#include "tools/command.h"

#include <mpi.h>
#include <zlib.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* Without the device, whose number differs between the hosts that mount one file system. */
struct identity {
    int64_t is_file, size, inode, changed_seconds, changed_nanoseconds;
};

static struct identity identify(const char *path)
{
    struct stat s;
    if (strcmp(path, "-") == 0 || stat(path, &s) != 0 || !S_ISREG(s.st_mode))
        return (struct identity){0};
    return (struct identity){true, s.st_size, (int64_t)s.st_ino, s.st_ctim.tv_sec,
                             s.st_ctim.tv_nsec};
}

static bool find_checksum(const char *path, uint64_t *checksum)
{
    unsigned char bytes[1 << 16];
    FILE *file = fopen(path, "rb");
    while (file && !feof(file) && !ferror(file))
        *checksum = crc32_z(*checksum, bytes, fread(bytes, 1, sizeof bytes, file));
    const bool ok = file && !ferror(file);
    if (!ok)
        complain("cannot read %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return ok;
}

static uint64_t on_first_rank(uint64_t value)
{
    MPI_Bcast(&value, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    return value;
}

bool has_same_file(const char *path)
{
    const struct identity own = identify(path);
    struct identity first = own;
    MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, MPI_COMM_WORLD);
    const bool both = own.is_file && first.is_file;

    /* One file on a shared disk needs no reading. Copies do, and all of it. */
    const bool is_copy = both && own.size == first.size && memcmp(&own, &first, sizeof own) != 0;
    int rank = 0, has_copies = is_copy;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Allreduce(MPI_IN_PLACE, &has_copies, 1, MPI_INT, MPI_LOR, MPI_COMM_WORLD);
    uint64_t checksum = 0;
    const bool ok = !(is_copy || (rank == 0 && has_copies)) || find_checksum(path, &checksum);
    const bool matches = on_first_rank(checksum) == checksum;

    if (!ok || !both || (own.size == first.size && (!is_copy || matches)))
        return ok;
    complain("%s: this is not the file that rank 0 has; give all ranks the same one", path);
    return false;
}

static uint64_t add_text(uint64_t checksum, const char *text)
{
    return crc32_z(checksum, (const Bytef *)(text ? text : ""), text ? strlen(text) + 1 : 1);
}

bool has_same_flags(const struct invocation *invocation)
{
    const struct choices *c = &invocation->choices;
    const int flags[] = {invocation->statistic,
                         invocation->precision,
                         invocation->aat,
                         invocation->no_conjugate,
                         invocation->check,
                         c->missing,
                         invocation->weights_file != NULL,
                         (int)invocation->modulus};
    const uint64_t checksum = add_text(
        add_text(add_text(crc32_z(0, (const Bytef *)flags, sizeof flags), c->columns), c->drop),
        c->weights);
    if (on_first_rank(checksum) == checksum)
        return true;
    complain("the flags that choose the result differ from those of rank 0");
    return false;
}
