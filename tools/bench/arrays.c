/* The race on plain arrays, against threaded BLAS libraries. */
#include "tools/bench/course.h"
#include "tools/bench/entrants.h"
#include "tools/command.h"

static struct stock stock;

static int run_peer(const struct turn *turn)
{
    const struct product product = whole_product(turn);
    peer_run(&turn->who->is, &product);
    return EXIT_DONE;
}

static int enter(struct field *field)
{
    const int workers = field->info->workers;
    enter_ours(field, (struct contender){.run = run_on_arrays}, "StarAtA", workers);
    return enter_peers(field, (struct contender){.role = "blas", .run = run_peer}, workers);
}

static bool fits(const struct field *field, int64_t k, int64_t n)
{
    return job_fits(field->form, k, n, 1, MAX_RESULTS);
}

static int prepare(struct field *field, const struct job *job)
{
    for (int c = 0; c < field->count; c++)
        field->contender[c].stock = &stock;
    return stock_make(&stock, job, whole_array, whole_array, MAX_RESULTS);
}

static void clear(void)
{
    stock_free(&stock);
}

const struct course array_course = {enter, fits, prepare, clear};
