#!/bin/bash
# `starata bench`, `plan` and `info`, and what all the subcommands share. No time is asserted.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/checks.bash"

if ! command -v jq >/dev/null; then
    echo "skipped: these tests need jq"
    exit 77
fi

wrong_blas=$STARATA_TEST_BUILD/tests/tools/.libs/wrong_blas.so

# holds FILTER ARGS...: the filter is true of the array of objects that the command prints.
holds() {
    "$STARATA" "${@:2}" --json >json
    jq -es "$1" json >/dev/null || fail "$1 is not true of $(<json)"
}

test_each_command_has_help_with_examples() {
    for command in gram bench plan info; do
        "$STARATA" "$command" --help >help
        grep -A9 '^Examples:' help | grep -c "starata $command" >/dev/null
        "$STARATA" --help >help
        grep -q "^  $command " help
    done
}

test_bad_command_lines_are_named() {
    stops 2 "'frobnicate' is not a command" frobnicate
    stops 2 "--jsno is not an option" info --jsno
    stops 2 "--cols is missing" plan --rows 5
    stops 2 "--rows is '5k'" plan --rows 5k --cols 5
    stops 2 "--rows needs a value" plan --cols 5 --rows
    stops 2 "--method is 'quick'; it must be one of auto|fast|classical" info --method quick
    stops 2 "kernel is 'gpu'; it must be one of auto, " info --kernel gpu
    stops 2 "--size is '10x'" bench --size 10x
    stops 1 "more than this machine has" bench --size 1000000000
    stops 1 "cannot load the peer" bench --size 8 --peers ./none.so
    stops 1 "is not a CBLAS" bench --size 8 --peers libm.so.6
    STARATA_TILE=big stops 2 "STARATA_TILE is 'big'" info
}

test_a_full_standard_output_is_a_failure() {
    local code=0
    "$STARATA" info >/dev/full 2>err || code=$?
    same "$code" 1
    grep -q "cannot write to standard output" err
}

test_info_follows_the_settings_and_the_affinity() {
    holds '.[0] | [.kernel] - .kernels == [] and .starpu_max_workers > 0' info
    holds '.[0] | .kernel == "blas" and .workers == 3' info --kernel blas --workers 3
    STARATA_WORKERS=3 holds '.[0].workers == 1' info --workers 1
    holds '.[0] | .workers == .starpu_max_workers' info --workers 100000
    local core
    core=$(sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status)
    same "$(taskset -c "$core" "$STARATA" info --json | jq -c '[.cores, .workers]')" "[1,1]"
}

test_plan_prints_the_papers_first_cut() {
    holds '.[0] | .levels == 1 and [.nodes[] | [.diagonal, .first_owner, .rows, .cols]] ==
        [[true, 0, [0, 8], [0, 8]], [false, 0, [4, 8], [0, 4]],
         [true, 1, [0, 4], [0, 4]], [true, 2, [4, 8], [4, 8]]]' \
        plan --rows 8 --cols 8 --workers 3 --tree paper --tile 4
    "$STARATA" plan --rows 8 --cols 8 --workers 3 --tree paper --tile 4 >text
    grep -qE '^  AtB 0 .* C\[4:8, 0:4\]  k 0:8$' text
}

test_plan_counts_multiplications() {
    holds '.[0] | .multiplications == 250 and .strassen_levels == 2' \
        plan --rows 8 --cols 8 --workers 1 --tile 1 --cutoff 1
    holds '.[0] | .multiplications == 100 * 50 * 51 / 2 and .strassen_tasks == 0' \
        plan --rows 100 --cols 50 --workers 500 --tile 7 --method classical
    holds '.[0].path == "blas"' plan --rows 16 --cols 16
}

test_plan_counts_the_tasks_that_a_call_runs() {
    local settings=(--rows 300 --cols 200 --workers 2 --tile 32 --cutoff 16) planned
    planned=$("$STARATA" plan "${settings[@]}" --json | jq '.tasks + 10 * 7') # and the norms
    "$STARATA" bench "${settings[@]}" --runs 1 --verbose >/dev/null 2>log
    grep -q " tasks=$planned " log
}

test_bench_reports_both_sides_for_each_shape() {
    holds 'map([.rows, .cols]) == [[40, 40], [300, 70]] and all(.[];
        .ratio > 0 and .gflops > 0 and .error > 0 and .error < 512 and .threads == 1 and
        (.cpu | length) > 0 and .peers[0].threads == 1 and (.peers[0].name | test("OpenBLAS")))' \
        bench --size 40,300x70 --runs 2 --workers 1
    "$STARATA" bench --rows 50 --cols 20 --runs 1 >text
    grep -qE '^ +50 +20  OpenBLAS .* \(.* to .*\)$' text
}

test_bench_checks_every_form() {
    for form in --precision=single --gemm --aat --row-major --upper --unaligned --positive \
        "--gemm --aat --row-major --precision=single"; do
        # shellcheck disable=SC2086 # one form has several flags
        holds '.[0] | .error > 0 and .error < 512 and .peers[0].error < 512' \
            bench --size 90x50 --runs 1 --tile 16 --cutoff 8 $form
    done
}

test_bench_finds_a_single_wrong_entry() {
    holds '.[0] | .error < 512 and .peers[0].error < 512 and .peers[1].error > 1e6' \
        bench --size 20x300 --runs 1 --peers "$wrong_blas"
}

test_bench_warns_of_a_weak_kernel() {
    local weak
    weak=$("$STARATA" info --json | jq '.kernels | index("avx2") != null')
    holds ".[0].peers[1] | .kernel == \"Prescott\" and .weak_kernel == $weak" \
        bench --size 20 --runs 1 --peers "$wrong_blas" 2>err
    [[ $weak == false ]] || grep -q "WrongBLAS 1.0 runs its Prescott kernel, weaker" err
}

test_bench_fails_on_a_result_that_was_not_written() {
    local code=0
    "$STARATA" bench --size 20 --runs 1 --gemm --peers "$wrong_blas" >/dev/null 2>err || code=$?
    same "$code" 1
    grep -q "WrongBLAS 1.0 has an infinite error" err
}

run_tests
