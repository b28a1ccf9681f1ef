/* The scenarios that mpirun starts. Check forks, which MPI does not survive, so they have their
 * own. */
#ifndef STARATA_TESTS_MPI_DRIVER_H
#define STARATA_TESTS_MPI_DRIVER_H

#include <starata_mpi.h>

#include <stdbool.h>

/* Ends the whole job unless the condition holds. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, __VA_ARGS__))
#define SUCCEEDS(call) REQUIRE((call) == STARATA_OK, "%s", starata_last_error())

_Noreturn void give_up(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

int rank_in(MPI_Comm comm);
int size_of(MPI_Comm comm);

/* A context that takes Strassen steps on tiles of this edge. */
starata_context *fine_context(int64_t tile);

typedef void scenario(void);

scenario exact_results, all_routines, small_cases, sub_communicators, unequal_ranks,
    unequal_budgets, repeatable_bits, triangle_blocks, kept_memory_is_cleared, uneven_rows,
    tiles_of_bytes;
scenario bytes_match_the_plan, only_sums_travel, only_operands_travel, small_tiles_travel_together,
    products_apply_beta, no_growth, separate_cores;
scenario bad_arguments, failed_allocations, refused_tasks, wide_strides;
scenario as_a_guest, unattached_guest;
scenario any_descriptors, many_messages, bad_descriptors;
scenario wildcard_receives, congruent_communicators, only_the_main_thread_calls_mpi,
    our_threads_take_no_signal;
scenario cholesky_sends_no_more_than_tasks_do, sums_travel_while_products_remain;

#endif
