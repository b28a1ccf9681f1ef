#!/bin/bash
# The limits on memory are seen and kept. The cgroups here are plain folders, which a preloaded
# library makes the command take for its own.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/checks.bash"
source "$(dirname "$0")/../mpi/launch.bash"
unset "${!STARPU_LIMIT_@}" STARPU_USE_NUMA

has jq || skip "there is no jq"

mib=$((1 << 20))
ram=$(($(getconf _PHYS_PAGES) * $(getconf PAGESIZE)))
((ram >= 2048 * mib)) || skip "the mock limits must be below the machine's memory"

# belongs_to LINES...: the process's /proc/self/cgroup, with nothing mounted yet.
belongs_to() {
    mkdir -p proc/self
    printf '%s\n' "$@" >proc/self/cgroup
    echo '21 1 8:1 / / rw - ext4 /dev/sda1 rw' >proc/self/mountinfo
    export STARATA_TEST_PROC=$PWD/proc
    export LD_PRELOAD=$STARATA_TEST_BUILD/tests/tools/.libs/mock_proc.so
}

# mounts CGROUP FOLDER TYPE OPTIONS
mounts() {
    local point=$PWD/$2
    echo "30 21 0:26 $1 ${point// /\\040} rw shared:4 - $3 cgroup $4" >>proc/self/mountinfo
}

# put FILE TEXT
put() {
    mkdir -p "$(dirname "$1")"
    echo "$2" >"$1"
}

# in_container MEBIBYTES
in_container() {
    belongs_to 0::/
    mounts / v2 cgroup2 rw
    put v2/memory.max $(($1 * mib))
}

limit_is() {
    same "$("$STARATA" info --json | jq .memory_limit)" "$1"
}

# planned ARGS...: the default workspace for a call that would gladly have 100 MiB and more.
planned() {
    "$STARATA" plan --rows 16384 --cols 16384 --cutoff 1024 --workers 2 --json "$@" |
        jq .workspace
}

# zeros ROWS COLS: a .npy file of doubles that takes no room on the disk.
zeros() {
    printf '\x93NUMPY\x01\x00\x76\x00%-117s\n' \
        "{'descr': '<f8', 'fortran_order': False, 'shape': ($1, $2), }" >a.npy
    truncate -s $((128 + 8 * $1 * $2)) a.npy
}

# most FIELD: its largest value in the verbose lines of the file "log".
most() {
    grep -o " $1=[0-9]*" log | cut -d= -f2 | sort -n | tail -1
}

test_version_2_gives_the_least_limit_up_to_the_root() {
    belongs_to 0::/job/step/task
    mounts / 'cgroup fs' cgroup2 rw,nsdelegate
    put 'cgroup fs/job/step/task/memory.max' max
    put 'cgroup fs/job/other/memory.max' $mib
    limit_is $ram
    put 'cgroup fs/job/step/memory.max' $((900 * mib))
    limit_is $((900 * mib))
    put 'cgroup fs/job/memory.max' $((800 * mib))
    limit_is $((800 * mib))
    put 'cgroup fs/job/step/task/memory.high' $((700 * mib))
    limit_is $((700 * mib))
    "$STARATA" info | grep -x 'memory  *700 MiB usable' >/dev/null
}

test_version_1_is_read_from_the_memory_controller() {
    belongs_to 5:cpu,cpuacct:/other 4:hugetlb,memory:/job 0::/other
    mounts / cpu cgroup rw,cpu,cpuacct
    mounts / memory cgroup rw,hugetlb,memory
    mounts / unified cgroup2 rw
    put cpu/job/memory.limit_in_bytes $mib
    put memory/other/memory.limit_in_bytes $mib
    put memory/memory.limit_in_bytes 9223372036854771712
    limit_is $ram
    put memory/job/memory.limit_in_bytes $((600 * mib))
    limit_is $((600 * mib))
}

test_a_container_sees_its_own_cgroup_at_the_mount_point() {
    belongs_to 4:memory:/docker/abc
    mounts /docker/ab neighbour cgroup rw,memory
    mounts /docker/abc memory cgroup rw,memory
    put neighbour/memory.limit_in_bytes $mib
    put memory/memory.limit_in_bytes $((500 * mib))
    put memory.limit_in_bytes $mib
    limit_is $((500 * mib))
}

test_a_limit_that_cannot_be_read_counts_as_none() {
    local text
    in_container 500
    for text in '' 0 -1 12M 99999999999999999999; do
        put v2/memory.max "$text"
        limit_is $ram
    done
    in_container 500
    put proc/self/cgroup 0::/../outside
    limit_is $ram
    put proc/self/cgroup nonsense
    limit_is $ram
    in_container 500
    put proc/self/mountinfo $'\n - \n1 2 - cgroup2\n - cgroup2 cgroup rw'
    limit_is $ram
}

