#!/usr/bin/env bash
# Run a command beside a two-node SLURM of its own, on loopback: scripts/slurm.sh COMMAND...
# It needs root, and Debian's packages slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
for tool in munged slurmctld slurmd sbatch; do
    command -v "$tool" >/dev/null || { echo "$tool is missing: apt-get install slurmctld slurmd slurm-client munge" >&2; exit 2; }
done

state=$(mktemp -d)
chmod 755 "$state"
stop() {
    scancel --user="$(id -un)" 2>/dev/null || true
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf "$state"
}
trap stop EXIT

host=$(hostname -s)
read -r first second third < <(python3 -c '
import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
print(*(s.getsockname()[1] for s in held))')
export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=factorcount
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$first
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool-%n
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
KillWait=2
NodeName=node1 NodeHostname=$host NodeAddr=127.0.0.1 Port=$second CPUs=2 RealMemory=16000
NodeName=node2 NodeHostname=$host NodeAddr=127.0.0.1 Port=$third CPUs=2 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES MaxTime=02:00:00 State=UP
CONF
mkdir "$state/state" "$state/spool-node1" "$state/spool-node2"
(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >"$state/munge.log" 2>&1 &
until [ -S "$state/munge.socket" ] || ! kill -0 $!; do sleep 0.1; done
slurmctld -D >"$state/slurmctld.log" 2>&1 &
for node in node1 node2; do
    slurmd -D -N $node >"$state/$node.log" 2>&1 &
done
for _ in $(seq 60); do
    if [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; then
        FACTORCOUNT_TEST_SLURM=1 "$@"
        exit
    fi
    sleep 0.5
done
echo "SLURM did not start:" >&2
tail -n 20 "$state"/*.log >&2
exit 1
