/* The library and the program share one StarPU, whoever starts it and whatever its scheduler. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/tiled.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const schedulers[] = {"eager", "lws", "prio", "dmda", "dmdas"};
enum { SCHEDULERS = sizeof schedulers / sizeof *schedulers };

static void check_tiles(enum source source)
{
    struct tiled_call t = strassen_tiled_call(source);
    check_tiled(&t);
    expect_strassen_if_fast(&t.call);
}

START_TEST(results_are_right_under_each_scheduler)
{
    const bool hosted = _i >= SCHEDULERS;
    setenv("STARPU_SCHED", schedulers[_i % SCHEDULERS], 1);
    if (hosted)
        host_start(2);
    use_small_tiles();
    /* The later rounds have the models that the first ones calibrated. */
    for (int round = 0; round < 3; round++) {
        check_strassen_call();
        check_tiles(ARRAY);
        check_tiles(SEPARATE);
    }
    ck_assert_str_eq(starpu_sched_ctx_get_sched_policy(0)->policy_name,
                     schedulers[_i % SCHEDULERS]);
    starata_shutdown();
    if (hosted)
        starpu_shutdown();
}
END_TEST

START_TEST(the_programs_own_starpu_is_used_and_left_running)
{
    use_small_tiles();
    for (int workers = 1; workers <= 3; workers += 2) {
        host_start(workers);
        const struct call call = check_strassen_call();
        ck_assert_int_eq(call_reported(&call, "workers"), workers);
        expect_host_runs();
        starata_shutdown();
        expect_host_runs();
        starpu_shutdown();
        ck_assert(!starpu_is_initialized());
    }
}
END_TEST

START_TEST(a_call_works_after_the_program_stops_its_starpu)
{
    use_small_tiles();
    host_start(1);
    check_strassen_call();
    starpu_shutdown();
    check_strassen_call();
}
END_TEST

static void call_library(void *buffers[], void *flag)
{
    (void)buffers;
    for (int gemm = 0; gemm < 2; gemm++)
        check_call(&(struct call){.gemm = gemm, .m = 45, .n = 60, .k = 50, .alpha = 1, .beta = 1});
    *(bool *)flag = true;
}

START_TEST(a_starpu_task_can_call)
{
    use_small_tiles();
    host_start(_i);
    ck_assert(host_run(call_library));
    starpu_shutdown();
}
END_TEST

START_TEST(a_program_can_join_our_starpu_and_leave_first)
{
    use_small_tiles();
    check_strassen_call();
    host_start(1);
    expect_host_runs();
    check_tiles(SEPARATE);
    starpu_shutdown();
    check_strassen_call();
    starata_shutdown();
    ck_assert(!starpu_is_initialized());
}
END_TEST

START_TEST(a_program_can_join_our_starpu_and_leave_last)
{
    use_small_tiles();
    check_strassen_call();
    host_start(1);
    struct blocker blocker = {0};
    blocker_start(&blocker);
    starata_shutdown();
    blocker_release(&blocker);
    expect_host_runs();
    check_tiles(SEPARATE);
    starpu_shutdown();
    ck_assert(!starpu_is_initialized());
    check_strassen_call();
}
END_TEST

START_TEST(we_do_not_wait_for_the_task_of_a_program_that_joined)
{
    use_small_tiles();
    check_strassen_call();
    host_start(1);
    struct blocker blocker = {0};
    blocker_start(&blocker);
    struct call call = {.n = 200, .k = 100, .alpha = 1};
    check_call(&call);
    blocker_release(&blocker);
    starpu_shutdown();
}
END_TEST

START_TEST(a_program_that_joined_keeps_its_starpu_when_our_settings_change)
{
    use_small_tiles();
    check_strassen_call();
    host_start(1);
    configure((struct settings){.method = STARATA_METHOD_FAST, .tile = 16, .cutoff = 8, 3});
    check_strassen_call();
    ck_assert_int_eq(starpu_cpu_worker_get_count(), 2);
    expect_host_runs();
    starpu_shutdown();
}
END_TEST

START_TEST(a_program_that_joined_keeps_the_stand_in_for_an_unwritable_home)
{
    setenv("STARPU_PERF_MODEL_DIR", "/proc/none", 1);
    setenv("STARPU_CALIBRATE", "1", 1);
    use_small_tiles();
    check_strassen_call();
    host_start(1);
    starata_shutdown();
    starpu_shutdown();
    check_strassen_call();
    starata_shutdown();
}
END_TEST

START_TEST(a_matrix_keeps_our_starpu_running)
{
    use_small_tiles();
    struct tiled_call t = strassen_tiled_call(ARRAY);
    tiled_open(&t);
    tiled_submit(&t, NULL);
    starata_shutdown();
    ck_assert(starpu_is_initialized());
    tiled_close(&t);
    starata_shutdown();
    ck_assert(!starpu_is_initialized());
}
END_TEST

static void expect_clean_exit(pid_t child)
{
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

/* It leaves matrices behind, and a call that is complete or not. */
START_TEST(a_process_exits_cleanly_with_no_shutdown)
{
    const pid_t child = fork();
    if (child == 0) {
        struct tiled_call t = strassen_tiled_call(ARRAY);
        starata_request *request = NULL;
        use_small_tiles();
        tiled_open(&t);
        tiled_submit(&t, _i ? &request : NULL);
        exit(starata_wait(request));
    }
    expect_clean_exit(child);
}
END_TEST

START_TEST(a_forked_child_is_refused_tile_products)
{
    struct tiled_call t = strassen_tiled_call(ARRAY);
    tiled_open(&t);
    const pid_t child = fork();
    if (child == 0) {
        const int status = tiled_dispatch(&t, NULL);
        starata_matrix_destroy(t.c.matrix);
        exit(status != STARATA_ERROR_RUNTIME || !strstr(starata_last_error(), "fork"));
    }
    expect_clean_exit(child);
    tiled_submit(&t, NULL);
    tiled_close(&t);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, results_are_right_under_each_scheduler, 0, 2 * SCHEDULERS);
    tcase_add_test(tests, the_programs_own_starpu_is_used_and_left_running);
    tcase_add_test(tests, a_call_works_after_the_program_stops_its_starpu);
    tcase_add_loop_test(tests, a_starpu_task_can_call, 1, 3);
    tcase_add_test(tests, a_program_can_join_our_starpu_and_leave_first);
    tcase_add_test(tests, a_program_can_join_our_starpu_and_leave_last);
    tcase_add_test(tests, we_do_not_wait_for_the_task_of_a_program_that_joined);
    tcase_add_test(tests, a_program_that_joined_keeps_its_starpu_when_our_settings_change);
    tcase_add_test(tests, a_program_that_joined_keeps_the_stand_in_for_an_unwritable_home);
    tcase_add_test(tests, a_matrix_keeps_our_starpu_running);
    tcase_add_loop_test(tests, a_process_exits_cleanly_with_no_shutdown, 0, 2);
    tcase_add_test(tests, a_forked_child_is_refused_tile_products);
}
