#!/bin/bash
# Products across ranks are exact. The ranks outnumber the cores, which says nothing of speed.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"
source "$(dirname "$0")/launch.bash"
built libstarata-mpi || skip "this build has no MPI"
driver=$STARATA_TEST_BUILD/tests/mpi/driver

test_any_number_of_ranks() {
    for ranks in 1 2 3 4 5 6 7 8 11; do
        on_ranks $ranks "$driver" exact_results small_cases
    done
}

test_sixteen_ranks_send_what_the_plan_counts() { on_ranks 16 "$driver" exact_results bytes_match_the_plan; }
test_all_routines() { on_ranks 3 "$driver" all_routines wide_strides; }
test_uneven_rows() { on_ranks 3 "$driver" uneven_rows; }
test_tiles_of_bytes() { for ranks in 1 2 5; do on_ranks $ranks "$driver" tiles_of_bytes; done; }
test_kept_memory() { on_ranks 2 "$driver" kept_memory_is_cleared; }
test_triangle_blocks() { on_ranks 7 "$driver" triangle_blocks; }
test_after_plain_mpi_init() { on_ranks 5 "$driver" --plain-init exact_results small_cases wide_strides; }

test_any_descriptors() {
    on_ranks 1 "$driver" any_descriptors
    STARATA_WORKERS=3 on_ranks 4 "$driver" any_descriptors
    on_ranks 6 "$driver" --plain-init any_descriptors
}

test_many_messages_share_buffers() {
    on_ranks 3 "$driver" many_messages
    on_ranks 2 "$driver" --plain-init many_messages
}

test_sub_communicators_alone() { on_ranks 6 "$driver" sub_communicators; }
test_sub_communicators_and_then_all_ranks() { on_ranks 4 "$driver" sub_communicators small_cases; }
test_unequal_ranks() { on_ranks 3 "$driver" unequal_ranks; }
test_unequal_budgets() { on_ranks 3 "$driver" unequal_budgets; }
test_the_same_bits_on_every_run() { STARATA_WORKERS=2 on_ranks 4 "$driver" repeatable_bits; }

test_two_numa_domains_on_each_rank() {
    HWLOC_SYNTHETIC='pack:2 numa:1(memory=3GB) core:1 pu:1' STARPU_USE_NUMA=1 STARATA_WORKERS=2 \
        STARPU_PERF_MODEL_DIR=$PWD on_ranks 1 "$driver" exact_results : -n 1 "$driver" exact_results
}

run_tests
