/* The ranks of a communicator, as the rest of the runtime sees them: with no type of MPI's. */
#ifndef STARATA_BASE_COMM_H
#define STARATA_BASE_COMM_H

#include "runtime/base/topology.h"

#include <starpu.h>
#include <stdbool.h>

struct comm {
    const struct transport *via;
    int handle; /* MPI's Fortran number for it */
    int rank, size;
    int address;   /* what the others send to */
    bool attached; /* StarPU-MPI is the program's */
    struct core_share share;
};

/* A tile on its way to or from another rank. Tags count from 0. */
struct transfer {
    starpu_data_handle_t handle;
    bool sends;
    int address;
    int64_t tag;
    int priority;
    void (*done)(void *state);
    void *state;
};

struct transport {
    /* Collective: each value becomes its largest on any rank. It waits for no task. */
    void (*maximum)(const struct comm *comm, int64_t *values, int count);
    /* Collective, with StarPU running, before any transfer. */
    void (*open)(const struct comm *comm);
    /* The message takes its place among the handle's tasks. */
    void (*post)(const struct comm *comm, const struct transfer *transfer);
    /* For a handle of the program's: its rank, or −1; and the notice that its copies are stale. */
    int (*data_rank_of)(starpu_data_handle_t handle);
    void (*overwritten)(starpu_data_handle_t handle);
};

#endif
