# The Markdown table $table of docs/performance.md, from its groups' JSON lines of `starata bench`.
include "markdown";
def ratio($runs): "**\(.ratio | fixed)** (" +
    if $runs == 1 then "one run" else "\(.least_ratio | fixed)–\(.most_ratio | fixed)" end + ")";
def peer($role): .peers | map(select(.role == $role))[0];
def ratio_to($peer): .runs as $runs | if $peer then $peer | ratio($runs) else "" end;
def rival: if .ratio then .peers[0] else null end;
def cells: if . then [ratio_to(rival), (.gflops | round), (.error | round)] else ["", "", ""] end;
def find($wanted): map(select(shape == $wanted))[0];

def dsyrk:
    map(select(.group != "one_core")) as $all | $all[0] as $first |
    "Measured on \($first.cpu): \($first.threads) cores, kernel `\($first.kernel)`, FMA peak " +
        "\($all | map(.fma_peak_gflops) | max | round) GFLOP/s. The peers' kernels: " +
        ($first.peers | map("\(.name) on \(.kernel)") | join(", ")) + ".",
    "",
    (["A", "Ratio, all cores", "GFLOP/s", "e", "Ratio, one core", "GFLOP/s", "e"] | header),
    (map(select(.group == "one_core")) | sort_by(.rows != .cols, .cols)[] | shape as $name |
        [$name] + ($all | find($name) | cells) + cells | row);

def forms:
    (["Form", "A", "Kernel", "Ratio", "GFLOP/s", "e"] | header),
    (.[] | [.form, shape, "`\(.kernel)`"] + cells | row);

def sweep:
    (["A"] + [.[0].peers[1:][].name] | header),
    (.[] | select(.cols >= 256) | [shape] + [.peers[1:][].ratio | fixed] | row);

def ranks:
    (["A", "Ratio to `pdsyrk`", "GFLOP/s", "e", "`pdsyrk`", "Root-held, GFLOP/s",
        "Ratio to one process"] | header),
    (.[] | [shape] + cells + [
        (peer("scalapack") | if . then "\(.gflops | round) GFLOP/s: \(.layout)" else "" end),
        (peer("root-held") | if . then .gflops | round else "" end),
        ratio_to(peer("one-process"))] | row);

def tiles:
    (["A", "Tile edge", "Ratio to the tile algorithm", "GFLOP/s", "e"] | header),
    (.[] | [shape, .tiles] + cells | row);

def complex:
    (["Routine", "A", "Ratio", "GFLOP/s", "e"] | header),
    (.[] | ["`\(.routine)`", shape] + cells | row);

# The paper's AtA-D is root-held, so there the ratio is of that turn's median time.
def experiment:
    if .ranks == 1 then cells
    else peer("root-held") as $ours | rival as $rival |
        [if $rival then "**\($rival.seconds / $ours.seconds | fixed)**" else "" end,
            ($ours.gflops | round), ($ours.error | round)]
    end;

def experiment_name:
    if .ranks > 1 then "AtA-D, root-held, against `p\(.routine)` on \(.ranks) ranks"
    elif .routine == "ssyrk" then "AtA-S against `ssyrk` on \(.threads) cores"
    elif .routine == "dgemm" then "FastStrassen against `dgemm` on one core"
    else "AtA against `dsyrk` on one core" end;

def paper:
    (["Experiment", "A", "Ratio, default", "GFLOP/s", "e", "Ratio, literal", "GFLOP/s", "e"] |
        header),
    ([map(select(.form == "default")), map(select(.form == "literal"))] | transpose[] |
        (.[0] | [experiment_name, shape] + experiment) + (.[1] | experiment) | row);

[inputs | .group = (input_filename | sub(".*/"; "") | rtrimstr(".jsonl"))] |
"",
if $table == "dsyrk" then dsyrk
elif $table == "forms" then forms
elif $table == "sweep" then sweep
elif $table == "ranks" then ranks
elif $table == "tiles" then tiles
elif $table == "complex" then complex
else paper end,
""
