#!/bin/bash
# `starata gram` under mpirun.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"
source "$(dirname "$0")/launch.bash"
built libstarata-mpi || skip "this build has no MPI"

# npy FILE ORDER ROWS COLS TYPE: the header, for data that is then appended.
npy() {
    printf '\x93NUMPY\x01\x00\x76\x00%-117s\n' \
        "{'descr': '$5', 'fortran_order': $2, 'shape': ($3, $4), }" >"$1"
}

# sample ORDER: a.npy of 101×3 bytes, a.csv with the same numbers, and their Gram matrix in `answer`.
sample() {
    local i value
    for i in $(seq 0 100); do echo "$((i % 7)),$((i * i % 11)),$((100 - i))"; done >a.csv
    npy a.npy "$1" 101 3 '|u1'
    if [ "$1" = True ]; then cut -d, -f1 a.csv && cut -d, -f2 a.csv && cut -d, -f3 a.csv; else cat a.csv; fi |
        tr ',' '\n' | while read -r value; do printf '%b' "\\x$(printf %x "$value")"; done >>a.npy
    awk -F, '{ for (i = 1; i <= 3; i++) for (j = 1; j <= 3; j++) c[i, j] += $i * $j }
        END { for (i = 1; i <= 3; i++) print c[i, 1] "," c[i, 2] "," c[i, 3] }' a.csv >answer
}

test_each_rank_reads_its_own_rows_in_several_blocks() {
    for order in False True; do
        sample $order
        on_ranks 3 "$STARATA" gram a.npy -o c.csv --memory 0.1K --check --verbose 2>log
        cmp c.csv answer
        grep -q 'check passed' log
        (($(grep -c 'rank=2 ' log) > 1))
        # Rows would be more than the three tiles of sums that a rank can get.
        same "$(grep -cvE 'check passed|received=(0|6|12) ' log)" 0
    done
}

test_text_and_standard_input_are_read_by_one_rank_for_all() {
    sample False
    on_ranks 3 "$STARATA" gram a.csv --method fast --tile 2 --cutoff 1 --check --verbose 2>log | cmp - answer
    grep -E 'rank=2 .*received=[1-9]' log
    on_ranks 2 "$STARATA" gram - <a.npy | cmp - answer
}

test_weights_reach_the_ranks_with_their_rows() {
    sample True
    seq -50 50 >w.txt
    local flags
    for flags in "a.npy --weights-file w.txt --memory 2K" "a.csv --weights-file w.txt --precision single" \
        "a.npy --weights-column 1"; do
        # shellcheck disable=SC2086 # each is a list of words
        same "$(on_ranks 3 "$STARATA" gram $flags --check)" "$("$STARATA" gram $flags)"
    done
    on_ranks 2 "$STARATA" gram a.npy --weights-column 1 --covariance --check >c.csv
    same "$(cut -c1-10 c.csv)" "$("$STARATA" gram a.npy --weights-column 1 --covariance | cut -c1-10)"
}

test_pairwise_statistics_are_merged_from_each_ranks_rows() {
    local flag job
    # Floats: 1 2, 2 nan, 3 6, nan 7, 2 4.
    npy a.npy False 5 2 '<f4'
    for flag in 80\\x3f 00\\x40 00\\x40 c0\\x7f 40\\x40 c0\\x40 c0\\x7f e0\\x40 00\\x40 80\\x40; do
        printf '%b' "\\0\\0\\x$flag" >>a.npy
    done
    printf '1,2\n2,\n3,6\n,7\n2,4\n' >a.csv
    for job in "2 a.npy" "6 a.npy" "2 a.csv"; do
        same "$(on_ranks "${job% *}" "$STARATA" gram "${job#* }" --missing pairwise --covariance 2>log |
            awk -F, '{ printf "%.4f %.4f ", $1, $2 }')" "0.6667 2.0000 2.0000 4.9167 "
        grep -q "pair by pair: 2 of 5" log
    done
}

test_bytes_and_residues() {
    local order ranks flags
    for order in False True; do
        npy a.npy $order 3 2 '|i1'
        printf '\x80\x02\x7f\xff\x03\x05' >>a.npy
        for flags in "" --check --aat "--precision single" "--modulus 7" "--modulus 7 --aat" --center; do
            for ranks in 2 4; do
                # shellcheck disable=SC2086 # each is a list of words
                same "$(on_ranks $ranks "$STARATA" gram a.npy $flags | awk -F, '{ printf "%.6f %.6f ", $1, $2 }')" \
                    "$("$STARATA" gram a.npy $flags | awk -F, '{ printf "%.6f %.6f ", $1, $2 }')"
            done
        done
    done
    same "$(on_ranks 2 "$STARATA" gram a.npy --modulus 1000 | paste -s)" $'517,769\t769,35'
}

