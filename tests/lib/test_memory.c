/* The workspace keeps to its budget, and a call with less memory is still right. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/starve.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define MIB ((int64_t)1 << 20)

/* A mapping is whole huge pages, and has one more to align them. */
static const int64_t huge_page = 2 * MIB;

/* Its workspace is several huge pages. */
static const struct call large = {.n = 700, .k = 600, .alpha = 1, .beta = 2, .sample = 101};

static void set_memory(int64_t bytes)
{
    ck_assert_int_eq(starata_set_memory(NULL, bytes), STARATA_OK);
}

static void use_levels(void)
{
    configure((struct settings){.method = STARATA_METHOD_FAST, .cutoff = 128, .workers = 2});
}

static struct call checked(struct call call)
{
    check_call(&call);
    return call;
}

static starata_plan plan_for(starata_context *ctx, int64_t n, int64_t k, int workers)
{
    starata_plan *plan = NULL;
    ck_assert_int_eq(starata_plan_create(ctx, n, k, workers, &plan), STARATA_OK);
    const starata_plan figures = *plan;
    starata_plan_destroy(plan);
    return figures;
}

/* Each budget is a byte less than the last call took, so every plan on the way down is run. */
TEST_EACH_KERNEL(less_budget_gives_fewer_levels_and_a_right_result)
{
    for (int form = 0; form < 3; form++) {
        struct call call = {.m = 75, .n = 99, .k = 83, .alpha = 2, .beta = -1, .gemm = form == 1};
        call.field = form == 2 ? HERMITIAN : REAL;
        call.precision = use_variant(variant, 0, 9);
        set_memory(0);
        call = checked(call);
        expect_levels(&call, 3);
        while (call_reported(&call, "levels") > 0) {
            const int64_t levels = call_reported(&call, "levels");
            const int64_t budget = call_reported(&call, "workspace") - 1;
            set_memory(budget);
            call = checked(call);
            ck_assert_int_le(call_reported(&call, "levels"), levels);
            ck_assert_int_le(call_reported(&call, "workspace"), budget);
        }
        set_memory(1);
        call = checked(call);
        expect_levels(&call, 0);
    }
}

START_TEST(no_allocation_exceeds_the_budget)
{
    use_levels();
    set_memory(1);
    checked(large); /* for the workers' scratch */
    set_memory(2 * huge_page);
    starve_above((size_t)(3 * huge_page));
    const struct call within = checked(large);
    ck_assert(!starve_end());

    set_memory(0);
    const struct call ample = checked(large);
    ck_assert_int_gt(call_reported(&within, "levels"), 0);
    ck_assert_int_gt(call_reported(&ample, "workspace"), 2 * huge_page);
}
END_TEST

START_TEST(a_failed_allocation_gives_a_smaller_workspace_and_a_right_result)
{
    use_levels();
    const struct call tiny = {.n = 8, .k = 8, .alpha = 1};
    checked(tiny); /* for the workers' scratch */
    starve_above((size_t)(2 * huge_page));
    const struct call starved = checked(large);
    ck_assert(starve_end());
    ck_assert_int_le(call_reported(&starved, "workspace"), huge_page);

    const struct call fed = checked(large);
    expect_levels(&fed, 2);
    ck_assert_int_gt(call_reported(&fed, "workspace"), huge_page);
}
END_TEST

/* The `blas` kernel needs no workspace at all for a classical product. */
START_TEST(with_no_workspace_to_be_had_a_call_takes_no_level)
{
    configure(
        (struct settings){STARATA_METHOD_FAST, .cutoff = 128, .workers = 2, .kernel = "blas"});
    set_memory(1);
    checked(large);
    set_memory(0);
    starve_above((size_t)huge_page);
    const struct call starved = checked(large);
    ck_assert(starve_end());
    expect_levels(&starved, 0);
}
END_TEST

START_TEST(the_default_budget_keeps_its_bound)
{
    static const int64_t shapes[][2] = {{2048, 2048}, {8192, 8192},  {16384, 16384},
                                        {8191, 1000}, {5000, 60000}, {2500, 30000},
                                        {40000, 600}, {100, 1000000}};
    const int64_t n = shapes[_i][0], k = shapes[_i][1];
    starata_info *info = NULL;
    ck_assert_int_eq(starata_info_create(NULL, &info), STARATA_OK);
    for (int workers = 1; workers <= 64; workers *= 4) {
        const int64_t workspace = plan_for(NULL, n, k, workers).workspace;
        const int64_t operands = (k + n) * n * (int64_t)sizeof(double);
        ck_assert_int_le(workspace + 44 * MIB * workers, (256 + 64 * workers) * MIB + operands / 2);
        ck_assert_int_le(workspace, info->memory_limit / 4);
    }
    starata_info_destroy(info);
}
END_TEST

