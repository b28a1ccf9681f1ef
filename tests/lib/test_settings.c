/* Each setting takes effect, from its setter and from its variable, and bad values are refused. */
#include "tests/lib/capture.h"
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static const struct {
    const char *variables[3][2];
    struct settings settings;
    const char *printed;
} effects[] = {
    {{{"STARATA_METHOD", "fast"}}, {.method = STARATA_METHOD_FAST}, " path=fast "},
    {{{"STARATA_METHOD", "classical"}, {"STARATA_TILE", "16"}},
     {.method = STARATA_METHOD_CLASSICAL, .tile = 16},
     " path=classical "},
    {{{"STARATA_METHOD", "auto"}, {"STARATA_TILE", "12"}}, {.tile = 12}, " tile=12x12 "},
    {{{"STARATA_TILE", "16"}, {"STARATA_WORKERS", "1"}}, {.tile = 16, .workers = 1}, " workers=1 "},
    {{{"STARATA_TILE", "16"}, {"STARATA_WORKERS", "3"}}, {.tile = 16, .workers = 3}, " workers=3 "},
    {{{"STARATA_TILE", "16"}, {"STARATA_KERNEL", "blas"}},
     {.tile = 16, .kernel = "blas"},
     " kernel=blas "},
    {{{"STARATA_METHOD", "fast"}, {"STARATA_WORKERS", "1"}, {"STARATA_CUTOFF", "49"}},
     {.method = STARATA_METHOD_FAST, .workers = 1, .cutoff = 49},
     " levels=0 "},
    {{{"STARATA_METHOD", "fast"}, {"STARATA_WORKERS", "1"}, {"STARATA_CUTOFF", "12"}},
     {.method = STARATA_METHOD_FAST, .workers = 1, .cutoff = 12},
     " levels=3 "},
    {{{"STARATA_METHOD", "fast"}, {"STARATA_WORKERS", "1"}, {"STARATA_TILE", "24"}},
     {.method = STARATA_METHOD_FAST, .workers = 1, .tile = 24},
     " levels=2 "},
    {{{"STARATA_METHOD", "fast"}, {"STARATA_WORKERS", "1"}, {"STARATA_CUTOFF", "1"}},
     {.method = STARATA_METHOD_FAST, .workers = 1, .cutoff = 1},
     " levels=4 "},
};

static const char *const bad_variables[][2] = {
    {"STARATA_METHOD", "quick"}, {"STARATA_TREE", "oak"},
    {"STARATA_TILE", "abc"},     {"STARATA_TILE", "16x"},
    {"STARATA_TILE", "-1"},      {"STARATA_TILE", "99999999999999999999"},
    {"STARATA_CUTOFF", "1.5"},   {"STARATA_WORKERS", "-2"},
    {"STARATA_KERNEL", "none"},  {"STARATA_VERBOSE", "loud"},
    {"STARATA_VERBOSE", "3"},    {"STARATA_PLACEMENT", "near"},
    {"STARATA_WEIGHT", "-1"},    {"STARATA_WEIGHT", "0.5"},
    {"STARATA_MEMORY", "512"},   {"STARATA_MEMORY", "-1G"},
    {"STARATA_MEMORY", "1,5G"},  {"STARATA_MEMORY", "G"},
    {"STARATA_MEMORY", "2X"},    {"STARATA_MEMORY", "2Gs"},
    {"STARATA_MEMORY", "infG"},
};

/* A 96×96 syrk, whose parts have edges of 48, 24, 12 and 6 at one to four levels. */
static struct call checked_call(starata_context *ctx)
{
    struct call call = {.ctx = ctx, .n = 96, .k = 96, .alpha = 1};
    check_call(&call);
    return call;
}

static void expect_call_prints(starata_context *ctx, const char *text)
{
    const struct call call = checked_call(ctx);
    expect_printed(&call, text);
}

static starata_context *new_context(void)
{
    starata_context *ctx = NULL;
    ck_assert_int_eq(starata_context_create(&ctx), STARATA_OK);
    return ctx;
}

