#!/usr/bin/env bash
# Mends the paje.trace that StarPU 1.3's starpu_fxt_tool writes.
# Usage: tidy_paje.sh paje.trace >tidy.trace
set -euo pipefail
export LC_ALL=C
trace=${1:?usage: tidy_paje.sh paje.trace >tidy.trace}

# The format wants events in order of time, and the tool writes each rank's and thread's as they come.
in_order() {
    awk '!($1 ~ /^[0-9]+$/ && $1 > 6)' "$trace"
    awk '$1 ~ /^[0-9]+$/ && $1 > 6' "$trace" | sort -s -k 2,2n
}

in_order | awk '
    BEGIN { FS = OFS = "\t" }

    # The colours of codelets are written from 0 to 255, where the format has 0 to 1.
    $1 == 6 && $3 == "WS" && split($5, rgb, /[" ]/) >= 4 && rgb[2] + rgb[3] + rgb[4] > 3 {
        $5 = sprintf("\"%.3f %.3f %.3f\"", rgb[2] / 255, rgb[3] / 255, rgb[4] / 255)
    }

    # When a message makes a task ready, the thread of StarPU-MPI hands it to the scheduler. The
    # tool writes that as the state of a user thread, for which it has made no container.
    $1 == 7 { made[$3] = 1 }
    $1 == 11 && $4 == "US" && !made[$3]++ {
        rank = $3
        sub(/t[0-9]+$/, "", rank)
        print 7, $2, $3, "UT", rank "p", rank "MPIThread"
    }

    { print }'
