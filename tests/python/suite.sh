#!/bin/bash
# Runs pytest on the package in the source folder, with the library that was just built.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"

sources=$(realpath "$(dirname "$0")/../..")
python=$STARATA_TEST_BUILD/python/bin/python
[[ -x $python ]] || skip "tools/setup/python has not made $STARATA_TEST_BUILD/python"

test_the_package_agrees_with_numpy() {
    # A copy, since the source folder may hold the library of an editable install.
    mkdir starata
    cp "$sources"/lib/python/starata/*.py starata
    cp "$STARATA_TEST_BUILD/.libs/libstarata.so.0" starata
    PYTHONPATH=$PWD PYTHONDONTWRITEBYTECODE=1 \
        "$python" -m pytest -q -rs -c "$sources/pyproject.toml" "$sources/tests/python" starata | tee log
    if grep -q ^SKIPPED log; then skip_part "$(sed -n 's/^SKIPPED //p' log)"; fi
}

test_the_whole_jobs_are_measured_into_their_table() {
    [[ -f $STARATA_TEST_BUILD/.libs/libstarata-blas.so ]] || skip "this build has no drop-in"
    ROUNDS=1 EDGE=400 "$sources/tools/performance/measure" "$STARATA_TEST_BUILD/starata" results whole_jobs
    printf '%s\n' '<!-- measured whole_jobs -->' '<!-- end -->' >performance.md
    "$sources/tools/performance/publish" results . whole_jobs
    same "$(grep -c '^|.* | \*\*[0-9.]*\*\* | ' performance.md)" 8
}

run_tests
