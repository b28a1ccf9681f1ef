# The Markdown table $table of docs/performance.md, from its group's JSON lines of `starata bench`.
include "markdown";
def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
def peer($role): .peers | map(select(.role == $role))[0];
def rivals: .peers | map(select(.role != "root-held" and .role != "one-process"));
def ratio: rivals | map(.ratio) | min;
def best_rival: rivals | map(.best_seconds) | min;

def cells:
    (if .ratio then ["**\(ratio | fixed)**", (best_rival / .best_seconds | fixed)] else ["", ""] end) +
    [.gflops, .error | round];
def cell_names: ["Ratio", "Best", "GFLOP/s", "e"];

def in_words: if length > 1 then "\(.[:-1] | join(", ")) and \(.[-1])" else .[0] end;

def headline:
    (map(.fma_peak_gflops) | max | round) as $peak |
    (.[0] | "\(.cpu), \(.threads) core\(if .threads > 1 then "s" else "" end), kernel " +
        "`\(.kernel)`, FMA peak \($peak) GFLOP/s. Against " +
        (.peers | map("\(.name) on its \(.kernel) kernel") | in_words) + "."),
    "",
    (["A"] + cell_names | header),
    (.[] | [shape] + cells | row);

def whole_jobs:
    (["Job, with NumPy \(.[0].numpy)", "A", "Without, s", "With, s", "Ratio", "Best"] | header),
    (.[] | [.job, shape, (.theirs, .ours | median | fixed),
        "**\([.theirs, .ours] | transpose | map(.[0] / .[1]) | median | fixed)**",
        ((.theirs | min) / (.ours | min) | fixed)] | row);

def forms:
    (["Form", "A"] + cell_names | header),
    (.[] | [.form, shape] + cells | row);

def kernels:
    (["Kernel", "OpenBLAS's", "A"] + cell_names | header),
    (.[] | ["`\(.kernel)`", .peers[0].kernel, shape] + cells | row);

def small:
    (["A"] + [.[0].peers[].name] | header),
    (.[] | .best_seconds as $ours |
        [shape] + [.peers[] | "**\(.ratio | fixed)**, \(.best_seconds / $ours | fixed)"] | row);

def is_small: .rows * .cols * .cols < 512 * 512 * 512;

def spread($name):
    min_by(ratio) as $worst |
    [$name, length, "**\($worst | ratio | fixed)** at \($worst | shape)", "**\(map(ratio) | median | fixed)**",
        (map(best_rival / .best_seconds) | (min, median) | fixed), (map(select(ratio < 1)) | length)] | row;

def random:
    (["Calls", "Shapes", "Worst ratio", "Median", "Worst of Best", "Median of Best", "Below 1"] | header),
    (map(select(is_small | not)) | spread("From 512² up")),
    (map(select(is_small)) | spread("Smaller"));

def start_up:
    def cost($name; $unit; f): [$name, "\(map(f) | median * {ms: 1e3, "µs": 1e6}[$unit] | round) \($unit)"] | row;
    (["Call", "Time"] | header),
    cost("A process's first, on the calling thread"; "µs"; .first_small),
    cost("Its first with tasks, which starts StarPU"; "ms"; .first_tasks),
    cost("A later one with six tasks, just after another"; "µs"; .awake),
    cost("The same, once the workers sleep"; "µs"; .asleep);

def ranks:
    (["A"] + cell_names + ["`pdsyrk`", "Root-held, GFLOP/s", "Ratio to one process"] | header),
    (.[] | [shape] + cells + [
        (peer("scalapack") | if . then "\(.gflops | round) GFLOP/s: \(.layout)" else "" end),
        (peer("root-held") | if . then .gflops | round else "" end),
        (peer("one-process") | if . then .ratio | fixed else "" end)] | row);

def tiles:
    (["A", "Tile edge"] + cell_names | header),
    (.[] | [shape, .tiles] + cells | row);

# The paper's AtA-D is root-held, so there the ratio is of the median times.
def experiment:
    if .ranks > 1 then
        peer("root-held") as $ours | .best_seconds = $ours.best_seconds |
            .peers[] |= (.ratio = .seconds / $ours.seconds)
    else . end | cells[:2];

def experiment_name:
    if .ranks > 1 then "AtA-D, root-held, against `p\(.routine)` on \(.ranks) ranks"
    elif .routine == "ssyrk" then "AtA-S against `ssyrk` on \(.threads) cores"
    elif .routine == "dgemm" then "FastStrassen against `dgemm` on one core"
    else "AtA against `dsyrk` on one core" end;

def paper:
    (["Experiment", "A", "Ratio", "Best", "Literal ratio", "Best"] | header),
    ([map(select(.form == "default")), map(select(.form == "literal"))] | transpose[] |
        (.[0] | [experiment_name, shape]) + map(experiment[]) | row);

"",
if $table == "headline" then headline
elif $table == "whole_jobs" then whole_jobs
elif $table == "forms" or $table == "flat_and_narrow" then forms
elif $table == "kernels" then kernels
elif $table == "small" then small
elif $table == "random" then random
elif $table == "plot" then .[] | [.rows, .cols, ratio] | @csv
elif $table == "start_up" then start_up
elif $table == "ranks" then ranks
elif $table == "tiles" then tiles
else paper end,
if $table | IN("headline", "plot") then empty else "", "Measured on \(.[0].cpu)." end,
""
