#include "work/slurm/allocation.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* How the names begin that sbatch, salloc and srun give a job. */
#define JOB_VARIABLES                                                                              \
    WORDS("SLURM_ARRAY_", "SLURM_CPU", "SLURM_DIST", "SLURM_GPU", "SLURM_GTIDS", "SLURM_HET_",     \
          "SLURM_JOB", "SLURM_LOCALID", "SLURM_MEM_", "SLURM_NNODES", "SLURM_NODE",                \
          "SLURM_NPROCS", "SLURM_NTASKS", "SLURM_OVERCOMMIT", "SLURM_PROCID",                      \
          "SLURM_RESTART_COUNT", "SLURM_RLIMIT_", "SLURM_SHARDS_", "SLURM_STEP", "SLURM_TASK",     \
          "SLURM_THREADS_", "SLURM_TRES_")

/* Slurm sets these for a job with GPUs. Outside a job they are the user's own choice. */
#define GPU_VARIABLES                                                                              \
    WORDS("CUDA_VISIBLE_DEVICES=", "GPU_DEVICE_ORDINAL=", "ROCR_VISIBLE_DEVICES=",                 \
          "ZE_AFFINITY_MASK=")

static bool begins_with_any(const char *text, const char *const *beginnings)
{
    while (*beginnings && strncmp(text, *beginnings, strlen(*beginnings)) != 0)
        beginnings++;
    return *beginnings != NULL;
}

bool allocation_is_present(void)
{
    return getenv("SLURM_JOB_ID") != NULL;
}

bool allocation_sets(const char *assignment)
{
    return begins_with_any(assignment, JOB_VARIABLES) ||
           (allocation_is_present() && begins_with_any(assignment, GPU_VARIABLES));
}
