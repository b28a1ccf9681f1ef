/* The workers of a StarPU that the library starts: their number, their cores and their idleness. */
#include "tests/lib/capture.h"
#include "tests/lib/settings.h"
#include "tests/lib/square.h"
#include "tests/support/midway.h"
#include "tests/support/suite.h"

#include <dlfcn.h>
#include <sched.h>
#include <starpu.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static cpu_set_t masks[STARPU_NMAXWORKERS];

static void read_mask(void *unused)
{
    (void)unused;
    sched_getaffinity(0, sizeof *masks, &masks[starpu_worker_get_id()]);
}

static void call_and_read_masks(int workers)
{
    force_tasks(workers, NULL);
    ck_assert_int_eq(multiply_square(EDGE), STARATA_OK);
    starpu_execute_on_each_worker(read_mask, NULL, STARPU_CPU);
}

/* Keeps this thread to its last hardware threads. */
static cpu_set_t keep_last(int count)
{
    cpu_set_t cpus;
    sched_getaffinity(0, sizeof cpus, &cpus);
    for (int cpu = 0; CPU_COUNT(&cpus) > count; cpu++)
        CPU_CLR(cpu, &cpus);
    ck_assert_int_eq(sched_setaffinity(0, sizeof cpus, &cpus), 0);
    return cpus;
}

START_TEST(workers_are_bound_only_if_they_fill_the_cores)
{
    const cpu_set_t cpus = keep_last(STARPU_MAXCPUS);
    starata_info *info = NULL;
    ck_assert_int_eq(starata_info_create(NULL, &info), STARATA_OK);
    const int cores = info->cores;
    starata_info_destroy(info);
    if (can_check(cores > 1, "there is one core")) {
        call_and_read_masks(cores - 1);
        for (int worker = 0; worker < cores - 1; worker++)
            ck_assert(CPU_EQUAL(&masks[worker], &cpus));
    }

    call_and_read_masks(CPU_COUNT(&cpus));
    cpu_set_t all = masks[0];
    for (int worker = 0; worker < CPU_COUNT(&cpus); worker++) {
        ck_assert_int_eq(CPU_COUNT(&masks[worker]), 1);
        CPU_OR(&all, &all, &masks[worker]);
    }
    ck_assert(CPU_EQUAL(&all, &cpus));
}
END_TEST

START_TEST(workers_follow_a_mask_or_variable_that_changes_between_calls)
{
    const cpu_set_t both = keep_last(2);
    if (!can_check(CPU_COUNT(&both) == 2, "there is one core"))
        return;
    call_and_read_masks(2);
    ck_assert_int_eq(CPU_COUNT(&masks[0]), 1);
    setenv("STARPU_WORKERS_NOBIND", "1", 1);
    call_and_read_masks(2);
    ck_assert(CPU_EQUAL(&masks[0], &both));

    const cpu_set_t last = keep_last(1);
    call_and_read_masks(1);
    ck_assert(CPU_EQUAL(&masks[0], &last));
    cpu_set_t other;
    CPU_XOR(&other, &both, &last);
    ck_assert_int_eq(sched_setaffinity(0, sizeof other, &other), 0);
    call_and_read_masks(1);
    ck_assert(CPU_EQUAL(&masks[0], &other));
}
END_TEST

static const char *const binding_variables[] = {"STARPU_WORKERS_GETBIND", "STARPU_WORKERS_NOBIND",
                                                "STARPU_MAIN_THREAD_BIND", "STARPU_RESERVE_NCPU"};

START_TEST(starpus_variables_for_binding_keep_to_the_callers_core)
{
    const cpu_set_t cpus = keep_last(1);
    setenv(binding_variables[_i], "1", 1);
    call_and_read_masks(0);
    ck_assert_int_eq(starpu_worker_get_count(), 1);
    ck_assert(CPU_EQUAL(&masks[0], &cpus));
}
END_TEST

START_TEST(there_is_no_device_worker)
{
    setenv("STARPU_NOPENCL", "1", 1);
    setenv("STARPU_OPENCL_ON_CPUS", "1", 1);
    setenv("STARPU_NCUDA", "1", 1);
    setenv("STARPU_NHIP", "1", 1);
    call_and_read_masks(2);
    ck_assert_int_eq(starpu_worker_get_count(), 2);
    ck_assert_int_eq(starpu_cpu_worker_get_count(), 2);
}
END_TEST

