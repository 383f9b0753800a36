#!/bin/bash
# A two-node Slurm on this machine's loopback, for tests: slurm-cluster.sh start|stop FOLDER.
# It needs root. Use it with SLURM_CONF=FOLDER/slurm.conf.
set -euo pipefail
folder=$(realpath -m "${2:?usage: slurm-cluster.sh start|stop FOLDER}")
export SLURM_CONF=$folder/slurm.conf

write_configuration() {
    local host port=${SLURM_TEST_PORT:-16820}
    host=$(hostname -s)
    cat > "$SLURM_CONF" <<END
ClusterName=loopback
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmUser=root
AuthInfo=socket=$folder/munge.socket,cred_expire=5
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool-%n
SlurmctldPidFile=$folder/controller.pid
SlurmdPidFile=$folder/%n.pid
SlurmctldLogFile=$folder/controller.log
SlurmdLogFile=$folder/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=n1 NodeHostname=$host NodeAddr=127.0.0.1 Port=$((port + 1)) CPUs=1
NodeName=n2 NodeHostname=$host NodeAddr=127.0.0.1 Port=$((port + 2)) CPUs=1
PartitionName=all Nodes=n1,n2 Default=YES State=UP
END
}

start() {
    mkdir -p "$folder"/{state,spool-n1,spool-n2}
    chmod 755 "$folder"
    write_configuration
    (umask 077 && head -c 128 /dev/urandom > "$folder/munge.key")
    munged --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
        --pid-file="$folder/munge.pid" --log-file="$folder/munge.log" --seed-file="$folder/munge.seed"
    slurmctld -c
    slurmd -N n1
    slurmd -N n2
    for _ in $(seq 60); do
        if [ "$(sinfo --noheader --states=idle --responding --format=%D)" = 2 ]; then
            echo "export SLURM_CONF=$SLURM_CONF"
            return
        fi
        sleep 0.5
    done
    tail "$folder"/*.log >&2
    return 1
}

stop() {
    local name pid
    timeout 10 scancel --partition=all 2> /dev/null || true
    for name in n1 n2 controller munge; do
        pid=$(cat "$folder/$name.pid" 2> /dev/null) || continue
        kill "$pid" 2> /dev/null || continue
        for _ in $(seq 50); do
            [ -e "/proc/$pid/exe" ] || break
            sleep 0.1
        done
    done
}

case $1 in
start) start ;;
stop) stop ;;
*) echo "usage: slurm-cluster.sh start|stop FOLDER" >&2 && exit 2 ;;
esac
