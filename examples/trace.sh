#!/usr/bin/env bash
# Traces a small job in one process and on two ranks. It needs a StarPU that was built with FxT.
# Usage: trace.sh STARATA STARPU_BIN FOLDER
set -euo pipefail
export LC_ALL=C
if (($# != 3)); then
    echo "usage: trace.sh STARATA STARPU_BIN FOLDER" >&2
    exit 2
fi
examples=$(realpath "$(dirname "$0")")
# shellcheck source=../tools/setup/local-mpi.bash
source "$examples/../tools/setup/local-mpi.bash"
starata=$(realpath "$1")
fxt_tool=$(realpath -m "$2/starpu_fxt_tool")
if [[ ! -x $fxt_tool ]]; then
    echo "trace.sh: there is no $fxt_tool; ./bootstrap trace builds a StarPU with FxT" >&2
    exit 1
fi
mkdir -p "$3"
cd "$3"

# A task takes at most 8 by 8 tiles, so C has three for the tasks. The default budget would
# make a level outer, and the graph seven times as large.
size=1024
method=(--method fast --tile 64 --cutoff 256 --memory 1G)

# StarPU 1.3 draws a task before it knows its colour, so that is taken from the untidied trace.
colour_graph() {
    awk -F '"' '
        FILENAME == ARGV[1] {
            if (split($1, field, "\t") == 5 && field[1] == 6 && field[3] == "WS" &&
                split($2, rgb, " ") == 3 && rgb[1] + rgb[2] + rgb[3] > 3)
                colour[field[4]] = sprintf("#%02x%02x%02x", rgb[1], rgb[2], rgb[3])
            next
        }
        $4 in colour { sub(/#[0-9a-f]+/, colour[$4]) }
        { print }' "$@"
}

# trace FOLDER WORKERS [RANKS]
trace() (
    local job=("${method[@]}" --workers "$2") launcher=()
    if [[ ${3:-} ]]; then
        launcher=("${MPIRUN:-mpirun}" -n "$3")
    fi
    mkdir -p "$1"
    cd "$1"
    rm -f prof_file_*
    echo "--rows $size --cols $size ${job[*]}${3:+ --ranks $3}" >plan.arguments
    STARPU_FXT_TRACE=1 STARPU_FXT_PREFIX=$PWD/ \
        "${launcher[@]}" "$starata" gram ../a.csv -o gram.npy "${job[@]}"
    "$fxt_tool" -i prof_file_*
    mv paje.trace untidy.trace
    "$examples/tidy_paje.sh" untidy.trace >paje.trace
    colour_graph untidy.trace dag.dot >coloured.dot
    mv coloured.dot dag.dot
    rm untidy.trace
    echo "$PWD has paje.trace, dag.dot and tasks.rec"
)

awk -v n=$size 'BEGIN {
    for (i = 1; i <= n * n; i++)
        printf "%d%s", i * i % 17 - 8, i % n ? "," : "\n"
}' >a.csv

trace one-process 1
trace two-ranks 1 2