static int64_t workspace_under(const char *variable)
{
    starata_context *ctx = NULL;
    setenv("STARATA_MEMORY", variable, 1);
    ck_assert_msg(starata_context_create(&ctx) == STARATA_OK, "%s", starata_last_error());
    const int64_t workspace = plan_for(ctx, 8192, 8192, 1).workspace;
    starata_context_destroy(ctx);
    return workspace;
}

/* A size a little under the plan's own workspace changes the plan, and one a little over does not.
 */
START_TEST(the_variables_units_are_powers_of_1024)
{
    static const struct {
        const char *name;
        double bytes;
    } units[] = {{"", 1},       {"K", 0x1p10},   {"M", 0x1p20}, {"mb", 0x1p20},
                 {"G", 0x1p30}, {"GiB", 0x1p30}, {"T", 0x1p40}};
    const int64_t ample = workspace_under("1T");
    for (int i = 0; i < COUNT(units); i++) {
        char text[64];
        snprintf(text, sizeof text, "%.12f%s", (double)ample * 1.001 / units[i].bytes,
                 units[i].name);
        ck_assert_int_eq(workspace_under(text), ample);
        snprintf(text, sizeof text, "%.12f%s", (double)ample * 0.999 / units[i].bytes,
                 units[i].name);
        ck_assert_int_lt(workspace_under(text), ample);
    }
    ck_assert_int_eq(workspace_under("0"), workspace_under(""));
}
END_TEST

static double not_a_number(uint64_t *seed)
{
    (void)seed;
    return NAN;
}

static double *result_of(struct call call)
{
    call_prepare(&call);
    call_run(&call);
    double *result = matrix_copy(&call.c);
    call_free(&call);
    return result;
}

static void expect_bits(struct call call, const double *bits)
{
    double *again = result_of(call);
    ck_assert(memcmp(again, bits, (size_t)(call.n * call.n) * sizeof *again) == 0);
    free(again);
}

/* The kernel may take any page back between calls, so a call finds zeros or whatever was left. */
TEST_EACH_KERNEL(the_bits_do_not_depend_on_what_the_workspace_held)
{
    struct call call = {.n = 131, .k = 77, .alpha = 1, .family = gaussian};
    call.precision = use_variant(variant, 0, 16);
    starata_shutdown();
    double *fresh = result_of(call);

    struct call other = {.precision = call.precision, .n = 200, .k = 200, .alpha = 1};
    for (int spoilt = 0; spoilt < 2; spoilt++) {
        other.family = spoilt ? not_a_number : uniform;
        free(result_of(other));
        expect_bits(call, fresh);
    }
    free(fresh);
}

static int64_t mapped_bytes(void)
{
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(pages, sizeof pages, file))
        abort();
    fclose(file);
    return strtoll(pages, NULL, 10) * sysconf(_SC_PAGESIZE);
}

START_TEST(the_workspace_is_kept_until_shutdown)
{
    use_levels();
    checked(large);
    starve_above((size_t)huge_page);
    const struct call second = checked(large);
    ck_assert(!starve_end());
    expect_levels(&second, 2);

    starata_shutdown();
    checked((struct call){.n = 8, .k = 8, .alpha = 1});
    starve_above((size_t)(2 * huge_page));
    checked(large);
    ck_assert(starve_end());
}
END_TEST

START_TEST(a_forked_child_drops_the_workspace_and_its_parent_keeps_it)
{
    use_levels();
    struct call call = large;
    call.family = gaussian;
    const struct call first = checked(call);
    double *before = result_of(call);
    ck_assert_int_eq(starata_set_verbose(NULL, 0), STARATA_OK);

    const int64_t mapped = mapped_bytes();
    const pid_t child = fork();
    if (child == 0) {
        const bool dropped = mapped - mapped_bytes() >= call_reported(&first, "workspace");
        call_prepare(&call);
        const bool right = call_try(&call) == STARATA_OK && judge(&call).error <= ERROR_BOUND;
        _exit(!dropped + 2 * !right);
    }
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);

    starve_above((size_t)huge_page);
    expect_bits(call, before);
    ck_assert(!starve_end());
    free(before);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, less_budget_gives_fewer_levels_and_a_right_result);
    tcase_add_test(tests, no_allocation_exceeds_the_budget);
    tcase_add_test(tests, a_failed_allocation_gives_a_smaller_workspace_and_a_right_result);
    tcase_add_test(tests, with_no_workspace_to_be_had_a_call_takes_no_level);
    tcase_add_loop_test(tests, the_default_budget_keeps_its_bound, 0, 8);
    tcase_add_test(tests, the_variables_units_are_powers_of_1024);
    tcase_add_test(tests, the_bits_do_not_depend_on_what_the_workspace_held);
    tcase_add_test(tests, the_workspace_is_kept_until_shutdown);
    tcase_add_test(tests, a_forked_child_drops_the_workspace_and_its_parent_keeps_it);
}
