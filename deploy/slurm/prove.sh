#!/usr/bin/env bash
# Proves one number on all the nodes of a batch job, over as many time limits as that takes.
# Usage: sbatch --nodes 8 --exclusive --time 3-0 prove.sh FOLDER NUMBER [OPTIONS OF PROVE]
# FOLDER keeps the proof between runs, and all nodes must share it. Both programs must be on the PATH.
#SBATCH --job-name=downrun
#SBATCH --ntasks-per-node=1
#SBATCH --signal=B:USR1@90
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --no-kill
set -uo pipefail

[[ $# -ge 2 && -n ${SLURM_JOB_ID:-} ]] || { echo "usage: sbatch [OPTIONS] prove.sh FOLDER NUMBER [OPTIONS OF PROVE]" >&2; exit 2; }
export DOWNRUN_DATA=$1
invitation=$DOWNRUN_DATA/invitation.json
unset DOWNRUN_CLUSTER DOWNRUN_TOKEN {http,https,all}_proxy {HTTP,HTTPS,ALL}_PROXY
# Jobs that share a node need different ports. These lie below those that Linux hands out.
port=$((20000 + SLURM_JOB_ID % 4000 * 3))

# A silo that is told to stop saves its work first.
stop() {
  jobs -pr | xargs -r kill
  wait
}
trap stop EXIT
trap 'exit 130' TERM INT
trap 'echo "The time limit is near; the job is saved and queued again."; stop; scontrol requeue "$SLURM_JOB_ID"; exit' USR1

rm -f "$invitation"
downrun-silo --invite "$invitation" --invite-trusted --http-address "${DOWNRUN_HTTP_ADDRESS:-0.0.0.0}" \
  --http-port $port --silo-port $((port + 1)) --gateway-port $((port + 2)) --threads "$SLURM_CPUS_ON_NODE" &
silo=$!
until [[ -s $invitation ]]; do
  kill -0 $silo 2>/dev/null || exit 3
  sleep 1
done

others=$((SLURM_JOB_NUM_NODES - 1))
if ((others > 0)); then
  # The loss of a worker must end no other.
  srun --nodes $others --ntasks $others --exclude "$SLURMD_NODENAME" --whole --no-kill --kill-on-bad-exit=0 --wait=0 \
    downrun work --server "$invitation" &
fi

downrun prove "${@:2}" --server "$invitation" &
wait $!
