# The Markdown tables of docs/performance.md, from the JSON lines of `starata bench`.
def fixed: (. * 100 | round) as $x | "\($x / 100 | floor).\("0\($x % 100)" | .[-2:])";
def shape: if .rows == .cols then "\(.rows)²" else "\(.rows)×\(.cols)" end;
def row: "| " + (map(tostring) | join(" | ")) + " |";
def header: row, (map("---") | row);
def ratio: .runs as $runs | .peers[0] |
    "**\(.ratio | fixed)** (" +
    if $runs == 1 then "one run" else "\(.least_ratio | fixed)–\(.most_ratio | fixed)" end + ")";
def cells: if . then [ratio, (.gflops | round), (.error | round)] else ["", "", ""] end;
def find($wanted): map(select(shape == $wanted))[0];

($sweep + $all_cores) as $all | $sweep[0] as $first |

"",
"Measured on \($first.cpu): \($first.threads) cores, kernel `\($first.kernel)`, FMA peak " +
    "\($all | map(.fma_peak_gflops) | max | round) GFLOP/s. The peers' kernels: " +
    ($first.peers | map("\(.name) on \(.kernel)") | join(", ")) + ".",
"",
"### `dsyrk` against \($first.peers[0].name)",
"",
(["A", "Ratio, all cores", "GFLOP/s", "e", "Ratio, one core", "GFLOP/s", "e"] | header),
($one_core | sort_by(.rows != .cols, .cols)[] | shape as $name |
    [$name] + ($all | find($name) | cells) + cells | row),
"",
"### Other forms, on all cores",
"",
(["Form", "A", "Kernel", "Ratio", "GFLOP/s", "e"] | header),
($forms[] | [.form, shape, "`\(.kernel)`"] + cells | row),
"",
"### Ratios to the other peers, on all cores",
"",
(["A"] + [$first.peers[1:][].name] | header),
($sweep[] | select(.cols >= 256) | [shape] + [.peers[1:][].ratio | fixed] | row),
""
