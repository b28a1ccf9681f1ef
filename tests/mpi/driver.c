/* Runs the scenarios that are named on the command line. With --plain-init first, MPI is started
 * with no threads. */
#include "tests/mpi/driver.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ENTRY(name)                                                                                \
    {                                                                                              \
#name, name                                                                                \
    }

static const struct {
    const char *name;
    scenario *run;
} scenarios[] = {
    ENTRY(exact_results),
    ENTRY(all_routines),
    ENTRY(small_cases),
    ENTRY(sub_communicators),
    ENTRY(unequal_ranks),
    ENTRY(repeatable_bits),
    ENTRY(uneven_rows),
    ENTRY(tiles_of_bytes),
    ENTRY(bytes_match_the_plan),
    ENTRY(only_sums_travel),
    ENTRY(no_growth),
    ENTRY(separate_cores),
    ENTRY(bad_arguments),
    ENTRY(failed_allocations),
    ENTRY(wide_strides),
    ENTRY(as_a_guest),
    ENTRY(unattached_guest),
    ENTRY(unequal_budgets),
    ENTRY(refused_tasks),
    ENTRY(any_descriptors),
    ENTRY(many_messages),
    ENTRY(bad_descriptors),
    ENTRY(wildcard_receives),
    ENTRY(congruent_communicators),
    ENTRY(only_the_main_thread_calls_mpi),
    ENTRY(our_threads_take_no_signal),
    ENTRY(cholesky_sends_no_more_than_tasks_do),
    ENTRY(sums_travel_while_products_remain),
    ENTRY(only_operands_travel),
    ENTRY(small_tiles_travel_together),
    ENTRY(products_apply_beta),
    ENTRY(triangle_blocks),
    ENTRY(kept_memory_is_cleared),
};

void give_up(const char *file, int line, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    printf("%s:%d: rank %d: ", file, line, rank_in(MPI_COMM_WORLD));
    vprintf(format, args);
    putchar('\n');
    fflush(stdout);
    va_end(args);
    _Exit(EXIT_FAILURE);
}

int rank_in(MPI_Comm comm)
{
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

int size_of(MPI_Comm comm)
{
    int size = 0;
    MPI_Comm_size(comm, &size);
    return size;
}

starata_context *fine_context(int64_t tile)
{
    starata_context *ctx = NULL;
    SUCCEEDS(starata_context_create(&ctx));
    SUCCEEDS(starata_set_method(ctx, STARATA_METHOD_FAST));
    SUCCEEDS(starata_set_tile(ctx, tile));
    SUCCEEDS(starata_set_cutoff(ctx, tile > 2 ? tile / 2 : 1));
    return ctx;
}

int main(int argc, char **argv)
{
    enum { COUNT = sizeof scenarios / sizeof *scenarios };
    int provided = 0;
    const bool plain = argc > 1 && strcmp(argv[1], "--plain-init") == 0;
    plain ? MPI_Init(&argc, &argv)
          : MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
    REQUIRE(argc > 1 + plain, "no scenario was named");
    for (int arg = 1 + plain; arg < argc; arg++) {
        int i = 0;
        while (i < COUNT && strcmp(argv[arg], scenarios[i].name) != 0)
            i++;
        REQUIRE(i < COUNT, "there is no scenario %s", argv[arg]);
        scenarios[i].run();
    }
    MPI_Finalize();
    return EXIT_SUCCESS;
}
