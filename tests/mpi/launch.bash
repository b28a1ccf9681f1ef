# shellcheck shell=bash
# Starts ranks on this host alone, whatever its number of cores.

# plain_mpirun ARGUMENTS...
plain_mpirun() (
    export OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 OMPI_MCA_oob_tcp_if_include=lo
    if [ "$(id -u)" = 0 ]; then
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    fi
    "${MPIRUN:-mpirun}" --timeout 300 "$@"
)

# on_ranks P COMMAND...
on_ranks() {
    plain_mpirun --oversubscribe --bind-to none -n "$@"
}
