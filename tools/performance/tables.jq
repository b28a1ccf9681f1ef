# The Markdown table $table of docs/performance.md, from its group's JSON lines of `starata bench`.
include "markdown";
def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
def peer($role): .peers | map(select(.role == $role))[0];
def rivals: .peers | map(select(.role != "root-held" and .role != "one-process"));
def ratio: rivals | map(.ratio) | min;
def best_rival: rivals | map(.best_seconds) | min;

# Of one line, or of several that each have one round.
def cells_of_all:
    ["**\(map(ratio) | median | fixed)**",
        ((map(best_rival) | min) / (map(.best_seconds) | min) | fixed),
        (map(.gflops) | median | round), (map(.error) | max | round)];
def cells: if .ratio then [.] | cells_of_all else ["", "", (.gflops | round), (.error | round)] end;
def cell_names: ["Ratio", "Best", "GFLOP/s", "e"];

def in_words: if length > 1 then "\(.[:-1] | join(", ")) and \(.[-1])" else .[0] end;

def shapes:
    (map(.fma_peak_gflops) | max | round) as $peak |
    (.[0] | "\(.cpu), \(.threads) core\(if .threads > 1 then "s" else "" end), kernel " +
        "`\(.kernel)`, FMA peak \($peak) GFLOP/s. Against " +
        (.peers | map("\(.name) on its \(.kernel) kernel") | in_words) + "."),
    "",
    (["A", "Rounds"] + cell_names | header),
    (.[] | [shape, .runs] + cells | row);

def whole_jobs:
    (["Job, with NumPy \(.[0].numpy)", "A", "Without, s", "With, s", "Ratio", "Best"] | header),
    (.[] | [.job, shape, (.theirs, .ours | median | fixed),
        "**\([.theirs, .ours] | transpose | map(.[0] / .[1]) | median | fixed)**",
        ((.theirs | min) / (.ours | min) | fixed)] | row);

def forms:
    (["Form", "A", "Kernel"] + cell_names | header),
    (to_entries | group_by(.value.form) | sort_by(.[0].key)[] | map(.value) |
        (.[0] | [.form, shape, "`\(.kernel)`"]) + cells_of_all | row);

def speed_up:
    (["A", "Workers", "One worker, s", "All, s", "Speed-up", "Best"] | header),
    (.[] | [shape, .threads, (.one, .all | median | fixed),
        "**\([.one, .all] | transpose | map(.[0] / .[1]) | median | fixed)**",
        ((.one | min) / (.all | min) | fixed)] | row);

def kernels:
    (["Kernel", "OpenBLAS's", "A", "Cores", "Rounds"] + cell_names | header),
    (.[] | ["`\(.kernel)`", .peers[0].kernel, shape, .threads, .runs] + cells | row);

# The first table has the larger sizes.
def sweep:
    (["A"] + [.[0].peers[].name] | header),
    (.[] | select(.cols >= 32 and .cols < 2048) | .best_seconds as $ours |
        [shape] + [.peers[] | "**\(.ratio | fixed)**, \(.best_seconds / $ours | fixed)"] | row);

def is_small: .rows * .cols * .cols < 512 * 512 * 512;
def against_openblas: .peers |= .[:1];

def spread($name):
    min_by(ratio) as $worst |
    [$name, length, "**\($worst | ratio | fixed)** at \($worst | shape)", "**\(map(ratio) | median | fixed)**",
        (map(best_rival / .best_seconds) | (min, median) | fixed), (map(select(ratio < 1)) | length)] | row;

def random:
    (["Calls", "Shapes", "Worst ratio", "Median", "Worst of Best", "Median of Best", "Below 1"] | header),
    (map(select(.threads == 1)) | spread("One core")),
    (map(select(.threads > 1)) |
        (map(select(is_small | not)) | spread("All cores, from 512² up")),
        (map(select(is_small)) | spread("All cores, smaller"),
            (map(against_openblas) | spread("The same, against Debian's OpenBLAS alone"))));

def flat:
    (["A", "Cores"] + cell_names | header),
    (sort_by(.cols, .rows)[] | [shape, .threads] + cells | row);

def narrow:
    (["A", "Stored", "Cores"] + cell_names + ["GB/s"] | header),
    (sort_by(.cols)[] | [shape, .form, .threads] + cells + [8e-9 * .rows * .cols / .seconds | round] | row);

def start_up:
    def cost($name; $unit; f): [$name, "\(map(f) | median * {ms: 1e3, "µs": 1e6}[$unit] | round) \($unit)"] | row;
    (["Call", "Time"] | header),
    cost("A process's first, on the calling thread"; "µs"; .first_small),
    cost("Its first with tasks, which starts StarPU"; "ms"; .first_tasks),
    cost("A later one with six tasks, just after another"; "µs"; .awake),
    cost("The same, once the workers sleep"; "µs"; .asleep);

def ranks:
    (["A", "Over"] + cell_names + ["`pdsyrk`", "Root-held, GFLOP/s", "Ratio to one process"] | header),
    (.[] | [shape, .form] + cells + [
        (peer("scalapack") | if . then "\(.gflops | round) GFLOP/s: \(.layout)" else "" end),
        (peer("root-held") | if . then .gflops | round else "" end),
        (peer("one-process") | if . then .ratio | fixed else "" end)] | row);

def tiles:
    (["A", "Tile edge"] + cell_names | header),
    (.[] | [shape, .tiles] + cells | row);

def complex:
    (["Routine", "A"] + cell_names | header),
    (.[] | ["`\(.routine)`", shape] + cells | row);

# The paper's AtA-D is root-held, so there the ratio is of the median times.
def experiment:
    if .ranks > 1 then
        peer("root-held") as $ours | . + ($ours | {best_seconds, gflops, error}) |
            .peers[] |= (.ratio = .seconds / $ours.seconds)
    else . end | cells;

def experiment_name:
    if .ranks > 1 then "AtA-D, root-held, against `p\(.routine)` on \(.ranks) ranks"
    elif .routine == "ssyrk" then "AtA-S against `ssyrk` on \(.threads) cores"
    elif .routine == "dgemm" then "FastStrassen against `dgemm` on one core"
    else "AtA against `dsyrk` on one core" end;

def paper:
    (["Experiment", "A", "Method"] + cell_names | header),
    ([map(select(.form == "default")), map(select(.form == "literal"))] | transpose[][] |
        [experiment_name, shape, .form] + experiment | row);

"",
if $table == "headline" or $table == "one_core" then shapes
elif $table == "whole_jobs" then whole_jobs
elif $table == "forms" then forms
elif $table == "speed_up" then speed_up
elif $table == "kernels" then kernels
elif $table == "sweep" then sweep
elif $table == "random" then random
elif $table == "plot" then .[] | select((.threads > 1) == $ARGS.named.all) | [.rows, .cols, ratio] | @csv
elif $table == "flat" then flat
elif $table == "narrow" then narrow
elif $table == "start_up" then start_up
elif $table == "ranks" then ranks
elif $table == "tiles" then tiles
elif $table == "complex" then complex
else paper end,
if $table | IN("headline", "one_core", "plot") then empty else "", "Measured on \(.[0].cpu)." end,
""
