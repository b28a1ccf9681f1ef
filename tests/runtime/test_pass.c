/* The calling thread and the workers share a pass. */
#include "runtime/control/instance.h"
#include "runtime/driver/pass.h"
#include "runtime/machine/topology.h"
#include "tests/support/suite.h"

#include <pthread.h>
#include <stdatomic.h>

enum { SHARES = 40, LONG_PASS = 1 << 30, SHORT_PASS = 1 << 20 };

static struct settings with_workers(int workers)
{
    struct settings settings;
    ck_assert_int_eq(context_read(NULL, &settings), OK);
    settings.of[SETTING_WORKERS] = workers;
    return settings;
}

static pthread_barrier_t both;
static atomic_int on_workers;

static void meet(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)state, (void)index;
    on_workers += scratch && starpu_worker_get_id() >= 0;
    pthread_barrier_wait(&both);
}

/* Neither share can end before the other has begun. */
START_TEST(the_caller_takes_one_share_and_a_worker_the_other)
{
    const struct settings settings = with_workers(2);
    pthread_barrier_init(&both, NULL, 2);
    for (int pass = 1; pass <= 20; pass++) {
        pass_run(&(struct pass){"meet", meet, NULL, 2, LONG_PASS, NULL}, &settings);
        ck_assert_int_eq(on_workers, pass);
    }
    pthread_barrier_destroy(&both);
    instance_stop();
}
END_TEST

static void count(const void *state, int64_t index, const struct scratch *scratch)
{
    (void)scratch;
    (*(atomic_int *const *)state)[index]++;
}

static void *count_passes(void *settings)
{
    atomic_int times[SHARES] = {0}, *state = times;
    for (int pass = 1; pass <= 400; pass++) {
        const double bytes = pass % 50 ? SHORT_PASS : LONG_PASS;
        pass_run(&(struct pass){"count", count, &state, SHARES, bytes, NULL}, settings);
        bool is_right = true;
        for (int i = 0; i < SHARES; i++)
            is_right &= times[i] == pass;
        if (!is_right)
            return settings;
    }
    return NULL;
}

START_TEST(each_share_runs_once_while_threads_call_at_once)
{
    enum { THREADS = 3 };
    struct settings settings = with_workers(_i);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, count_passes, &settings), 0);
    for (int i = 0; i < THREADS; i++) {
        void *wrong = NULL;
        ck_assert_int_eq(pthread_join(threads[i], &wrong), 0);
        ck_assert_ptr_null(wrong);
    }
    ck_assert_int_eq(starpu_is_initialized(), _i > 1);
    instance_stop();
}
END_TEST

START_TEST(a_pass_for_one_worker_leaves_the_others_running)
{
    struct settings two = with_workers(2), one = with_workers(1);
    ck_assert_ptr_null(count_passes(&two));
    ck_assert_ptr_null(count_passes(&one));
    ck_assert_uint_eq(starpu_cpu_worker_get_count(), 2);
    instance_stop();
}
END_TEST

void add_tests(TCase *tests)
{
    if (can_check(topology_cores(ALL_CORES) > 1, "there is only one core"))
        tcase_add_test(tests, the_caller_takes_one_share_and_a_worker_the_other);
    tcase_add_test(tests, a_pass_for_one_worker_leaves_the_others_running);
    tcase_add_loop_test(tests, each_share_runs_once_while_threads_call_at_once, 1, 5);
}
