#!/bin/sh
# Starts or stops a private Slurm cluster, which listens on loopback only. It is set up as sites are:
# with a default memory for each core, limits on its partitions, and accounting.
# usage: slurm.sh start|stop FOLDER        then use it with SLURM_CONF=FOLDER/slurm.conf
set -eu
folder=$2
export SLURM_CONF="$folder/slurm.conf" PATH="$PATH:/usr/sbin"
user=$(id -un)
port=$((20000 + $$ % 2500 * 4))

stop() {
    timeout 10 scancel --user="$user" 2>/dev/null || true
    for daemon in slurmd slurmctld slurmdbd mariadbd munged; do
        [ -f "$folder/$daemon.pid" ] || continue
        pid=$(cat "$folder/$daemon.pid")
        kill "$pid" 2>/dev/null || continue
        for _ in $(seq 30); do
            kill -0 "$pid" 2>/dev/null || break
            sleep 0.1
        done
    done
}

# usage: await COMMAND...
await() {
    for _ in $(seq 150); do
        ! "$@" >/dev/null 2>&1 || return 0
        sleep 0.2
    done
    tail "$folder"/*.log >&2
    stop
    return 1
}

# Slurm's daemons listen on the address of the host's name. Where that is not on loopback, they are
# given another name.
on_loopback() {
    case $(getent ahostsv4 "$(hostname)") in
    127.*) "$@" ;;
    *) unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@" ;;
    esac
}

# The nodes of `mixed`, `rationed` and `reserved` are never started. Slurm takes a first node named localhost for
# the only one, so that comes last.
write_configuration() {
    cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$user
SlurmdUser=$user
AuthInfo=socket=$folder/munge.socket
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=$((port + 2))
AccountingStoragePass=$folder/munge.socket
AccountingStorageEnforce=limits
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=100
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MaxArraySize=3
KillWait=1
MailProg=/bin/true
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
NodeName=DEFAULT Sockets=2 ThreadsPerCore=2 RealMemory=250000
NodeName=small NodeAddr=127.0.0.10 CoresPerSocket=12 Features=intel
NodeName=large[1-4] NodeAddr=127.0.0.[11-14] CoresPerSocket=64 Features=amd,fast
NodeName=special[1-4] NodeAddr=127.0.0.[21-24] CoresPerSocket=25 CoreSpecCount=2
NodeName=localhost NodeAddr=127.0.0.1 Sockets=1 CoresPerSocket=2 ThreadsPerCore=1 RealMemory=8000
PartitionName=test Nodes=localhost MaxTime=30 Default=YES
PartitionName=capped Nodes=localhost MaxMemPerNode=4000
PartitionName=metered Nodes=localhost MaxMemPerCPU=1000
PartitionName=part Nodes=localhost MaxCPUsPerNode=1
PartitionName=mixed Nodes=small,large[1-4]
PartitionName=rationed Nodes=large[1-4] MaxMemPerCPU=1000
PartitionName=reserved Nodes=special[1-4] MinNodes=2 MaxNodes=3
CONF
    cat >"$folder/slurmdbd.conf" <<CONF
DbdHost=localhost
DbdAddr=127.0.0.1
DbdPort=$((port + 2))
CommunicationParameters=NoInAddrAny
SlurmUser=$user
AuthInfo=socket=$folder/munge.socket
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=$((port + 3))
StorageUser=$user
PidFile=$folder/slurmdbd.pid
LogFile=$folder/slurmdbd.log
CONF
    chmod 600 "$folder/slurmdbd.conf"
}

start_accounting() {
    set -- --no-defaults --user="$user" --datadir="$folder/database" --innodb-log-file-size=8M \
        --innodb-flush-method=nosync --debug-no-sync
    mariadb-install-db "$@" --skip-test-db --skip-name-resolve >"$folder/database.log" 2>&1
    mariadbd "$@" --skip-grant-tables --bind-address=127.0.0.1 --port=$((port + 3)) \
        --socket="$folder/mariadb.socket" --pid-file="$folder/mariadbd.pid" >"$folder/mariadbd.log" 2>&1 &
    await test -S "$folder/mariadb.socket"
    on_loopback slurmdbd
    await sacctmgr --immediate add cluster test
    sacctmgr --immediate add account few
    sacctmgr --immediate add user "$user" account=few MaxSubmitJobs=4
}

is_idle() {
    [ "$(sinfo --noheader --partition=test --format=%t)" = idle ]
}

start() {
    mkdir -p "$folder/state" "$folder/spool"
    head -c 128 /dev/urandom >"$folder/munge.key"
    chmod 600 "$folder/munge.key"
    write_configuration
    munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
        --pid-file="$folder/munged.pid" --log-file="$folder/munged.log" --seed-file="$folder/munge.seed"
    start_accounting
    on_loopback slurmctld
    on_loopback slurmd -N localhost
    await is_idle
}

case $1 in
start) start ;;
*) stop ;;
esac
