#!/usr/bin/env bash
# One shard of an ensemble for each task of a Slurm job array, numbered from 1.
# Usage: sbatch [--array=1-M] ensemble.sbatch SETUP RUNS DIR [--set KEY=VALUE ...]
# Install the program first: cargo install --locked --no-default-features --path .
#SBATCH --job-name=vlasoscope
#SBATCH --array=1-10
#SBATCH --cpus-per-task=1
#SBATCH --time=02:00:00
#SBATCH --output=vlasoscope-%A-%a.log
set -euo pipefail
exec vlasoscope ensemble "$1" --runs "$2" --out "$3" "${@:4}" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" --threads "${SLURM_CPUS_PER_TASK:-1}"
