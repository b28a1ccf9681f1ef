/* Each of the library's allocations fails in turn: the call is refused, and nothing is written. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/tiled.h"
#include "tests/support/starve.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

/* Repeats an attempt until it has no allocation left to fail, and expects at least so many. */
static void starve_each(int (*attempt)(long allocations), long least)
{
    long allocations = 0;
    int status = STARATA_OK;
    while ((status = attempt(allocations)) != STARATA_OK) {
        ck_assert_msg(status == STARATA_ERROR_MEMORY && strstr(starata_last_error(), "no memory"),
                      "allocation %ld gave %d, \"%s\"", allocations, status, starata_last_error());
        allocations++;
    }
    ck_assert_int_ge(allocations, least);
}

static int fed_again(int status)
{
    ck_assert_msg(starve_end() == (status != STARATA_OK), "status %d is not the allocator's",
                  status);
    return status;
}

static void expect_c_as_before(const struct call *call)
{
    double *now = matrix_copy(&call->c);
    ck_assert_mem_eq(now, call->old_c, (size_t)(call->m * call->n) * sizeof *now);
    free(now);
}

static const struct call calls[] = {
    {.n = 70, .k = 50, .alpha = 1, .beta = 2},
    {.n = 12, .k = 900, .alpha = 1, .beta = 2}, /* with a k-split, with partial results */
    {.gemm = true, .m = 40, .n = 70, .k = 50, .alpha = 1, .beta = 2},
};

static struct call model;

static int try_arrays(long allocations)
{
    struct call call = model;
    call_prepare(&call);
    starata_shutdown();
    starve_after(allocations);
    const int status = fed_again(call_try(&call));
    (status == STARATA_OK ? expect_right : expect_c_as_before)(&call);
    call_free(&call);
    return status;
}

START_TEST(a_call_on_arrays_leaves_c_alone)
{
    configure((struct settings){STARATA_METHOD_FAST, .tile = 16, .workers = 2});
    starata_set_verbose(NULL, 0);
    model = calls[_i];
    starve_each(try_arrays, 8);
}
END_TEST

static struct tiled_call tiled;

static int try_tiles(long allocations)
{
    starata_request *request = NULL;
    starve_after(allocations);
    const int status = fed_again(tiled_dispatch(&tiled, &request));
    ck_assert(status == STARATA_OK || !request);
    ck_assert_int_eq(starata_wait(request), STARATA_OK);
    return status;
}

/* With β = 2, a refused call that wrote anything would spoil the result of the last. */
START_TEST(a_submitted_call_leaves_c_alone)
{
    host_start(2);
    use_small_tiles();
    starata_set_verbose(NULL, 0);
    tiled = (struct tiled_call){calls[_i], tiles_of(SEPARATE, 9, 7), tiles_of(SEPARATE, 8, 8),
                                tiles_of(SEPARATE, 10, 10)};
    tiled_open(&tiled);
    starve_each(try_tiles, 8);
    tiled_close(&tiled);
    starpu_shutdown();
}
END_TEST

/* An attempt to make an object, which must then be there just if the call succeeded. */
#define MAKER(name, type, make)                                                                    \
    static int name(long allocations)                                                              \
    {                                                                                              \
        starata_##type *made = NULL;                                                               \
        starve_after(allocations);                                                                 \
        const int status = fed_again(make);                                                        \
        ck_assert_int_eq(made != NULL, status == STARATA_OK);                                      \
        starata_##type##_destroy(made);                                                            \
        return status;                                                                             \
    }

static double array[20 * 20];

MAKER(try_context, context, starata_context_create(&made))
MAKER(try_info, info, starata_info_create(NULL, &made))
MAKER(try_plan, plan, starata_plan_create(NULL, 40000, 40000, 64, &made))
MAKER(try_ranks, plan, starata_plan_create_ranks(NULL, 40000, 40000, 16, 2, NULL, &made))
MAKER(try_matrix, matrix,
      starata_matrix_from_array(NULL, STARATA_DOUBLE, STARATA_COL_MAJOR, 20, 20, 8, 8, array, 20,
                                &made))

START_TEST(no_object_is_half_made)
{
    starve_each(try_context, 1);
    starve_each(try_info, 1);
    starve_each(try_plan, 3);
    starve_each(try_ranks, 12);
    starve_each(try_matrix, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    const int count = sizeof calls / sizeof *calls;
    tcase_add_loop_test(tests, a_call_on_arrays_leaves_c_alone, 0, count);
    tcase_add_loop_test(tests, a_submitted_call_leaves_c_alone, 0, count);
    tcase_add_test(tests, no_object_is_half_made);
}
