# Sourced by `slurm`, inside its namespaces: starts a one-node cluster in the current folder.
# shellcheck shell=bash

# Waits up to a minute for a command to succeed.
await() {
    local deadline=$((SECONDS + 60))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "gave up waiting for $1:"$'\n'"$(tail ./*.log)"
        sleep 0.2
    done
}

# With no address but 127.0.0.1, name look-up fails and the daemons die.
ip link set lo up
ip address add 127.0.0.2/8 dev lo

mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file "$PWD/munge.key" --socket "$PWD/munge.socket" \
    --pid-file "$PWD/munge.pid" --seed-file "$PWD/munge.seed" &>munged.log &
await munged test -S munge.socket

export SLURM_CONF=$PWD/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=countercheck
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=40000
PartitionName=all Nodes=node Default=YES
CONF
slurmctld -D &>slurmctld.log &
slurmd -D -N node &>slurmd.log &

has_node() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
await "the node" has_node
