/*
 * Tiles go by explicit sends and receives, so no handle gets a rank or a tag, and nothing is
 * cached.
 *
 * A communicator that StarPU-MPI has seen must outlive it. So our own StarPU-MPI sees only
 * MPI_COMM_WORLD, and its ranks are the addresses. It starts once, and stops in MPI_Finalize.
 */
#include "runtime/mpi/transport.h"

#include "runtime/base/environment.h"

#include <starpu_mpi.h>

/* MPI promises tags up to 32767, and StarPU-MPI takes a few in a row for its own messages. */
enum { OUR_MPI_TAG = 32760, CHUNK_WORDS = 512 };

/* The first tag is for agreements, and the rest for tiles. */
static int64_t first_tag;
static bool attached, opened, open_on_all;

void transport_attach(int64_t tag)
{
    first_tag = tag;
    attached = true;
}

bool transport_is_attached(void)
{
    return attached && starpu_is_initialized();
}

bool transport_is_open(void)
{
    return opened;
}

static void post(const struct comm *comm, const struct transfer *p)
{
    MPI_Comm on = comm->attached ? MPI_Comm_f2c(comm->handle) : MPI_COMM_WORLD;
    const starpu_mpi_tag_t tag = first_tag + 1 + p->tag;
    if (p->sends)
        starpu_mpi_isend_detached_prio(p->handle, p->address, tag, p->priority, on, p->done,
                                       p->state);
    else
        starpu_mpi_irecv_detached(p->handle, p->address, tag, on, p->done, p->state);
}

static void signal_arrival(void *arrived)
{
    starpu_sem_post(arrived);
}

static void pass_words(const struct comm *comm, bool sends, int rank, int64_t *words, int count)
{
    starpu_sem_t arrived;
    starpu_data_handle_t handle = NULL;
    starpu_sem_init(&arrived, 0, 0);
    starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)words, (uint32_t)count,
                                sizeof *words);
    starpu_data_set_name(handle, "agreement");
    /* Outside the order of tasks, it cannot be held up by the program's limit on their number. */
    starpu_data_set_sequential_consistency_flag(handle, 0);
    post(comm, &(struct transfer){handle, sends, rank, -1, 0, signal_arrival, &arrived});
    starpu_sem_wait(&arrived);
    starpu_data_unregister(handle);
    starpu_sem_destroy(&arrived);
}

/* Up a binary tree of the ranks, and down again. */
static void chunk_maximum(const struct comm *comm, int64_t *values, int count)
{
    const int first_child = 2 * comm->rank + 1;
    int64_t theirs[CHUNK_WORDS] = {0};
    for (int child = first_child; child < first_child + 2 && child < comm->size; child++) {
        pass_words(comm, false, child, theirs, count);
        for (int i = 0; i < count; i++)
            values[i] = theirs[i] > values[i] ? theirs[i] : values[i];
    }
    if (comm->rank > 0) {
        pass_words(comm, true, (comm->rank - 1) / 2, values, count);
        pass_words(comm, false, (comm->rank - 1) / 2, values, count);
    }
    for (int child = first_child; child < first_child + 2 && child < comm->size; child++)
        pass_words(comm, true, child, values, count);
}

/* While the program's messages travel, only StarPU-MPI's thread may call MPI. Ours are all done. */
static void maximum(const struct comm *comm, int64_t *values, int count)
{
    if (!comm->attached)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MAX,
                      MPI_Comm_f2c(comm->handle));
    for (int done = 0; comm->attached && done < count; done += CHUNK_WORDS)
        chunk_maximum(comm, values + done, count - done < CHUNK_WORDS ? count - done : CHUNK_WORDS);
}

/* Stopping needs every rank of the world, and its StarPU. Otherwise the thread just stays asleep.
 */
static int stop_in_finalize(MPI_Comm self, int key, void *value, void *state)
{
    (void)self, (void)key, (void)value, (void)state;
    int running = starpu_is_initialized();
    MPI_Allreduce(MPI_IN_PLACE, &running, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (running)
        starpu_mpi_shutdown();
    return MPI_SUCCESS;
}

static void start(void)
{
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
    /* StarPU would bind the thread to the host's first core, on every rank. */
    const char *nobind = set_default("STARPU_MPI_NOBIND", "1");
    starpu_mpi_set_communication_tag(OUR_MPI_TAG);
    starpu_mpi_init_comm(NULL, NULL, 0, MPI_COMM_WORLD);
    unset_default(nobind);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    MPI_Errhandler_free(&handler);
}

static void open_for(const struct comm *comm)
{
    if (comm->attached)
        return;
    if (!opened)
        start();
    opened = true;

    int world = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &world);
    if (open_on_all || comm->size < world)
        return;
    int key = MPI_KEYVAL_INVALID;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, stop_in_finalize, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
    open_on_all = true;
}

/* Registering with no tag and no rank changes neither, and spares us StarPU's abort if it has none.
 */
static int data_rank_of(starpu_data_handle_t handle)
{
    starpu_mpi_data_register_comm(handle, -1, -1, MPI_COMM_WORLD);
    return starpu_mpi_data_get_rank(handle);
}

/* Just what starpu_mpi_task_insert() does for a handle that a task writes. */
static void overwritten(starpu_data_handle_t handle)
{
    if (data_rank_of(handle) < 0)
        return;
    starpu_mpi_cached_send_clear(handle);
    starpu_mpi_cached_receive_clear(handle);
}

const struct transport mpi_transport = {maximum, open_for, post, data_rank_of, overwritten};
