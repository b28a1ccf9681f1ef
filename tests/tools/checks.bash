# shellcheck shell=bash
# What the scripts that test the command share. A test is a function, which stops at its first
# failing command.
set -u
unset STARATA_{METHOD,TREE,TILE,CUTOFF,WORKERS,KERNEL,PLACEMENT,WEIGHT,VERBOSE}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "$*" >&2
    return 1
}

same() {
    [[ $1 == "$2" ]] || fail "got '$1', not '$2'"
}

# gives RESULT ARGS...: the command prints RESULT, whose rows have a space between them.
gives() {
    local output
    output=$("$STARATA" gram "${@:2}")
    same "${output//$'\n'/ }" "$1"
}

# stops CODE MESSAGE ARGS...: the command exits so, says so, and prints no result.
stops() {
    local code=0
    "$STARATA" "${@:3}" >"$scratch/out" 2>"$scratch/err" || code=$?
    same "$code" "$1"
    same "$(<"$scratch/out")" ""
    grep -qF -- "$2" "$scratch/err" || fail "'$(<"$scratch/err")' lacks '$2'"
}

refuses() {
    stops "$1" "$2" gram "${@:3}"
}

# Runs each function named test_* in an empty folder of its own.
run_tests() {
    local name code failed=0
    for name in $(compgen -A function test_); do
        mkdir "$scratch/$name"
        # Not in a condition, where bash would ignore set -e.
        (
            set -eo pipefail
            shopt -s inherit_errexit
            cd "$scratch/$name"
            "$name"
        )
        code=$?
        ((code == 0)) && echo "ok: ${name#test_}" && continue
        echo "FAILED: ${name#test_}"
        failed=1
    done
    return $failed
}
