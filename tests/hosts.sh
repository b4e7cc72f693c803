#!/bin/bash
# Makes a small cluster on this machine, and runs a command on its login host. Needs root and 2 cores.
#
#     login 10.77.0.1 ---+--- node1 10.77.0.11    Each host has its own name, network stack, processes,
#                        +--- node2 10.77.0.12    and scratch space. Each node has one core, of its own.
#
# They share the file system, and reach each other only by TCP over a bridge. All of it lies in new
# namespaces, so it cannot be seen from outside, and it ends with the command. The command finds
# mpirun and Slurm set up for the nodes, and in $TEST_CLUSTER a host file, `hosts`, and a stand-in for
# ssh, `on`.
#
# usage: hosts.sh COMMAND...
set -euo pipefail
NODES=(node1 node2)

# The script starts itself again as the first process of the new namespaces.
if [ "${1:-}" != --inside ] || [ $$ != 1 ]; then
    cores=$(lscpu --parse=CORE | grep -v '^#' | sort -u | wc -l)
    if [ "$cores" -lt 2 ] || [ "$(nproc)" -lt 2 ] || [ "$(id -u)" != 0 ] ||
        ! unshare --net --uts --mount --pid --fork --mount-proc true; then
        echo "The tests on several hosts are left out: they need 2 cores, root, and namespaces."
        exit 0
    fi
    TEST_CLUSTER=$(mktemp -d)
    export TEST_CLUSTER
    trap 'rm -rf "$TEST_CLUSTER"' EXIT
    chmod 755 "$TEST_CLUSTER"
    unshare --net --uts --mount --pid --fork --kill-child --mount-proc bash "$0" --inside "$@"
    exit
fi
shift

PATH=$PATH:/usr/sbin:/sbin

# usage: await COMMAND...
await() {
    for _ in $(seq 300); do
        ! "$@" >/dev/null 2>&1 || return 0
        sleep 0.1
    done
    tail "$TEST_CLUSTER"/*.log >&2
    return 1
}

make_login_host() {
    hostname login
    mkdir "$TEST_CLUSTER/local"
    printf '%s\n' '127.0.0.1 localhost' '10.77.0.1 login' '10.77.0.11 node1' '10.77.0.12 node2' >"$TEST_CLUSTER/names"
    mount --bind "$TEST_CLUSTER/names" /etc/hosts
    ip link set lo up
    ip link add switch type bridge
    ip address add 10.77.0.1/24 dev switch
    ip link set switch up
    # Like ssh, it passes on no variables. MPI learns from hwloc that the node has one core.
    cat >"$TEST_CLUSTER/on" <<SCRIPT
#!/bin/sh
read -r holder processor <"$TEST_CLUSTER/\$1.host"
shift
exec nsenter --target "\$holder" --net --uts --mount --ipc --pid --wd=/ taskset -c "\$processor" \\
    env -i PATH="$PATH" HOME=/ TMPDIR="$TEST_CLUSTER/local" HWLOC_THISSYSTEM=1 \\
    HWLOC_SYNTHETIC="package:1 core:1 pu:1(indexes=\$processor)" sh -c "\$*"
SCRIPT
    chmod +x "$TEST_CLUSTER/on"
}

# usage: make_node NUMBER PROCESSOR    A sleeping shell holds the node's namespaces, and reaps orphans.
make_node() {
    local name=node$1 holder
    unshare --net --uts --mount --ipc --pid --fork --mount-proc sh -c 'sleep infinity & wait' &
    await pgrep --parent $!
    holder=$(pgrep --parent $!)
    await pgrep --parent "$holder"
    echo "$holder $2" >"$TEST_CLUSTER/$name.host"
    ip link add "$name" type veth peer name eth0 netns "$holder"
    ip link set "$name" master switch up
    "$TEST_CLUSTER/on" "$name" "hostname $name && mount -t tmpfs shm /dev/shm && mount -t tmpfs tmp $TEST_CLUSTER/local &&
        ip link set lo up && ip address add 10.77.0.1$1/24 dev eth0 && ip link set eth0 up"
    echo "$name slots=1" >>"$TEST_CLUSTER/hosts"
}

# usage: slurm_node NUMBER    Slurm sees the whole machine, and is told to keep off all but one core.
slurm_node() {
    local hardware cpus threads others
    hardware=$(slurmd -C | grep -o 'CPUs=.*ThreadsPerCore=[0-9]*')
    cpus=${hardware%% *} threads=${hardware##*=}
    others=$(seq 0 $((${cpus#*=} - 1)) | awk "int(\$1 / $threads) != $1 - 1" | paste -sd,)
    echo "NodeName=node$1 $hardware CpuSpecList=$others RealMemory=2000"
}

start_slurm() {
    export SLURM_CONF=$TEST_CLUSTER/slurm.conf
    cat >"$SLURM_CONF" <<CONF
ClusterName=hosts
SlurmctldHost=login
SlurmUser=root
AuthInfo=socket=$TEST_CLUSTER/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
KillWait=1
MailProg=/bin/true
StateSaveLocation=$TEST_CLUSTER/state
SlurmdSpoolDir=$TEST_CLUSTER/local
TmpFS=$TEST_CLUSTER/local
SlurmctldPidFile=$TEST_CLUSTER/slurmctld.pid
SlurmdPidFile=$TEST_CLUSTER/%n.pid
SlurmctldLogFile=$TEST_CLUSTER/slurmctld.log
SlurmdLogFile=$TEST_CLUSTER/%n.log
$(slurm_node 1)
$(slurm_node 2)
PartitionName=all Nodes=ALL MaxTime=10 Default=YES
CONF
    head -c 128 /dev/urandom >"$TEST_CLUSTER/munge.key"
    chmod 600 "$TEST_CLUSTER/munge.key"
    munged --force --key-file="$TEST_CLUSTER/munge.key" --socket="$TEST_CLUSTER/munge.socket" \
        --pid-file="$TEST_CLUSTER/munged.pid" --log-file="$TEST_CLUSTER/munged.log" --seed-file="$TEST_CLUSTER/munge.seed"
    mkdir "$TEST_CLUSTER/state"
    slurmctld
    for node in "${NODES[@]}"; do
        "$TEST_CLUSTER/on" "$node" "env -u HWLOC_SYNTHETIC SLURM_CONF=$SLURM_CONF taskset -c $(IFS=, && echo "${own[*]}") slurmd"
    done
    await nodes_are_idle
}

nodes_are_idle() {
    [ "$(sinfo --noheader --format='%D %t')" = "${#NODES[@]} idle" ]
}

# The first processor of each core that this script may use.
processors() {
    lscpu --parse=CPU,CORE | while IFS=, read -r processor core; do
        ! taskset -c "$processor" true 2>/dev/null || echo "$core $processor"
    done | sort -snu -k1,1 | cut -d' ' -f2
}

mapfile -t own < <(processors)
make_login_host
make_node 1 "${own[0]}"
make_node 2 "${own[1]}"
start_slurm
export OMPI_MCA_plm_rsh_agent=$TEST_CLUSTER/on PRTE_MCA_plm_ssh_agent=$TEST_CLUSTER/on
export OMPI_MCA_plm_rsh_no_tree_spawn=1 PRTE_MCA_plm_ssh_no_tree_spawn=1
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
"$@"
