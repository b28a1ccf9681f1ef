#!/usr/bin/env bash
# Draws what trace.sh left: the ranks' Gantt chart, and the task graph of the one process.
# It needs pj_dump, gnuplot and Graphviz.
# Usage: draw_traces.sh TRACES FOLDER
set -euo pipefail
export LC_ALL=C
if (($# != 2)); then
    echo "usage: draw_traces.sh TRACES FOLDER" >&2
    exit 2
fi

# A plot command for each codelet in the graph, with its colour there.
codelets() {
    sed -n 's/.*label="starata_\([a-z]*\)", fillcolor="\(#[0-9a-f]*\)".*/\1 \2/p' "$1/dag.dot" |
        awk '$1 != "sync" && !seen[$1]++ {
            printf "$tasks using 2:(strcol(4) eq \"%s\" ? $1 : NaN):2:3:($1 - 0.4):($1 + 0.4) ", $1
            printf "with boxxyerror fillcolor rgb \"%s\" title \"%s\", ", $2, $1
        }'
}

gantt() {
    gnuplot <<END
\$tasks <<TASKS
$(pj_dump "$1/paje.trace" | awk -F ', ' '$1 == "State" && $3 == "Worker State" && sub(/^starata_/, "", $8) {
    print $2 + 0, $4, $5, $8
}')
TASKS
set terminal pngcairo size 900,230 font ",10"
set key above horizontal samplen 2
set style fill solid noborder
set xlabel "time"
unset xtics
set autoscale xfix
set yrange [1.6:-0.6]
set ytics ("rank 0" 0, "rank 1" 1) scale 0
plot $(codelets "$1")
END
}

# Labels each task with its codelet and its tag's K, I and J.
label() {
    awk '
        FILENAME == ARGV[1] {
            if ($1 == "JobId:") job = "\"task_" $2 "\""
            if ($1 == "Tag:") {
                tag = substr("0000000000000000" $2, length($2) + 1)
                for (field = 1; field < 4; field++) {
                    digits = substr(tag, 4 * field + 1, 4)
                    while (digits ~ /^0./) digits = substr(digits, 2)
                    place[job] = place[job] " " digits
                }
            }
            next
        }
        sub(/label="starata_[a-z]*/, "&" place[$1]) { sub(/starata_/, ""); sub(/style=/, "ours=1, &") }
        { print }' "$1/tasks.rec" "$1/dag.dot"
}

# StarPU's own tasks give way to edges that bridge them.
graph() {
    # shellcheck disable=SC2016 # gvpr's variables
    label "$1" | gvpr -c '
        BEG_G { edge_t before, after; }
        N [ours != "1"] {
            for (before = fstin($); before; before = nxtin(before))
                for (after = fstout($); after; after = nxtout(after))
                    edge(before.tail, after.head, "");
            delete($G, $);
        }
        N [ours == "1" && label == "@(product|combine)*"] { fontcolor = "white"; }
        E { label = ""; }' |
        tred | dot -Tpng -Gdpi=80 -Granksep=0.3 -Nshape=box -Nheight=0.3 -Nfontname=sans
}

gantt "$1/two-ranks" >"$2/trace-gantt.png"
graph "$1/one-process" >"$2/trace-graph.png"
