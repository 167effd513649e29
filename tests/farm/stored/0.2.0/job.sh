#!/bin/sh
#SBATCH --array=0-1
#SBATCH --job-name=scene
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --ntasks=1
#SBATCH --partition=main
#SBATCH --mem-per-cpu=30
#SBATCH --hold

# 2 frames, 1 to a task. sbatch is also given the folder, the logs and the indices.
# Where the site limits arrays, there are several, and $1 is each one's first task.
exec 'tweenray' farm work '/tmp/film/out/farm/scene-1' --task "$((${1:-0} + SLURM_ARRAY_TASK_ID))"