test_the_default_workspace_is_within_a_quarter_of_each_limit() {
    in_container 2048
    (($(planned) > 100 * mib))
    (($(STARPU_LIMIT_CPU_MEM=400 planned) <= 100 * mib))
    (($(STARPU_LIMIT_CPU_NUMA_MEM=400 planned) <= 100 * mib))
    in_container 400
    (($(planned) <= 100 * mib))
    (($(planned --memory 1G) > 100 * mib))
}

test_starpus_limits_for_numa_nodes_add_up() {
    in_container 2048
    export HWLOC_SYNTHETIC='pack:2 numa:1(memory=3GB) core:1 pu:1' STARPU_USE_NUMA=1
    local each=STARPU_LIMIT_CPU_NUMA
    [[ $(planned --memory 64M) != "$(planned --memory 256M)" ]]
    same "$(declare -x ${each}_MEM=512 && planned)" "$(planned --memory 256M)"
    same "$(declare -x ${each}_MEM=1000 ${each}_0_MEM=24 && planned)" "$(planned --memory 256M)"
    same "$(STARPU_LIMIT_CPU_MEM=256 planned)" "$(planned --memory 64M)"
}

test_the_bits_do_not_depend_on_what_is_free() {
    awk 'BEGIN {for (i = 1; i <= 200 * 200; i++) printf "%.17g%s", sin(i * i), i % 200 ? "," : "\n"}' >a.csv
    local run=("$STARATA" gram a.csv --method fast --cutoff 32) idle
    in_container 1024
    put v2/memory.current 0
    idle=$(planned)
    "${run[@]}" >idle.csv
    put v2/memory.current $((1024 * mib))
    put proc/meminfo "$(sed -E 's/^(MemFree|MemAvailable):.*/\1: 4 kB/' /proc/meminfo)"
    same "$(planned)" "$idle"
    "${run[@]}" | cmp - idle.csv
    # Fewer levels would have shown.
    STARATA_MEMORY=1K "${run[@]}" >shallow.csv
    if cmp -s shallow.csv idle.csv; then fail "the levels change no bit"; fi
}

test_a_job_that_cannot_fit_is_refused_at_once() {
    in_container 256
    echo earlier >c.csv
    zeros 6000 6000
    refuses 1 "the result is 6000 x 6000 and needs 0.288 GB of memory, but this process has" a.npy -o c.csv
    if grep -e --aat "$scratch/err"; then fail "AAᵀ would not fit either"; fi
    same "$(<c.csv)" earlier
    # The result alone would fit, but not the program beside it.
    zeros 5700 5700
    refuses 1 "the result is 5700 x 5700" a.npy -o c.npy
    printf '%s\n' '%%MatrixMarket matrix coordinate real general' '4000000 10 0' >a.mtx
    refuses 1 "the matrix is 4000000 x 10" a.mtx
    refuses 1 "with --aat the rows must number from 1 to" <(yes 1) --aat
    stops 1 "6000 x 6000 needs" bench --size 6000
}

test_a_result_too_large_for_a_wide_matrix_suggests_aat() {
    in_container 256
    zeros 2 6000
    refuses 1 "give --aat" a.npy
    gives "0,0 0,0" a.npy --aat
    seq -s, 6000 | refuses 1 "give --aat" -
}

test_grams_memory_covers_the_workspace() {
    local run=("$STARATA" gram a.npy -o c.npy --method fast --cutoff 128 --workers 1 --verbose)
    zeros 1024 1024
    in_container 2048
    "${run[@]}" 2>log
    (($(most workspace) > 8 * mib))
    # Of 352M, the program and its workers have 256M and the blocks 88M.
    "${run[@]}" --memory 352M 2>log
    (($(most workspace) <= 8 * mib))
    STARATA_MEMORY=4M "${run[@]}" 2>log
    (($(most workspace) <= 4 * mib))
    "${run[@]}" --memory 300M 2>log
    same "$(most levels)" 0
    in_container 360
    "${run[@]}" 2>log
    same "$(most levels)" 0
}

test_ranks_on_one_host_share_its_limit() {
    built libstarata-mpi || skip "this build has no MPI"
    local settings=(--method fast --cutoff 128 --workers 1 --verbose)
    zeros 1024 1024
    in_container 1024
    on_ranks 2 "$STARATA" gram a.npy -o c.npy "${settings[@]}" 2>log
    (($(most levels) > 0))
    in_container 600
    on_ranks 2 "$STARATA" gram a.npy -o c.npy "${settings[@]}" 2>log
    same "$(most levels)" 0

    # The library's default: a quarter of the limit, halved.
    local bench=(on_ranks 2 "$STARATA" bench --size 512 --runs 1 "${settings[@]}") ample
    "${bench[@]}" 2>&1 | grep ' ranks=2' >log
    ample=$(most workspace)
    STARPU_LIMIT_CPU_MEM=$((4 * ample / mib + 1)) "${bench[@]}" 2>&1 | grep ' ranks=2' >log
    ((8 * $(most workspace) <= 4 * ample + mib))
}

run_tests
