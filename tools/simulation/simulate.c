/*
 * For runs under SimGrid: gives tasks their times, and messages their sizes with no contents. The
 * linker puts it in front of StarPU and of our code, which stay as they are.
 *
 * SIMULATED_PRICES has the seconds for each of a task's counts. SIMULATED_SLOWNESS has a factor on
 * them for each rank, and repeats. SIMULATED_OVERLAP is 1 if a product's bytes move while it
 * multiplies, or else 0. With SIMULATED_WORD_COST, plans are made for that word cost and the avx512
 * kernel, and otherwise for this host.
 */
#include "tools/simulation/cost.h"

#include "codelets/task.h"
#include "runtime/control/idle.h"
#include "runtime/driver/plan_input.h"
#include "runtime/machine/memory.h"

#include <starpu_mpi.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>

/* Weak, so that this also links where there is no SimGrid. */
#ifndef STARPU_SIMGRID
typedef const struct actor *const_sg_actor_t;
void sg_actor_ref(const_sg_actor_t actor);
__attribute__((weak)) const char *sg_actor_get_name(const_sg_actor_t actor);
__attribute__((weak)) void *SMPI_SHARED_MALLOC(size_t bytes);
#endif

/* StarPU's envelopes and our agreements are shorter, and must arrive. */
enum { LEAST_DROPPED_BYTES = 8192, MOST_DROPPED_BYTES = 1 << 26, MOST_NUMBERS = 64 };

/* What StarPU takes around a task. */
static const double overhead_seconds = 10e-6;

static double listed(const char *variable, int index)
{
    double numbers[MOST_NUMBERS];
    int count = 0;
    const char *text = getenv(variable);
    for (char *end = NULL; text && count < MOST_NUMBERS; text = end, count++) {
        numbers[count] = strtod(text, &end);
        if (end == text)
            break;
    }
    STARPU_ASSERT_MSG(count > 0, "%s must be a list of numbers", variable);
    return numbers[index % count];
}

static double price(enum count count)
{
    return listed("SIMULATED_PRICES", count) *
           listed("SIMULATED_SLOWNESS", starpu_mpi_world_rank());
}

static void never_multiply(const struct panel_job *job)
{
    (void)job;
    abort();
}

/* What the plan and the tasks' sizes need of that kernel, which this build may not have. */
static const struct micro_kernel avx512_micro = {
    .vector = 64, .lanes = 8, .multiply = never_multiply};
static const struct kernel avx512 = {
    KERNEL_AVX512, .name = "avx512", {&avx512_micro, &avx512_micro}, .plain = &avx512};

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these names
__typeof__(starpu_task_expected_length) __wrap_starpu_task_expected_length;
__typeof__(task_insert) __real_task_insert, __wrap_task_insert;
__typeof__(kernel_fastest) __real_kernel_fastest, __wrap_kernel_fastest;
__typeof__(cpu_family) __real_cpu_family, __wrap_cpu_family;
__typeof__(plan_input_for) __real_plan_input_for, __wrap_plan_input_for;
__typeof__(memory_limit) __wrap_memory_limit;
__typeof__(mmap) __real_mmap, __wrap_mmap;
__typeof__(MPI_Isend) __real_MPI_Isend, __wrap_MPI_Isend;
__typeof__(MPI_Irecv) __real_MPI_Irecv, __wrap_MPI_Irecv;
__typeof__(sg_actor_ref) __real_sg_actor_ref __attribute__((weak)), __wrap_sg_actor_ref;
__typeof__(flock) __wrap_flock;
__typeof__(idle_begin) __wrap_idle_begin;

double __wrap_starpu_task_expected_length(struct starpu_task *task,
                                          struct starpu_perfmodel_arch *arch, unsigned form)
{
    (void)arch, (void)form;
    double counts[COUNTS];
    double seconds = overhead_seconds;
    cost_counts(task, counts);
    for (int count = 0; count < COUNTS; count++)
        seconds += counts[count] * price(count);
    seconds -= listed("SIMULATED_OVERLAP", 0) * fmin(counts[PRODUCT_FLOPS] * price(PRODUCT_FLOPS),
                                                     counts[PRODUCT_BYTES] * price(PRODUCT_BYTES));
    return 1e6 * seconds;
}

int __wrap_task_insert(struct task *task, const struct task_options *options)
{
    starpu_sleep((float)price(SUBMITTED_TASKS));
    return __real_task_insert(task, options);
}

const struct kernel *__wrap_kernel_fastest(void)
{
    return getenv("SIMULATED_WORD_COST") ? &avx512 : __real_kernel_fastest();
}

const struct cpu_family *__wrap_cpu_family(void)
{
    return getenv("SIMULATED_WORD_COST") ? cpu_family_of((struct cpu){.vector_bits = 512})
                                         : __real_cpu_family();
}

struct plan_input __wrap_plan_input_for(const struct problem *p, const struct settings *settings,
                                        const struct borrowed of[ROLES_WITH_D], int workers,
                                        int ranks)
{
    struct plan_input input = __real_plan_input_for(p, settings, of, workers, ranks);
    if (getenv("SIMULATED_WORD_COST"))
        input.word_cost = (int64_t)listed("SIMULATED_WORD_COST", 0);
    return input;
}

/* No workspace is touched, so this host's memory must not cost a simulated node any levels. */
int64_t __wrap_memory_limit(void)
{
    return INT64_MAX;
}

void *__wrap_mmap(void *address, size_t bytes, int protection, int flags, int file, off_t offset)
{
    return __real_mmap(address, bytes, protection, flags | MAP_NORESERVE, file, offset);
}

/* SimGrid copies nothing to or from its shared memory. */
static void drop_contents(const void **buffer, int *count, MPI_Datatype *type)
{
    static void *shared;
    int size = 0;
    MPI_Type_size(*type, &size);
    if (size * *count < LEAST_DROPPED_BYTES)
        return;
    STARPU_ASSERT_MSG(size * *count <= MOST_DROPPED_BYTES, "a message is too long");
    if (!shared)
        shared = SMPI_SHARED_MALLOC(MOST_DROPPED_BYTES);
    *buffer = shared;
    *count *= size;
    *type = MPI_BYTE;
}

int __wrap_MPI_Isend(const void *buffer, int count, MPI_Datatype type, int rank, int tag,
                     MPI_Comm comm, MPI_Request *request)
{
    drop_contents(&buffer, &count, &type);
    return __real_MPI_Isend(buffer, count, type, rank, tag, comm, request);
}

int __wrap_MPI_Irecv(void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
                     MPI_Request *request)
{
    drop_contents((const void **)&buffer, &count, &type);
    return __real_MPI_Irecv(buffer, count, type, rank, tag, comm, request);
}

/* StarPU would keep the thread that waited for a message, with its stack, and never join it. */
void __wrap_sg_actor_ref(const_sg_actor_t actor)
{
    if (!strstr(sg_actor_get_name(actor), "mpi transfer"))
        __real_sg_actor_ref(actor);
}

/* All ranks and workers are one real thread, which must neither wait for a lock nor sleep. */
int __wrap_flock(int file, int operation)
{
    (void)file, (void)operation;
    return 0;
}

void __wrap_idle_begin(void)
{
}
// NOLINTEND(bugprone-reserved-identifier)