test_fewer_rows_than_ranks_with_large_means() {
    npy a.npy False 3 2 '<u4'
    for last in 00 02 01 01 02 00; do printf '%b' "\\x$last\\xca\\x9a\\x3b" >>a.npy; done
    on_ranks 5 "$STARATA" gram a.npy --covariance --check >c.csv
    same "$(awk -F, '{ printf "%.12f %.12f ", $1, $2 }' c.csv)" \
        "1.000000000000 -1.000000000000 -1.000000000000 1.000000000000 "
}

test_complex_input_and_aat() {
    printf '%%%%MatrixMarket matrix array complex general\n2 2\n1 1\n0 -1\n2 0\n3 -2\n' >a.mtx
    for flag in --check --aat --no-conjugate; do
        same "$(on_ranks 2 "$STARATA" gram a.mtx $flag)" "$("$STARATA" gram a.mtx $flag)"
    done
}

# fails_once MESSAGE MPIRUN-ARGUMENTS...
fails_once() {
    echo old >c.csv
    if on_ranks "${@:2}" 2>log; then fail "it succeeded"; fi
    same "$(grep -c '^starata:' log)" 1
    grep -qF -- "$1" log
    same "$(<c.csv)" old
}

test_a_failure_on_one_rank_is_told_once_and_loses_nothing() {
    sample False
    echo 1,2 >>a.csv
    fails_once a.csv 3 "$STARATA" gram a.csv -o c.csv --memory 2K
    fails_once 'is not an option' 3 "$STARATA" gram a.npy -o c.csv --wrong
    fails_once '(on rank 1)' 1 "$STARATA" gram a.npy -o c.csv : -n 1 "$STARATA" gram lost.npy -o c.csv
    fails_once 'differs between the ranks' 1 "$STARATA" gram a.npy -o c.csv : -n 1 "$STARATA" gram a.npy -o c.csv --tile 2
}

test_ranks_with_different_files_or_flags_are_refused_but_copies_are_not() {
    for name in one ten; do npy $name.npy False 2 1 '|u1'; done
    printf '\1\1' >>one.npy
    printf '\12\12' >>ten.npy
    printf '1\n1\n' >one.csv
    printf '10\n10\n' >ten.csv
    for type in npy csv; do
        fails_once 'not the file that rank 0 has' 1 "$STARATA" gram one.$type -o c.csv : \
            -n 1 "$STARATA" gram ten.$type -o c.csv
    done
    fails_once 'differ from those of rank 0' 1 "$STARATA" gram one.npy -o c.csv : \
        -n 1 "$STARATA" gram one.npy -o c.csv --center
    cp ten.npy copy.npy
    same "$(on_ranks 1 "$STARATA" gram ten.npy : -n 1 "$STARATA" gram copy.npy)" 200
}

# The ranks get nan and nan, 2^-75 and nan, and 2^60 and 2^61, in single precision.
test_ranks_share_their_scales_and_their_count_of_missing_values() {
    npy a.npy False 6 1 '<f4'
    printf '\0\0%b' '\xc0\x7f' '\xc0\x7f' '\0\x1a' '\xc0\x7f' '\x80\x5d' '\0\x5e' >>a.npy
    on_ranks 3 "$STARATA" gram a.npy --missing skip --covariance --check >c.csv 2>log
    awk '{ error = $1 / 2 ^ 120 - 1 } END { exit NR != 1 || /n/ || error ^ 2 > 1e-12 }' c.csv
    grep -q 'left out: 3 of 6' log
}

# mpirun gives the ranks terminals for their output.
test_a_large_result_is_printed_in_full() {
    seq -s, 20 >a.csv
    same "$(on_ranks 2 "$STARATA" gram a.csv)" "$("$STARATA" gram a.csv)"
}

# Rank 0 waits for more input, so the job is surely in the middle of its work.
test_a_killed_rank_ends_the_job_with_no_output() {
    mkdir out
    mkfifo a.csv
    exec 3<>a.csv
    seq -f '%g,1' 9000 >&3
    touch log
    on_ranks 2 bash -c "echo \$\$ >pid$own_rank; exec \"\$@\"" - \
        "$STARATA" gram a.csv -o out/c.npy --memory 64K --verbose 2>log 3>&- &
    local job=$!
    while ! grep -q 'rank=1 ' log && kill -0 $job; do
        seq -f '%g,1' 2000 >&3
        sleep 0.1
    done
    kill -KILL "$(<pid1)"
    if wait $job; then fail "the job succeeded"; fi
    [[ ! -s succeeded ]] || fail "a rank succeeded"
    same "$(ls -A out)" ""
}

run_tests
