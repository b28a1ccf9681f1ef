# The Markdown table $table of the docs, or the plot's CSV, from the JSON lines of `run`.
include "markdown";
def cores: .ranks * .cores;
def machine: if .ranks == 1 then "\(.cores)" else "\(.ranks)×\(.cores)" end;
def input_name: {process: "one process", held: "root-held", cyclic: "block-cyclic", rows: "row blocks"}[.form];

# One core's time over that of all, where a slower rank counts as that much less.
def efficiency:
    (.slowness | split(" ") | map(1 / tonumber) | add / length) as $speed |
    .alone / .seconds / cores / $speed;

def cell: if . then "\(.seconds | fixed) s, \(efficiency * 100 | round)%" else "" end;

# The tree and the input, as a column.
def kind: if .tree == "paper" then 0 elif .form == "held" or .form == "process" then 1 else 2 end;
def cells: . as $runs | [range(3) as $kind | $runs | map(select(kind == $kind))[0]];
def kinds: ["`paper`", "`balanced`", "`balanced`, distributed"];

def check:
    (["Cores", "Input", "A", "Measured", "Simulated", "Simulated over measured"] | header),
    (.[] | [machine, input_name, shape, "\(.real[3] | fixed) s (\(.real[0] | fixed)–\(.real[-1] | fixed))",
        "\(.seconds | fixed) s", (.seconds / .real[3] | fixed)] | row);

def scaling:
    (["Cores", "A"] + kinds | header),
    (group_by(.ranks, .cores, .rows)[] | (.[0] | [machine, shape]) + (cells | map(cell)) | row);

def traffic:
    (["Cores", "A", "Overlap", "Overlap, `classical`", "None", "None, `classical`"] | header),
    (group_by(.ranks, .cores, .rows)[] |
        (.[0] | [machine, shape]) + (sort_by(-.overlap, .method) | map(cell)) | row);

def unequal:
    (["Tree", "Input", "Weights", "Time, efficiency"] | header),
    (.[] | ["`\(.tree)`", input_name, if .weighted then "2 and 1" else "none" end, cell] | row);

def plot:
    group_by(.rows, .ranks)[] | [.[0].rows, .[0].ranks] + (cells | map(efficiency * cores)) | @csv;

[inputs] |
if $table == "plot" then plot
else "",
    if $table == "check" then check
    elif $table == "ranks" then map(select(.ranks == 16 or .ranks == 64)) | scaling
    elif $table == "nodes" then scaling
    elif $table == "traffic" then traffic
    else unequal end,
    ""
end
