/* Products on tiles only submit, and take their place among the program's tasks. A call that waited
 * for more than it should would hang here. */
#include "tests/lib/capture.h"
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/tiled.h"
#include "tests/support/suite.h"

#include <math.h>

static struct tiled_call start(int workers)
{
    host_start(workers);
    use_small_tiles();
    return strassen_tiled_call(SEPARATE);
}

static void finish(struct tiled_call *t)
{
    tiled_close(t);
    expect_strassen_if_fast(&t->call);
    starpu_shutdown();
}

static void fill_first_tile(void *call)
{
    const struct tiled_call *t = call;
    for (int64_t col = 0; col < t->a.tile_cols; col++)
        for (int64_t row = 0; row < t->a.tile_rows; row++)
            matrix_set(t->a.pieces, row, col, matrix_entry(&t->call.a, row, col));
}

static void read_corner(void *buffers[], void *corner)
{
    *(double *)corner = *(const double *)STARPU_MATRIX_GET_PTR(buffers[0]);
}

START_TEST(tasks_run_between_the_programs_that_fill_a_and_read_c)
{
    struct tiled_call t = start(2);
    tiled_open(&t);
    matrix_fill(t.a.pieces, NAN);
    struct blocker filler = {t.a.handles[0], fill_first_tile, .state = &t};
    blocker_start(&filler);
    tiled_submit(&t, NULL);

    double corner = NAN;
    struct starpu_codelet reader = {.cpu_funcs = {read_corner}, .nbuffers = 1, .modes = {STARPU_R}};
    ck_assert_int_eq(starpu_task_insert(&reader, STARPU_R, t.c.handles[0], STARPU_CL_ARGS_NFREE,
                                        &corner, sizeof corner, 0),
                     0);
    blocker_release(&filler);
    starpu_task_wait_for_all();
    ck_assert_double_eq(corner, matrix_get(t.c.pieces, 0, 0));
    finish(&t);
}
END_TEST

START_TEST(a_call_returns_while_starpu_is_paused_and_leaves_it_so)
{
    struct tiled_call t = start(2);
    starata_request *request = NULL;
    t.a.tile_rows = t.a.tile_cols = 8;
    tiled_open(&t);
    starpu_pause();
    starpu_sleep(0.05F); /* for the workers to notice */
    tiled_submit(&t, &request);
    starpu_sleep(0.05F);
    ck_assert_int_ge(starpu_task_nsubmitted(), call_reported(&t.call, "tasks"));
    starpu_resume();
    ck_assert_int_eq(starata_wait(request), STARATA_OK);
    finish(&t);
}
END_TEST

START_TEST(a_wait_is_for_one_call_alone)
{
    struct tiled_call held = start(2), t = strassen_tiled_call(ARRAY);
    starata_request *held_request = NULL, *request = NULL;
    tiled_open(&held);
    tiled_open(&t);
    struct blocker blocker = {.handle = held.a.handles[0]};
    blocker_start(&blocker);
    tiled_submit(&held, &held_request);
    tiled_submit(&t, &request);
    ck_assert_int_eq(starata_wait(request), STARATA_OK);
    expect_right(&t.call);
    tiled_close(&t);
    check_strassen_call();

    blocker_release(&blocker);
    ck_assert_int_eq(starata_wait(held_request), STARATA_OK);
    ck_assert_int_eq(starata_wait(NULL), STARATA_OK);
    finish(&held);
}
END_TEST

START_TEST(calls_on_one_result_add_up_and_outlast_their_matrices)
{
    struct tiled_call t = start(3);
    t.call.beta = 1;
    tiled_open(&t);
    struct blocker blocker = {.handle = t.c.handles[0]};
    blocker_start(&blocker);
    for (int i = 0; i < 5; i++)
        tiled_submit(&t, NULL);
    t.call.alpha *= 5;
    starata_matrix_destroy(t.a.matrix);
    starata_matrix_destroy(t.c.matrix);
    t.a.matrix = t.c.matrix = NULL;
    blocker_release(&blocker);
    finish(&t);
}
END_TEST

START_TEST(the_profile_comes_before_the_wait_ends)
{
    struct tiled_call t = start(2);
    starata_request *request = NULL;
    char profile[4 * TEXT_SIZE];
    ck_assert_int_eq(starata_set_verbose(NULL, 2), STARATA_OK);
    tiled_open(&t);
    struct blocker blocker = {.handle = t.a.handles[0]};
    blocker_start(&blocker);
    tiled_submit(&t, &request);
    const struct capture capture = capture_begin(stderr);
    blocker_release(&blocker);
    const int status = starata_wait(request);
    capture_end(capture, profile, sizeof profile);
    ck_assert_int_eq(status, STARATA_OK);
    ck_assert(strstr(profile, " codelet=starata_product ") && strstr(profile, " worker=1 "));
    finish(&t);
}
END_TEST

static struct tiled_call *shared_call;
static starata_request *shared_request;

static void submit_and_try_to_wait(void *buffers[], void *flag)
{
    (void)buffers;
    *(bool *)flag = tiled_dispatch(shared_call, &shared_request) == STARATA_OK &&
                    starata_wait(shared_request) == STARATA_ERROR_RUNTIME;
}

START_TEST(a_task_can_submit_but_not_wait)
{
    struct tiled_call t = start(1);
    ck_assert_int_eq(starata_set_verbose(NULL, 0), STARATA_OK);
    tiled_open(&t);
    shared_call = &t;
    ck_assert(host_run(submit_and_try_to_wait));
    ck_assert_int_eq(starata_wait(shared_request), STARATA_OK);
    tiled_close(&t);
    starpu_shutdown();
}
END_TEST

static struct sightings seen;

/* The context is given to the library, or is the calling thread's. */
START_TEST(priority_and_scheduling_context_reach_the_tasks)
{
    const int priorities[] = {7, -3};
    struct tiled_call t = start(3);
    unsigned sched_ctx = starpu_sched_ctx_create((int[]){1, 2}, 2, "two of three",
                                                 STARPU_SCHED_CTX_POLICY_NAME, "prio", 0);
    host_watch(sched_ctx, &seen);
    unsigned all = 0;
    starpu_sched_ctx_set_context(_i ? &sched_ctx : &all);
    if (!_i)
        ck_assert_int_eq(starata_set_sched_ctx(NULL, sched_ctx), STARATA_OK);
    ck_assert_int_eq(starata_set_priority(NULL, priorities[_i]), STARATA_OK);

    check_tiled(&t);
    const struct call on_arrays = check_strassen_call();
    expect_printed(&t.call, " workers=2 ");
    ck_assert_int_eq(seen.count,
                     call_reported(&t.call, "tasks") + call_reported(&on_arrays, "tasks"));
    for (int i = 0; i < seen.count; i++) {
        ck_assert_int_ne(seen.of[i].worker, 0);
        ck_assert_int_eq(seen.of[i].priority, priorities[_i]);
    }
    starpu_shutdown();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, tasks_run_between_the_programs_that_fill_a_and_read_c);
    tcase_add_test(tests, a_call_returns_while_starpu_is_paused_and_leaves_it_so);
    tcase_add_test(tests, a_wait_is_for_one_call_alone);
    tcase_add_test(tests, calls_on_one_result_add_up_and_outlast_their_matrices);
    tcase_add_test(tests, the_profile_comes_before_the_wait_ends);
    tcase_add_test(tests, a_task_can_submit_but_not_wait);
    tcase_add_loop_test(tests, priority_and_scheduling_context_reach_the_tasks, 0, 2);
}
