#!/bin/bash
# The least-squares example, built against the installed library, on a generated table and on
# NIST's Longley data.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"
unset MAKEFLAGS MAKELEVEL MFLAGS
export STARPU_SILENT=1 STARPU_NCPU=2 STARPU_NOPENCL=0

data=$(realpath -m "${STARATA_TEST_DATA:-.}")

build_example() {
    local prefix=$scratch/prefix flags
    make -s -C "$STARATA_TEST_BUILD" install-{libLTLIBRARIES,includeHEADERS,pkgconfigDATA} \
        lib_LTLIBRARIES=libstarata.la libdir="$prefix/lib" includedir="$prefix/include" || return
    sed -i "s|^libdir=.*|libdir=$prefix/lib|; s|^includedir=.*|includedir=$prefix/include|" \
        "$prefix"/lib/pkgconfig/*.pc
    read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig:${PKG_CONFIG_PATH:-} \
        pkg-config --cflags --libs starata-starpu)
    ${CC:-cc} "$(dirname "$0")/../../examples/least_squares.c" "${flags[@]}" -lm \
        -Wl,-rpath,"$prefix/lib:$(pkg-config --variable=libdir starpu-1.3)" -o "$scratch/least_squares"
}

# Makes table.csv and its exact solution, wanted.csv. Each row of X stands twice, with residuals r
# and -r. So the residual is orthogonal to X, and a row that is lost or repeated changes the answer.
generate() {
    printf '%s\n' 7 -3 0.5 2 -1.25 4 1 >wanted.csv
    LC_ALL=C awk '{ b[NR] = $1 } END {
        for (i = 0; i < 50; i++) {
            seed = i % 25 ? seed : 1
            row = 1
            y = b[1] + (i < 25 ? 1 : -1) * (1 + i % 25)
            for (j = 2; j <= NR; j++) {
                seed = seed * 75 % 65537
                row = row "," seed % 19
                y += b[j] * (seed % 19)
            }
            print row "," y
        }
    }' wanted.csv >table.csv
}

copy_longley() {
    skip_without_data
    cp "$data/nist/longley_Xy.csv" table.csv
    cp "$data/nist/longley_certified_beta.csv" wanted.csv
}

# A NaN would print as letters, which some awks compare wrongly.
matches() {
    STARATA_VERBOSE=1 "$scratch/least_squares" table.csv >coefficients 2>verbose
    paste coefficients wanted.csv | LC_ALL=C awk '
        { error = ($1 / $2 - 1) ^ 2; if (error > worst) worst = error }
        NF != 2 || /[ni]/ { bad = 1 }
        END { print "largest relative error:", sqrt(worst); exit bad || NR != 7 || worst > 1e-12 }'
}

matches_with_strassen_steps() {
    local tile
    for tile in 1 2; do
        STARATA_METHOD=fast STARATA_TILE=$tile STARATA_CUTOFF=1 matches
        grep -q ' strassen=[1-9]' verbose || fail "no Strassen step in '$(<verbose)'"
    done
}

test_the_default_method_solves_a_generated_table() {
    generate
    matches
}

test_the_fast_method_solves_a_generated_table() {
    generate
    matches_with_strassen_steps
}

test_the_default_method_gives_longleys_certified_coefficients() {
    copy_longley
    matches
}

test_the_fast_method_gives_longleys_certified_coefficients() {
    copy_longley
    matches_with_strassen_steps
}

test_a_bad_table_is_refused() {
    printf '1,2,3\n1,2\n' >ragged.csv
    STARATA=$scratch/least_squares stops 1 "each line must be" ragged.csv
}

build_example >"$scratch/log" 2>&1 || fail "$(<"$scratch/log")" || exit
run_tests
