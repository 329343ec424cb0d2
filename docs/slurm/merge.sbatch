#!/usr/bin/env bash
# Joins the shards of a run; `submit` starts it. It names any that is missing or unfinished.
#SBATCH --job-name=countercheck-merge
#SBATCH --mem=2G
#SBATCH --time=00:10:00
set -euo pipefail

exec countercheck merge "$1"/shard-* --out "$1/merged"
