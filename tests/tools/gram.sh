#!/bin/bash
# `starata gram` from the command line, on small files with known answers.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/checks.bash"

# Small inputs reach a Strassen step only with these.
tiny=(--method fast --tile 1 --cutoff 1)

always_gives() {
    gives "$@"
    gives "$@" "${tiny[@]}"
}

save_s() {
    printf '1,2\n3,4\n5,6\n' >s.csv
}

# npy TYPE FORTRAN_ORDER SHAPE DATA, with the data in printf's escapes.
npy() {
    printf '\x93NUMPY\x01\x00\x76\x00%-117s\n%b' \
        "{'descr': '$1', 'fortran_order': $2, 'shape': $3, }" "$4"
}

test_csv_goes_to_standard_output() {
    save_s
    always_gives "35,44 44,56" s.csv
}

test_a_symmetric_files_diagonal_is_not_doubled() {
    printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' \
        '2 2 3' '1 1 2' '2 1 1' '2 2 3' >a.mtx
    always_gives "5,5 5,10" a.mtx
}

test_legal_numbers_are_read() {
    printf '%s\r\n' '%%MatrixMarket matrix array real general' '' '4 1' .5 -.25 +2. 1E+00 >a.mtx
    always_gives 5.3125 a.mtx
}

test_the_npy_order_flag_is_obeyed_in_both_precisions() {
    local d='\0\0\0\0\0\0' f='\0\0'
    npy '<f8' False '(3, 2)' "$d\xf0\x3f$d\x00\x40$d\x08\x40$d\x10\x40$d\x14\x40$d\x18\x40" >c8.npy
    npy '<f8' True '(3, 2)' "$d\xf0\x3f$d\x08\x40$d\x14\x40$d\x00\x40$d\x10\x40$d\x18\x40" >f8.npy
    npy '<f4' False '(3, 2)' "$f\x80\x3f$f\x00\x40$f\x40\x40$f\x80\x40$f\xa0\x40$f\xc0\x40" >c4.npy
    npy '<f4' True '(3, 2)' "$f\x80\x3f$f\x40\x40$f\xa0\x40$f\x00\x40$f\x80\x40$f\xc0\x40" >f4.npy
    for file in {c,f}{4,8}.npy; do
        always_gives "35,44 44,56" "$file"
    done
}

test_float32_stays_float32() {
    npy '<f4' False '(1,)' '\0\0\x40\x40' >a.npy
    "$STARATA" gram a.npy -o c.npy --verbose 2>log
    grep -q '^starata: ssyrk ' log
    grep -qa "f4', 'fortran_order': False, 'shape': (1, 1)" c.npy
    same "$(od -An -j128 -tf4 c.npy | xargs)" 9
}

test_no_rows_give_zeros() {
    for order in True False; do
        npy '<f8' "$order" '(0, 2)' '' >a.npy
        always_gives "0,0 0,0" a.npy
    done
}

test_a_nan_reaches_only_its_row_and_column() {
    printf '1,nan\n3,4\n' >a.csv
    always_gives "10,nan nan,nan" a.csv
}

test_a_result_of_many_blocks_is_full() {
    seq -s, 70 >a.csv
    { printf '%s\n' '%%MatrixMarket matrix array real general' '1 70' && seq 70; } >a.mtx
    local want
    want=$(for i in {1..70}; do seq -s, "$i" "$i" $((70 * i)); done | xargs)
    gives "$want" a.csv
    gives "$want" a.mtx
}

test_the_extension_of_the_output_picks_its_format() {
    save_s
    for file in c.csv c.MTX c.Npy; do
        gives "" s.csv -o "$file"
        gives "3161,4004 4004,5072" "$file"
    done
    same "$(xargs <c.csv)" "35,44 44,56"
    same "$(xargs <c.MTX)" "%%MatrixMarket matrix array real general 2 2 35 44 44 56"
    same "$(od -An -j128 -tf8 c.Npy | xargs)" "35 44 44 56"
}

test_a_bad_input_leaves_the_earlier_result_and_no_litter() {
    printf '1,2\n3,x\n' >a.csv
    echo earlier >c.csv
    refuses 1 "starata: a.csv: line 2, column 2: 'x' is not a number" a.csv -o c.csv
    refuses 1 "is not a number" a.csv -o new.csv
    same "$(<c.csv)" earlier
    shopt -s dotglob
    same "$(echo ./*)" "./a.csv ./c.csv"
}

test_a_bad_output_is_found_before_the_input_is_read() {
    refuses 2 "the format of 'c.txt' is not known" absent.csv -o c.txt
    refuses 1 "cannot write absent/c.csv" absent.csv -o absent/c.csv
}

test_the_input_is_not_overwritten() {
    save_s
    refuses 2 "is the input" s.csv -o ./s.csv
    same "$(xargs <s.csv)" "1,2 3,4 5,6"
}

test_a_result_too_large_for_memory_is_refused() {
    printf '%s\n' '%%MatrixMarket matrix coordinate real general' '1 10000000 0' >a.mtx
    refuses 1 "a.mtx: the result is 10000000 x 10000000 and needs 8e+05 GB" a.mtx
}

test_a_full_standard_output_is_a_failure() {
    save_s
    local code=0
    "$STARATA" gram s.csv >/dev/full 2>log || code=$?
    same "$code" 1
    grep -q 'cannot write to standard output' log
}

test_the_command_line_is_checked_and_explained() {
    refuses 2 "no input was named"
    refuses 2 "'b.csv' was not expected" a.csv b.csv
    "$STARATA" gram --help >help
    grep -q '^  starata gram .* -o ' help
}

run_tests
