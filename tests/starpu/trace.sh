#!/bin/bash
# What examples/trace.sh left agrees with the plan, and loads. It needs FxT, so `make check` leaves
# it out.
# Usage: trace.sh FOLDER STARATA
if (($# != 2)); then
    echo "usage: trace.sh FOLDER STARATA" >&2
    exit 2
fi
traces=$(realpath "$1")
STARATA=$(realpath "$2")
runs=("$traces"/{one-process,two-ranks})
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"
export LC_ALL=C

# planned RUN KEY
planned() {
    xargs "$STARATA" plan --json <"$1/plan.arguments" | jq -e ".$2"
}

# as_json FILE: the records of a .rec file.
as_json() {
    jq -Rs 'split("\n\n") | map([capture("(?<key>[A-Za-z]+): (?<value>.*)"; "g")] | from_entries)' "$1"
}

# products RUN FILTER
products() {
    as_json "$1/tasks.rec" | jq -c "map(select(.Name == \"starata_product\")) | $2"
}

test_the_tasks_are_those_of_the_plan() {
    local run
    for run in "${runs[@]}"; do
        same "$(products "$run" length)" "$(planned "$run" tasks)"
        same "$(products "$run" "map(.GFlop | tonumber) | add * 1e9 / 2 /
            $(planned "$run" multiplications) - 1 | fabs < 1e-3")" true
    done
}

test_each_task_has_its_codelets_name() {
    local run
    for run in "${runs[@]}"; do
        same "$(as_json "$run/tasks.rec" | jq -c 'map(select(.Model) | .Name == .Model) | unique')" "[true]"
    done
}

# A has 16 by 16 stored tiles, and a task takes 8 by 8 of them.
test_the_tags_give_each_products_place() {
    local run
    for run in "${runs[@]}"; do
        same "$(products "$run" 'map(.Tag) | unique | length')" "$(planned "$run" tasks)"
        same "$(products "$run" 'map("000000000000" + .Tag | .[-12:]) | unique')" \
            "$(printf '%s\n' 000{0,8}{00000000,00080000,00080008} | jq -Rnc '[inputs]')"
    done
}

test_starpus_tool_totals_the_products() {
    has python3 || skip "there is no python3"
    local tool
    tool=$(pkg-config --variable=exec_prefix starpu-1.3)/bin/starpu_trace_state_stats.py
    same "$(python3 "$tool" "${runs[0]}/trace.rec" | awk -F , '$1 == "\"starata_product\"" { print $2 }')" \
        "$(planned "${runs[0]}" tasks)"
}

test_the_products_handles_have_names_and_coordinates() {
    local run
    for run in "${runs[@]}"; do
        as_json "$run/data.rec" | jq 'map(select(.Name and .Coordinates) | .Handle)' >named
        same "$(products "$run" "(map(.Handles | split(\" \")) | add) - $(<named)")" "[]"
    done
}

test_both_ranks_multiply() {
    same "$(products "${runs[1]}" 'map(.MPIRank) | unique')" '["0","1"]'
}

test_pj_dump_loads_the_trace_with_a_state_for_each_product() {
    local run
    for run in "${runs[@]}"; do
        pj_dump "$run/paje.trace" >dump
        # StarPU sets a task's state twice, and the first lasts no time.
        same "$(awk -F ', ' '$1 == "State" && $8 == "starata_product" && $6 > 0' dump | wc -l)" \
            "$(planned "$run" tasks)"
    done
}

test_graphviz_loads_the_graph_with_each_product_in_colour() {
    local run
    for run in "${runs[@]}"; do
        dot -Tplain "$run/dag.dot" >plain
        same "$(grep -E '^node .* starata_product ' plain | grep -cv '#aaaaaa')" \
            "$(planned "$run" tasks)"
    done
}

run_tests