static void expect_tree(starata_context *ctx, const char *name)
{
    starata_plan *plan = NULL;
    ck_assert_int_eq(starata_plan_create(ctx, 1000, 1000, 4, &plan), STARATA_OK);
    ck_assert_str_eq(plan->tree, name);
    starata_plan_destroy(plan);
}

START_TEST(a_setter_takes_effect)
{
    configure(effects[_i].settings);
    expect_call_prints(NULL, effects[_i].printed);
}
END_TEST

START_TEST(a_variable_takes_effect)
{
    setenv("STARATA_VERBOSE", "1", 1);
    for (int v = 0; v < COUNT(effects[_i].variables) && effects[_i].variables[v][0]; v++)
        setenv(effects[_i].variables[v][0], effects[_i].variables[v][1], 1);
    starata_context *ctx = new_context();
    expect_call_prints(ctx, effects[_i].printed);
    expect_call_prints(NULL, effects[_i].printed);
    starata_context_destroy(ctx);
}
END_TEST

START_TEST(each_listed_kernel_can_be_chosen)
{
    for (int i = 0; i < kernel_count(); i++) {
        char field[TEXT_SIZE];
        snprintf(field, sizeof field, " kernel=%s ", kernel_name(i));
        configure((struct settings){.method = STARATA_METHOD_FAST, .kernel = kernel_name(i)});
        expect_call_prints(NULL, field);

        starata_info *info = NULL;
        ck_assert_int_eq(starata_info_create(NULL, &info), STARATA_OK);
        ck_assert_str_eq(info->kernel, kernel_name(i));
        starata_info_destroy(info);
    }
}
END_TEST

START_TEST(a_setter_overrides_the_variable_in_its_own_context_only)
{
    setenv("STARATA_TREE", "paper", 1);
    setenv("STARATA_TILE", "12", 1);
    setenv("STARATA_VERBOSE", "1", 1);
    starata_context *ctx = new_context();
    ck_assert_int_eq(starata_set_tree(ctx, STARATA_TREE_BALANCED), STARATA_OK);
    ck_assert_int_eq(starata_set_tile(ctx, 24), STARATA_OK);
    expect_tree(ctx, "balanced");
    expect_tree(NULL, "paper");
    expect_call_prints(ctx, " tile=24x24 ");
    expect_call_prints(NULL, " tile=12x12 ");
    starata_context_destroy(ctx);
}
END_TEST

START_TEST(verbose_prints_one_line_and_can_be_turned_off)
{
    use_small_tiles();
    const struct call loud = checked_call(NULL);
    ck_assert_ptr_eq(strstr(loud.printed, "starata: dsyrk n=96 k=96 "), loud.printed);
    ck_assert_ptr_eq(strchr(loud.printed, '\n'), loud.printed + strlen(loud.printed) - 1);

    ck_assert_int_eq(starata_set_verbose(NULL, 0), STARATA_OK);
    const struct call quiet = checked_call(NULL);
    ck_assert_str_eq(quiet.printed, "");
}
END_TEST

/* Adds up the tasks of the lines that have `label`. */
static int64_t profiled_tasks(const char *profile, const char *label)
{
    int64_t tasks = 0;
    for (const char *line = profile; (line = strstr(line, label)); line++)
        tasks += strtoll(strstr(line, " tasks=") + strlen(" tasks="), NULL, 10);
    return tasks;
}

START_TEST(verbose_2_accounts_for_every_task_by_codelet_and_by_worker)
{
    setenv("STARATA_VERBOSE", "2", 1);
    setenv("STARATA_METHOD", "fast", 1);
    setenv("STARATA_TILE", "16", 1);
    setenv("STARATA_CUTOFF", "8", 1);
    struct call call = {.n = 96, .k = 96, .alpha = 1};
    static char profile[1 << 16];
    call_prepare(&call);
    const struct capture capture = capture_begin(stderr);
    const int status = call_try(&call);
    capture_end(capture, profile, sizeof profile);
    ck_assert_int_eq(status, STARATA_OK);
    expect_right(&call);
    call_free(&call);

    const int64_t tasks = profiled_tasks(profile, "starata: dsyrk ");
    ck_assert_int_gt(profiled_tasks(profile, " codelet=starata_product "), 0);
    ck_assert_int_eq(profiled_tasks(profile, " codelet="), tasks);
    ck_assert_int_eq(profiled_tasks(profile, " worker="), tasks);
    ck_assert(strstr(profile, " gflops=") && strstr(profile, " idle="));
}
END_TEST

