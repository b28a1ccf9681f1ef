#!/bin/bash
# What `make install` leaves is enough to build and run a program, and exports only public names.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/tools/checks.bash"

sources=$(realpath "$(dirname "$0")/..")
staged=$scratch/staged
MAKEFLAGS='' make -s -C "$STARATA_TEST_BUILD" install DESTDIR="$staged" >/dev/null || exit
library=$(find "$staged" -name libstarata.so)
export LD_LIBRARY_PATH=${library%/*}${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

test_the_example_builds_through_pkg_config() {
    local flags
    read -ra flags < <(PKG_CONFIG_SYSROOT_DIR=$staged PKG_CONFIG_PATH=${library%/*}/pkgconfig \
        pkg-config --cflags --libs starata)
    cc "$sources/examples/gram.c" "${flags[@]}" -o gram
    same "$(./gram | xargs)" "35 44 56"
}

test_the_installed_command_runs() {
    printf '1,2\n3,4\n5,6\n' >s.csv
    STARATA=$(find "$staged" -name starata -type f) gives "35,44 44,56" s.csv --method fast
}

test_the_exported_names_are_the_headers() {
    same "$(nm -D --defined-only "$library" | awk '{print $3}' | sort)" \
        "$(grep '^STARATA_API' "$sources/lib/starata.h" | grep -o 'starata_[a-z_]*(' | tr -d '(' | sort)"
}

run_tests
