#!/bin/bash
# A calibrating run leaves performance models that StarPU's own tool shows.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"

PATH=$(pkg-config --variable=exec_prefix starpu-1.3)/bin:$PATH
has starpu_perfmodel_display || skip "there is no starpu_perfmodel_display (Debian: starpu-tools)"

test_the_tool_shows_each_model_with_times_and_flops() {
    export STARPU_PERF_MODEL_DIR=$PWD/models STARPU_SILENT=1 STARPU_NOPENCL=0
    awk 'BEGIN { for (i = 1; i <= 128 * 128; i++) printf "%d%s", i % 7, i % 128 ? "," : "\n" }' >a.csv
    STARPU_CALIBRATE=1 "$STARATA" gram a.csv -o c.npy --method fast --tile 2 --cutoff 64
    STARPU_CALIBRATE=1 "$STARATA" gram a.csv -o c.npy --method classical --tile 16
    local model
    for model in starata_{norms,sum,product,combine,gemm,syrk}; do
        starpu_perfmodel_display -l 2>&1 | grep -c "<$model\." >/dev/null
        # The columns are footprint, bytes, flops, mean, deviation and samples.
        starpu_perfmodel_display -s "$model" | LC_ALL=C awk '
            NF == 6 && $1 !~ /^#/ && $3 > 0 && $4 > 0 && $6 > 0 { found = 1 }
            END { exit !found }' || fail "$model has no measurement"
    done
}

run_tests
