#!/usr/bin/env bash
# One shard of a run; `submit` starts it. Set the time and the memory here.
#SBATCH --job-name=countercheck
#SBATCH --cpus-per-task=4
# Each of the four threads may use --memory, which is 4G by default.
#SBATCH --mem=17G
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
shards=$1 folder=$2 part=$SLURM_ARRAY_TASK_ID

# With --resume a job that was requeued goes on where it was stopped, and a new one just starts.
exec countercheck "${@:3}" --shard "$part/$shards" --out "$folder/shard-$part" --resume \
    --test-threads "$SLURM_CPUS_PER_TASK"