START_TEST(a_weight_changes_nothing_in_one_process)
{
    use_small_tiles();
    const struct call plain = check_strassen_call();
    ck_assert_int_eq(starata_set_weight(NULL, 1000), STARATA_OK);
    const struct call weighted = check_strassen_call();
    ck_assert_int_eq(call_reported(&weighted, "tasks"), call_reported(&plain, "tasks"));
}
END_TEST

START_TEST(workers_are_held_to_the_most_that_starpu_allows)
{
    configure((struct settings){.tile = 16, .workers = 100000});
    starata_info *info = NULL;
    ck_assert_int_eq(starata_info_create(NULL, &info), STARATA_OK);
    ck_assert_int_eq(info->workers, info->starpu_max_workers);
    const struct call call = checked_call(NULL);
    ck_assert_int_eq(call_reported(&call, "workers"), info->workers);
    starata_info_destroy(info);
}
END_TEST

START_TEST(a_bad_value_is_refused_and_changes_nothing)
{
    configure((struct settings){.method = STARATA_METHOD_FAST, .tile = 12, .kernel = "blas"});
    expect_refusal(starata_set_method(NULL, STARATA_METHOD_CLASSICAL + 1), "method");
    expect_refusal(starata_set_tree(NULL, STARATA_TREE_PAPER + 1), "tree");
    expect_refusal(starata_set_tile(NULL, -1), "tile");
    expect_refusal(starata_set_cutoff(NULL, -1), "cutoff");
    expect_refusal(starata_set_workers(NULL, -1), "workers");
    expect_refusal(starata_set_kernel(NULL, "none"), "kernel");
    expect_refusal(starata_set_placement(NULL, STARATA_PLACEMENT_OFF + 1), "placement");
    expect_refusal(starata_set_weight(NULL, -1), "weight");
    expect_refusal(starata_set_memory(NULL, -1), "memory");
    expect_refusal(starata_context_create(NULL), "ctx");
    expect_refusal(starata_info_create(NULL, NULL), "info");
    expect_call_prints(NULL, " path=fast kernel=blas ");
    expect_call_prints(NULL, " tile=12x12 ");
}
END_TEST

START_TEST(a_bad_variable_is_refused_by_name)
{
    const char *name = bad_variables[_i][0];
    setenv(name, bad_variables[_i][1], 1);
    starata_context *ctx = NULL;
    expect_refusal(starata_context_create(&ctx), name);
    ck_assert_ptr_null(ctx);

    for (int gemm = 0; gemm < 2; gemm++) {
        struct call call = {.gemm = gemm, .m = 2, .n = 2, .k = 3, .alpha = 1};
        call_prepare(&call);
        matrix_protect(&call.c, PROT_READ);
        expect_refusal(call_dispatch(&call), name);
        call_free(&call);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_setter_takes_effect, 0, COUNT(effects));
    tcase_add_loop_test(tests, a_variable_takes_effect, 0, COUNT(effects));
    tcase_add_test(tests, each_listed_kernel_can_be_chosen);
    tcase_add_test(tests, a_setter_overrides_the_variable_in_its_own_context_only);
    tcase_add_test(tests, verbose_prints_one_line_and_can_be_turned_off);
    tcase_add_test(tests, verbose_2_accounts_for_every_task_by_codelet_and_by_worker);
    tcase_add_test(tests, a_weight_changes_nothing_in_one_process);
    tcase_add_test(tests, workers_are_held_to_the_most_that_starpu_allows);
    tcase_add_test(tests, a_bad_value_is_refused_and_changes_nothing);
    tcase_add_loop_test(tests, a_bad_variable_is_refused_by_name, 0, COUNT(bad_variables));
}
