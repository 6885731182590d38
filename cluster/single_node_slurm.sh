#!/usr/bin/env bash
# Runs a command beside a private one-node SLURM on loopback, and stops that SLURM afterwards.
# Usage, as root: single_node_slurm.sh COMMAND [ARGUMENT...]
# Needs Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
export PATH="$PATH:/usr/sbin"
home=$(mktemp -d /tmp/bvd-slurm.XXXXXX)
chmod 755 "$home"
mkdir "$home/state" "$home/spool"
export SLURM_CONF="$home/slurm.conf"
daemons=()

stop() {
    if ((${#daemons[@]})); then
        timeout 10 scancel --user="$(id -un)" 2>/dev/null || true
        for _ in {1..20}; do
            [[ -z $(timeout 2 squeue --noheader 2>/dev/null) ]] && break
            sleep 0.5
        done
        kill "${daemons[@]}" 2>/dev/null || true
        wait
    fi
    rm -rf "$home"
}
trap stop EXIT

read -r controller_port node_port < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(s.getsockname()[1] for s in sockets))')

cat >"$SLURM_CONF" <<CONF
ClusterName=bvd
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
KillWait=5
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
munged --foreground --force --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed" &>"$home/munge.log" &
daemons+=($!)
for _ in {1..50}; do [[ -S $home/munge.socket ]] && break; sleep 0.1; done

# The daemons bind to the address of the host's name, so they get a private one: localhost.
on_loopback() { exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@"; }
on_loopback slurmctld -D &>"$home/slurmctld.log" &
daemons+=($!)
on_loopback slurmd -D -N localhost &>"$home/slurmd.log" &
daemons+=($!)

for attempt in {1..60}; do
    [[ $(timeout 5 sinfo --noheader --format=%T 2>/dev/null) == idle ]] && break
    if ((attempt == 60)); then
        echo "SLURM did not start:" >&2
        tail -n 20 "$home"/*.log >&2
        exit 1
    fi
    sleep 0.5
done

"$@"
