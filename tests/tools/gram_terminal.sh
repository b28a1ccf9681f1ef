#!/bin/bash
# What `starata gram` shows on a terminal, and keeps from a pipe.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/checks.bash"

on_terminal() {
    script -qefc "\"\$STARATA\" gram $*" /dev/null </dev/null
}

# await FILE TENTHS: until the file has text, or for so many tenths of a second.
await() {
    for ((i = 0; i < $2; i++)); do
        [[ -s $1 ]] || sleep 0.1
    done
}

test_progress_shows_on_a_terminal_only() {
    mkfifo rows
    { seq 600 && await screen 600; } >rows &
    on_terminal rows --memory 1K -o c.csv >screen
    grep -q '^starata: [0-9]* rows in 0:' screen
    same "$(<c.csv)" 72180100
    { seq 600 && await never 15; } | gives 72180100 - --memory 1K 2>log
    same "$(<log)" ""
}

test_progress_gives_the_time_left_where_the_rows_are_known() {
    local header="{'descr': '|u1', 'fortran_order': False, 'shape': (2000,), }"
    mkfifo rows
    { printf '\x93NUMPY\x01\x00\x76\x00%-117s\n' "$header" && printf %1999s '' &&
        await screen 600 && echo; } >rows &
    on_terminal rows --memory 1K -o c.csv >screen
    grep -q '^starata: [0-9]*%, [0-9:]* left' screen
}

test_writing_text_shows_its_progress() {
    seq -s, 400 >a.csv
    mkfifo result
    { await screen 600 && cat >c.csv; } <result &
    on_terminal a.csv '>result' >screen
    wait $!
    grep -q '^starata: writing, [0-9]*%, [0-9:]* left' screen
    same "$(tail -n 1 c.csv)" "$(seq -s, 400 400 160000)"
}

# A pager takes the terminal out of its mode for lines.
test_progress_leaves_a_pager_alone() {
    mkfifo rows
    { seq 600 && await never 15; } >rows &
    script -qefc "stty -icanon && \"\$STARATA\" gram rows -o c.csv" /dev/null </dev/null >screen
    same "$(<c.csv)" 72180100
    if grep starata screen; then fail "the progress was shown"; fi
}

test_a_large_result_shows_its_corners_on_a_terminal() {
    printf '%s\n' 'größe,"b	b",a very long name,d,e,f,g,h,i,j,k' 1,2,3,4,5,6,7,8,9,10,1000.5 >a.csv
    on_terminal a.csv --delimiter , | tr -d '\r' >screen
    diff - screen <<'END'
             größe   b b  a very lon~  ...     i      j          k
      größe      1     2            3  ...     9     10       1000
        b b      2     4            6  ...    18     20       2001
a very lon~      3     6            9  ...    27     30       3002
        ...    ...   ...          ...  ...   ...    ...        ...
          i      9    18           27  ...    81     90       9004
          j     10    20           30  ...    90    100      1e+04
          k   1000  2001         3002  ...  9004  1e+04  1.001e+06
The corners of 11 x 11, to 4 digits. -o FILE saves all, and -o - prints all.
END
}

test_a_small_result_a_pipe_and_a_dash_get_every_digit() {
    seq -s, 0.125 11 >a.csv
    same "$(on_terminal a.csv -o - | tr -d '\r')" "$("$STARATA" gram a.csv)"
    same "$(on_terminal a.csv '| cat' | tr -d '\r')" "$("$STARATA" gram a.csv)"
    same "$(on_terminal a.csv --drop 1 | tr -d '\r')" "$("$STARATA" gram a.csv --drop 1)"
}

run_tests
