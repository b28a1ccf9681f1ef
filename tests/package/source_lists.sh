#!/bin/bash
# The lists of source packages follow from the machine's own, in both of APT's forms.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../tools/checks.bash"

sources=$(realpath "$(dirname "$0")/../..")
has apt-config || skip "this machine has no APT"

derive() {
    mkdir etc/apt.conf.d
    echo "Dir::Etc \"$PWD/etc\";" >apt.conf
    APT_CONFIG=$PWD/apt.conf "$sources/tools/setup/source-lists" made
}

test_lines_keep_their_options() {
    mkdir -p etc/sources.list.d
    printf '# deb file:/old x main\ndeb-src file:/a x main\n\tdeb  file:/a x main' >etc/sources.list
    echo 'deb [signed-by=/key] file:/b y main' >etc/sources.list.d/b.list
    derive
    same "$(cat made/*.list)" $'deb-src file:/a x main\ndeb-src [signed-by=/key] file:/b y main'
}

test_stanzas_keep_their_fields() {
    mkdir -p etc/sources.list.d
    printf 'Types: deb\nURIs: file:/a\n\ntypes: deb deb-src\nEnabled: no\n' >etc/sources.list.d/a.sources
    derive
    same "$(cat made/*)" $'Types: deb-src\nURIs: file:/a\n\nTypes: deb-src\nEnabled: no'
}

run_tests
