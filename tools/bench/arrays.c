/* The back end on plain arrays, against threaded BLAS libraries. */
#include "tools/bench/backend.h"
#include "tools/command.h"

static struct operands operands;

static int run_peer(const struct turn *turn)
{
    const struct product product = whole_product(turn);
    peer_run(&turn->who->lib, &product);
    return EXIT_DONE;
}

static int add_contenders(struct bench *bench)
{
    const int workers = bench->info->workers;
    add_ours(bench, (struct contender){.run = run_on_arrays}, "StarAtA", workers);
    return add_peers(bench, (struct contender){.role = "blas", .run = run_peer}, workers);
}

static int fits(const struct bench *bench, int64_t k, int64_t n)
{
    return workload_fits(bench->form, k, n, 1, MAX_RESULTS);
}

static int prepare(struct bench *bench, const struct workload *work)
{
    for (int c = 0; c < bench->count; c++)
        bench->contender[c].operands = &operands;
    return operands_make(&operands, work, whole_array, whole_array, MAX_RESULTS);
}

static void clear(void)
{
    operands_free(&operands);
}

const struct backend array_backend = {add_contenders, fits, prepare, clear};
