#!/usr/bin/env bash
# Generates a table whose columns have very different units, and computes its Gram matrix.
# Usage: demo.sh STARATA FOLDER
set -euo pipefail
starata=$1
folder=$2
mkdir -p "$folder"

show() {
    printf '\n$ starata %s\n' "$*"
    "$starata" "$@"
}

LC_ALL=C awk 'BEGIN {
    srand(1)
    for (row = 0; row < 4000; row++)
        for (col = 0; col < 600; col++)
            printf "%.6g%s", (rand() - 0.5) * 10 ^ (col % 7 - 3), col < 599 ? "," : "\n"
}' >"$folder/sample.csv"

show gram "$folder/sample.csv" -o "$folder/gram.csv" --verbose
echo "The corner of its 600 x 600 result:"
head -n 3 "$folder/gram.csv" | cut -d, -f1-3

show plan --rows 8192 --cols 8192
show bench --size 4096 --runs 3
