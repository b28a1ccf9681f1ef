/* Gathers by a maximum over lists in which each rank fills in its own entries. */
#include "runtime/distributed/cluster.h"

#include <stdlib.h>

enum { LISTS = 3 };

enum status rank_table_make(struct rank_table *table, const struct comm *comm)
{
    table->addresses = calloc(LISTS * (size_t)comm->size, sizeof *table->addresses);
    table->speeds = calloc((size_t)comm->size, sizeof *table->speeds);
    return table->addresses && table->speeds ? OK
                                             : FAIL(NO_MEMORY, "no memory for the list of ranks");
}

void rank_table_free(struct rank_table *table)
{
    free(table->addresses);
    free(table->speeds);
}

struct cluster rank_table_gather(struct rank_table *table, const struct comm *comm,
                                 const struct job *job, int workers)
{
    const int64_t weight = job->settings.of[SETTING_WEIGHT];
    int64_t *weights = table->addresses + comm->size;
    int64_t *counts = weights + comm->size;
    table->addresses[comm->rank] = comm->address;
    weights[comm->rank] = weight ? weight : (int64_t)workers * kernel_speed(job->kernel);
    counts[comm->rank] = workers;
    comm->via->maximum(comm, table->addresses, LISTS * comm->size);

    struct cluster cluster = {comm->size, 0, table->speeds};
    for (int rank = 0; rank < comm->size; rank++) {
        table->speeds[rank] = (double)weights[rank];
        cluster.workers += counts[rank];
    }
    return cluster;
}
