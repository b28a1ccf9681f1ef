/* StarPU refuses each of a call's tasks in turn. The call says so and ends, and the next is right.
 */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/tiled.h"
#include "tests/support/refuse.h"
#include "tests/support/suite.h"

/* With β = 0 the last call mends C. It splits k, so it has every kind of task of a step. */
static const struct call model = {.n = 16, .k = 600, .alpha = 1};

static void start(void)
{
    host_start(2);
    configure((struct settings){STARATA_METHOD_FAST, .tile = 16, .cutoff = 8});
    ck_assert_int_eq(starata_set_verbose(NULL, 0), STARATA_OK);
}

static bool was_refused(int status)
{
    const bool refused = refuse_end();
    ck_assert_int_eq(status, refused ? STARATA_ERROR_RUNTIME : STARATA_OK);
    ck_assert(!refused || strstr(starata_last_error(), "StarPU refused a task"));
    return refused;
}

START_TEST(a_call_on_arrays_fails)
{
    struct call call = model;
    long tasks = 0;
    start();
    call_prepare(&call);
    do
        refuse_after(tasks++);
    while (was_refused(call_dispatch(&call)));
    ck_assert_int_gt(tasks, 20);
    expect_right(&call);
    call_free(&call);
    starpu_shutdown();
}
END_TEST

START_TEST(a_submitted_call_fails_and_gives_no_request)
{
    struct tiled_call t = {model, .a = tiles_of(SEPARATE, 16, 16), .c = tiles_of(SEPARATE, 8, 8)};
    starata_request *request = NULL;
    long tasks = 0;
    start();
    tiled_open(&t);
    do {
        ck_assert_ptr_null(request);
        refuse_after(tasks++);
    } while (was_refused(tiled_dispatch(&t, &request)));
    ck_assert_int_gt(tasks, 20);
    ck_assert_int_eq(starata_wait(request), STARATA_OK);
    tiled_close(&t);
    starata_shutdown(); /* it would wait for a call that never ended */
    starpu_shutdown();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_call_on_arrays_fails);
    tcase_add_test(tests, a_submitted_call_fails_and_gives_no_request);
}
