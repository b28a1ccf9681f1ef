/* On a made-up machine of two NUMA domains, tasks run where the plan has them, and less crosses. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/starpu/host.h"
#include "tests/starpu/tiled.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DOMAINS = 2, TILE = 16, N = 12 * TILE, K = 8 * TILE, TURNS = 4 };

/* The bits of a test's index. */
enum { MEMORY_NODES = 1, HOSTED = 2, TWO_WORKERS_EACH = 4, MACHINES = 8, EAGER = 8 };

static int workers;
static struct sightings seen;

/* The program may write C's other triangle during a call, and a copy would overwrite that. */
static struct {
    pthread_mutex_t lock;
    const struct matrix *c;
    int writes;
} other = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void add_above_diagonal(double step)
{
    for (int64_t i = 1; i < N; i++)
        matrix_set(other.c, i - 1, i, matrix_get(other.c, i - 1, i) + step);
}

/* With a sleep as most of each task, the workers keep pace however busy the real cores are. */
static void before_task(void)
{
    pthread_mutex_lock(&other.lock);
    if (other.c) {
        add_above_diagonal(1);
        other.writes++;
    }
    pthread_mutex_unlock(&other.lock);
    starpu_sleep(3e-4F);
}

static void start(int machine)
{
    const int each = machine & TWO_WORKERS_EACH ? 2 : 1;
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "pack:%d numa:1(memory=3GB) core:%d pu:1", DOMAINS, each);
    setenv("HWLOC_SYNTHETIC", text, 1);
    /* StarPU keeps each host's calibration apart. */
    snprintf(text, sizeof text, "starata-synthetic-%d",
             machine & (MEMORY_NODES | TWO_WORKERS_EACH));
    setenv("STARPU_HOSTNAME", text, 1);
    setenv("STARPU_USE_NUMA", machine & MEMORY_NODES ? "1" : "0", 1);
    setenv("STARPU_SCHED", machine & EAGER ? "eager" : "lws", 1);

    workers = DOMAINS * each;
    if (machine & HOSTED)
        host_start(workers);
    configure((struct settings){.method = STARATA_METHOD_CLASSICAL, .tile = TILE});
    check_call(&(struct call){.n = N, .k = TILE, .alpha = 1});
    ck_assert_int_eq(starpu_cpu_worker_get_count(), workers);
    ck_assert_int_eq(starpu_memory_nodes_get_numa_count(), machine & MEMORY_NODES ? DOMAINS : 1);
    starpu_profiling_status_set(STARPU_PROFILING_ENABLE);
    seen.at_each = before_task;
    host_watch(0, &seen);
}

/* Since the last time that it was asked. */
static int64_t bytes_crossed(void)
{
    int64_t bytes = 0;
    for (int bus = 0; bus < starpu_bus_get_count(); bus++) {
        struct starpu_profiling_bus_info info;
        starpu_bus_get_profiling_info(bus, &info);
        bytes += info.transferred_bytes;
    }
    return bytes;
}

/* Returns the bytes that crossed. */
static int64_t run_watched(void)
{
    struct call call = {.n = N, .k = K, .alpha = 1, .beta = 1};
    call_prepare(&call);
    bytes_crossed();
    seen.count = other.writes = 0;
    other.c = &call.c;
    call_run(&call);
    add_above_diagonal(-other.writes);
    other.c = NULL;
    expect_right(&call);
    expect_strassen_if_fast(&call);
    call_free(&call);
    return bytes_crossed();
}

static int owner_of(const starata_plan *plan, struct place place)
{
    const int64_t tile = current_settings()->tile;
    const int64_t row = place.i * tile, col = place.j * tile, k = place.k * tile;
    for (int64_t i = 0; i < plan->node_count; i++) {
        const starata_plan_node *x = plan->nodes[i];
        if (x->is_leaf && x->row_begin <= row && row < x->row_end && x->col_begin <= col &&
            col < x->col_end && x->k_begin <= k && k < x->k_end)
            return x->first_owner;
    }
    ck_abort_msg("no leaf has C(%" PRId64 ", %" PRId64 ")", row, col);
}

static bool multiplies(const struct sighting *task)
{
    return !strcmp(task->name, "starata_product") || !strcmp(task->name, "starata_gemm") ||
           !strcmp(task->name, "starata_syrk");
}

