# shellcheck shell=bash
# Starts ranks on this host alone, whatever its number of cores.
# shellcheck source=../../tools/setup/local-mpi.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/setup/local-mpi.bash"

# Open MPI and StarPU-MPI leak, from stacks that no suppression can name. So a sanitizer's report
# counts if it is of an error, or of a leak whose first frame past the allocators is in our sources.
blames_no_code_of_ours() {
    awk -v RS= '
        {
            caller = $0
            sub(/^.*(libsanitizer|support\/starve\.c)[^\n]*\n/, "", caller)
            sub(/\n.*/, "", caller)
        }
        /ERROR: AddressSanitizer|Sanitizer has encountered a fatal error/ { error = 1 }
        error || (/^Direct leak/ && caller ~ /\/(lib|runtime|codelets|tools|tests)\/[a-z_\/]*\.[ch]:/) {
            print
            found = 1
        }
        END { exit found }'
}

# plain_mpirun ARGUMENTS...
# After MPI_Abort, Open MPI 4's mpirun at times deadlocks on its way out, past its own timeout.
plain_mpirun() (
    reports=$(mktemp -d)
    trap 'rm -rf "$reports"' EXIT
    code=0
    ASAN_OPTIONS=${ASAN_OPTIONS:-}:abort_on_error=1:exitcode=0:log_path=$reports/rank \
        timeout --foreground -s KILL 310 "${MPIRUN:-mpirun}" --timeout 300 "$@" || code=$?
    find "$reports" -type f -exec cat {} + | blames_no_code_of_ours >&2 && exit $code
)

# on_ranks P COMMAND...
on_ranks() {
    plain_mpirun --oversubscribe --bind-to none -n "$@"
}
