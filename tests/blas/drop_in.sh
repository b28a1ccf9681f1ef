#!/bin/bash
# Which calls the drop-in takes, and where the others go, however the program got its BLAS.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"
unset STARATA_BLAS_MIN_SIZE

sources=$(realpath "$(dirname "$0")/../..")
programs=$sources/tests/blas/programs
libs=$STARATA_TEST_BUILD/.libs
drop_in=$libs/libstarata-blas.so
read -ra blas <<<"$STARATA_TEST_BLAS"
ours=(-L"$libs" "-Wl,-rpath,$libs")
spy=(-L"$scratch" "-Wl,-rpath,$scratch" -lspy)
export STARATA_VERBOSE=1

compile() {
    ${CC:-cc} -D_GNU_SOURCE -I"$sources/lib" "$@"
}

compile -shared -fPIC "$programs/spy.c" -o "$scratch/libspy.so" || exit
compile "$programs/caller.c" "${spy[@]}" -o "$scratch/caller" || exit

# served_by WHO COMMAND...: the command succeeds, and its one call is computed once, by WHO.
served_by() {
    "${@:2}" 2>said
    same "$(grep -oE '^(spy: [a-z]+|starata: dsyrk)' said)" "$1"
}

preloaded() {
    LD_PRELOAD=$drop_in "$@"
}

test_a_small_call_goes_on_through_the_interface_that_it_came_by() {
    served_by "spy: fortran" preloaded "$scratch/caller" fortran 100 100
    grep -qx "spy: fortran L T" said
    STARATA_VERBOSE=2 served_by "spy: cblas" preloaded "$scratch/caller" cblas 100 100
    grep -qx "spy: cblas 102 122 112" said
    grep -q "^starata-blas: cblas_dsyrk n=100 k=100 .* below STARATA_BLAS_MIN_SIZE" said
}

test_the_default_least_size_is_512() {
    served_by "starata: dsyrk" preloaded "$scratch/caller" fortran 512 512
    served_by "spy: fortran" preloaded "$scratch/caller" fortran 512 511
}

test_the_least_size_is_the_edge_of_a_square_with_as_much_work() {
    export STARATA_BLAS_MIN_SIZE=40
    served_by "starata: dsyrk" preloaded "$scratch/caller" fortran 40 40
    served_by "spy: fortran" preloaded "$scratch/caller" fortran 40 39
    served_by "starata: dsyrk" preloaded "$scratch/caller" cblas 80 10
    served_by "spy: cblas" preloaded "$scratch/caller" cblas 20 128
}

test_a_blas_with_more_threads_than_we_have_workers_keeps_its_calls() {
    export STARATA_BLAS_MIN_SIZE=1 STARATA_WORKERS=1
    SPY_THREADS=1 served_by "starata: dsyrk" preloaded "$scratch/caller" cblas 50 50
    SPY_THREADS=9999 served_by "spy: cblas" preloaded "$scratch/caller" cblas 50 50
    grep -q "more threads" said
    STARATA_BLAS_MIN_SIZE=0 SPY_THREADS=9999 \
        served_by "starata: dsyrk" preloaded "$scratch/caller" cblas 50 50
}

test_linking_it_first_does_as_preloading_does() {
    compile "$programs/caller.c" "${ours[@]}" -lstarata-blas -Wl,--no-as-needed "${spy[@]}" -o first
    served_by "spy: cblas" ./first cblas 50 50
    STARATA_BLAS_MIN_SIZE=0 STARATA_METHOD=fast STARATA_TILE=8 \
        served_by "starata: dsyrk" ./first fortran 50 50
    grep -q path=fast said
}

test_a_program_with_no_other_blas_is_served() {
    compile "$programs/caller.c" "${ours[@]}" -lstarata-blas -o alone
    served_by "starata: dsyrk" ./alone fortran 50 50
    STARATA_TILE=x served_by "" ./alone cblas 50 50
}

test_a_blas_that_is_loaded_late_is_found_and_not_displaced() {
    compile -shared -fPIC "$programs/caller.c" "${spy[@]}" -o module.so
    compile "$programs/loader.c" -ldl -o loader
    served_by "spy: cblas" preloaded ./loader ./module.so cblas 50 50
    STARATA_BLAS_MIN_SIZE=0 served_by "starata: dsyrk" preloaded ./loader ./module.so cblas 50 50
}

test_our_own_calls_of_the_blas_do_not_come_back() {
    compile -DDIRECT "$programs/caller.c" "${ours[@]}" -lstarata -o direct
    served_by "starata: dsyrk" preloaded ./direct - 100 100
    same "$(wc -l <said)" 1
    STARATA_KERNEL=blas STARATA_METHOD=classical STARATA_TILE=50 \
        served_by "starata: dsyrk" preloaded ./direct - 100 100
    same "$(wc -l <said)" 1
}

test_a_bad_setting_is_named_and_the_result_is_right() {
    STARATA_BLAS_MIN_SIZE=-1 served_by "spy: cblas" preloaded "$scratch/caller" cblas 50 50
    grep -q "STARATA_BLAS_MIN_SIZE is '-1'" said
    STARATA_BLAS_MIN_SIZE=0 STARATA_METHOD=quick STARATA_VERBOSE=0 \
        served_by "spy: cblas" preloaded "$scratch/caller" cblas 50 50
    grep -q "STARATA_METHOD is 'quick'" said
}

test_nothing_is_printed_unless_it_is_asked_for() {
    compile "$programs/caller.c" "${blas[@]}" -o plain
    unset STARATA_VERBOSE
    same "$(preloaded ./plain cblas 50 50 2>&1)" ""
    same "$(STARATA_BLAS_MIN_SIZE=0 STARATA_TILE=8 preloaded ./plain cblas 50 50 2>&1)" ""
}

test_errors_reach_the_handler_that_the_program_has() {
    compile "$programs"/{caller,handlers}.c "${blas[@]}" -o one
    compile -DWITH_CBLAS "$programs"/{caller,handlers}.c "${ours[@]}" -lstarata-blas -o both
    same "$(preloaded ./one fortran -1 1 2>&1)" "xerbla: DSYRK 3"
    same "$(preloaded ./one cblas 1 0 2>&1)" "xerbla: DSYRK 7"
    same "$(./both fortran 1 -1 2>&1)" "xerbla: DSYRK 4"
    same "$(./both cblas 1 -1 2>&1)" "cblas_xerbla: cblas_dsyrk 5"
    same "$(preloaded "$scratch/caller" cblas -1 1 2>&1)" \
        "starata-blas: argument 4 of cblas_dsyrk is not valid"
}

run_tests