/* Returns the share of the plan's tasks that were bound. */
static double expect_bound_tasks_at_home(void)
{
    starata_plan *plan = NULL;
    ck_assert_int_eq(starata_plan_create(NULL, N, K, 0, &plan), STARATA_OK);
    int bound = 0;
    for (const struct sighting *task = seen.of; task < seen.of + seen.count; task++) {
        if (!task->bound)
            continue;
        bound += multiplies(task);
        const int domain = starpu_worker_get_bindid(task->worker) * DOMAINS / workers;
        if (domain != owner_of(plan, task->place) * DOMAINS / workers)
            ck_abort_msg("%s on tile (%" PRId64 ", %" PRId64 ") ran in domain %d", task->name,
                         task->place.i, task->place.j, domain);
    }
    const double share = bound / (double)plan->tasks;
    starata_plan_destroy(plan);
    return share;
}

START_TEST(tasks_run_in_their_owners_domain_and_fewer_bytes_cross)
{
    start(_i);
    const int64_t placed = run_watched();
    const double bound = expect_bound_tasks_at_home();
    ck_assert_double_gt(bound, 0.8);
    ck_assert_int_eq(starata_set_placement(NULL, STARATA_PLACEMENT_OFF), STARATA_OK);
    const int64_t unplaced = run_watched();
    ck_assert_double_eq(expect_bound_tasks_at_home(), 0);

    if (!(_i & MEMORY_NODES)) {
        ck_assert_int_eq(placed + unplaced, 0);
        return;
    }
    fprintf(
        stderr, "%s, %d workers%s: %" PRId64 " bytes cross, and %" PRId64 " with placement off\n",
        getenv("STARPU_SCHED"), workers, _i & HOSTED ? " of the program's" : "", placed, unplaced);
    /* lws keeps a tile's chain of tasks on one worker by itself, so there the counts are close. */
    if (_i & EAGER)
        ck_assert_int_lt(placed, unplaced);
}
END_TEST

START_TEST(a_step_runs_in_its_owners_domain_and_copies_nothing)
{
    start(_i);
    configure((struct settings){.method = STARATA_METHOD_FAST, .tile = TILE / 4, .cutoff = K / 2});
    ck_assert_int_eq(run_watched(), 0);
    /* The tile that two domains share is free too. */
    ck_assert_double_gt(expect_bound_tasks_at_home(), 0.75);
}
END_TEST

/* A step finds C where classical tasks have left it, and they find it where a step has. */
START_TEST(tile_products_are_right)
{
    start(_i);
    for (enum source source = SEPARATE; source <= HOMELESS; source++) {
        struct tiled_call t = strassen_tiled_call(source == HOMELESS ? SEPARATE : source);
        t.c = tiles_of(source, 12, 16);
        t.call.beta = source == HOMELESS ? 0 : t.call.beta;
        call_set_storage(&t.call, source);
        tiled_open(&t);
        struct tiled_call next = t;
        for (int turn = 0; turn < TURNS; turn++, next.call.beta = 1) {
            configure((struct settings){STARATA_METHOD_FAST, .tile = TILE,
                                        .cutoff = turn % 2 ? N : TILE / 2, workers});
            tiled_submit(&next, NULL);
            ck_assert_int_eq(call_reported(&next.call, "strassen") == 0, turn % 2);
        }
        t.call.alpha *= TURNS;
        tiled_close(&t);
    }
    ck_assert_int_eq(bytes_crossed() > 0, _i & MEMORY_NODES);
}
END_TEST

START_TEST(the_variable_turns_placement_off)
{
    setenv("STARATA_PLACEMENT", "off", 1);
    start(0);
    run_watched();
    ck_assert_double_eq(expect_bound_tasks_at_home(), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, tasks_run_in_their_owners_domain_and_fewer_bytes_cross, 0,
                        2 * MACHINES);
    tcase_add_loop_test(tests, a_step_runs_in_its_owners_domain_and_copies_nothing, 0, MACHINES);
    tcase_add_loop_test(tests, tile_products_are_right, 0, MACHINES);
    tcase_add_test(tests, the_variable_turns_placement_off);
}
