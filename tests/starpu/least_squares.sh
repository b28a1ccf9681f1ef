#!/bin/bash
# The least-squares example, built against the installed library, on NIST's Longley data.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"
unset MAKEFLAGS MAKELEVEL MFLAGS
export STARPU_SILENT=1 STARPU_NCPU=2 STARPU_NOPENCL=0

nist=$(realpath -m "${STARATA_TEST_DATA:-/none}/nist")
[[ -f $nist/longley_Xy.csv ]] || skip_without_data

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

# A NaN would print as letters, which some awks compare wrongly.
matches_the_certified_coefficients() {
    STARATA_VERBOSE=1 "$scratch/least_squares" "$nist/longley_Xy.csv" >coefficients 2>verbose
    paste coefficients "$nist/longley_certified_beta.csv" | LC_ALL=C awk '
        { error = ($1 / $2 - 1) ^ 2; if (error > worst) worst = error }
        NF != 2 || /[ni]/ { bad = 1 }
        END { print "largest relative error:", sqrt(worst); exit bad || NR != 7 || worst > 1e-12 }'
}

test_the_default_method_matches() {
    matches_the_certified_coefficients
}

test_the_fast_method_matches_with_strassen_steps() {
    local tile
    for tile in 1 2; do
        STARATA_METHOD=fast STARATA_TILE=$tile STARATA_CUTOFF=1 matches_the_certified_coefficients
        grep -q ' strassen=[1-9]' verbose || fail "no Strassen step in '$(<verbose)'"
    done
}

test_a_bad_table_is_refused() {
    printf '1,2,3\n1,2\n' >ragged.csv
    STARATA=$scratch/least_squares stops 1 "each line must be" ragged.csv
}

build_example >"$scratch/log" 2>&1 || fail "$(<"$scratch/log")" || exit
run_tests