START_TEST(too_many_workers_are_reported_once)
{
    char said[256], wanted[256];
    force_tasks(STARPU_MAXCPUS + 1, NULL);
    const struct capture errors = capture_begin(stderr);
    const int first = multiply_square(EDGE);
    starata_shutdown();
    const int second = multiply_square(EDGE);
    capture_end(errors, said, sizeof said);
    ck_assert(first == STARATA_OK && second == STARATA_OK);
    snprintf(wanted, sizeof wanted,
             "starata: %d workers were asked for, but this build of StarPU allows %d\n",
             STARPU_MAXCPUS + 1, STARPU_MAXCPUS);
    ck_assert_str_eq(said, wanted);
}
END_TEST

static atomic_bool is_counting;
static atomic_int locks, looks;

/* StarPU takes a global lock in this. */
__attribute__((visibility("default"))) int starpu_task_nsubmitted(void)
{
    __typeof__(starpu_task_nsubmitted) *next = NULL;
    *(void **)&next = dlsym(RTLD_NEXT, "starpu_task_nsubmitted");
    looks += is_counting;
    return next();
}

__attribute__((visibility("default"), no_sanitize("address", "undefined"))) int
pthread_mutex_lock(pthread_mutex_t *mutex)
{
    static __typeof__(pthread_mutex_lock) *next;
    if (!next)
        *(void **)&next = dlsym(RTLD_NEXT, "pthread_mutex_lock");
    Dl_info info;
    if (is_counting && dladdr(__builtin_return_address(0), &info))
        locks += strstr(info.dli_fname, "/libstarata") != NULL;
    return next(mutex);
}

static void count_for_a_while(void)
{
    looks = locks = 0;
    is_counting = true;
    usleep(100 * 1000);
    is_counting = false;
}

START_TEST(idle_workers_take_no_lock_of_ours_and_none_to_find_our_tasks)
{
    struct stopped_call call;
    stop_a_call(&call, 3);
    /* Until all is submitted, and all that can run has run, the workers are not idle. */
    for (int i = 0; i == 0 || (looks + locks > 0 && i < 50); i++)
        count_for_a_while();
    ck_assert_int_eq(looks, 0);
    ck_assert_int_eq(locks, 0);
    finish_call(&call);
    count_for_a_while();
    ck_assert_int_gt(looks, 0);
    ck_assert_int_eq(locks, 0);
}
END_TEST

static atomic_bool has_neighbour;
static atomic_int yields;

/* As beside a process that spins. */
__attribute__((visibility("default"))) int sched_yield(void)
{
    Dl_info info;
    if (has_neighbour && dladdr(__builtin_return_address(0), &info) &&
        strstr(info.dli_fname, "/libstarata")) {
        yields++;
        return usleep(3000);
    }
    return (int)syscall(SYS_sched_yield);
}

START_TEST(a_worker_does_not_keep_yielding_to_a_busy_neighbour)
{
    enum { CALLS = 200 };
    force_tasks(1, NULL);
    ck_assert_int_eq(starata_set_tile(NULL, EDGE / 2), STARATA_OK);
    expect_result();
    has_neighbour = true;
    for (int call = 0; call < CALLS; call++) {
        expect_result();
        usleep(100);
    }
    ck_assert_int_lt(yields, CALLS / 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, workers_are_bound_only_if_they_fill_the_cores);
    tcase_add_test(tests, workers_follow_a_mask_or_variable_that_changes_between_calls);
    tcase_add_loop_test(tests, starpus_variables_for_binding_keep_to_the_callers_core, 0, 4);
    tcase_add_test(tests, a_worker_does_not_keep_yielding_to_a_busy_neighbour);
    tcase_add_test(tests, there_is_no_device_worker);
    tcase_add_test(tests, too_many_workers_are_reported_once);
    tcase_add_test(tests, idle_workers_take_no_lock_of_ours_and_none_to_find_our_tasks);
}
