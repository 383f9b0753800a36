#include "base/machine.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "system/clock.h"
#include "system/resources.h"
#include "system/thread.h"

/* Slurm reports 1 MiB for a node whose memory is not configured. So tiny limits are ignored. */
enum { LEAST_JOB_MEBIBYTES = 16 };

/* A positive number from the environment, or 0. */
static uint64_t job_figure(const char *name)
{
    const char *text = getenv(name);
    uint64_t figure = 0;
    const bool is_number = text && parse_whole(text, &figure);
    return is_number && figure <= UINT32_MAX ? figure : 0;
}

/* The cores that Slurm gave the job, or 0. Not every cluster enforces this, so we do. */
static uint64_t job_cores(void)
{
    const uint64_t asked = job_figure("SLURM_CPUS_PER_TASK");
    return asked ? asked : job_figure("SLURM_CPUS_ON_NODE");
}

/* Slurm sets the variable that matches --mem, --mem-per-cpu or --mem-per-gpu. */
static uint64_t job_memory(void)
{
    const uint64_t mebibytes[] = {
        job_figure("SLURM_MEM_PER_NODE"),
        job_figure("SLURM_MEM_PER_CPU") * MAX(job_cores(), 1),
        job_figure("SLURM_MEM_PER_GPU") * MAX(job_figure("SLURM_GPUS_ON_NODE"), 1),
    };
    for (size_t k = 0; k < COUNT_OF(mebibytes); k++)
        if (mebibytes[k] >= LEAST_JOB_MEBIBYTES)
            return MIN(mebibytes[k], NO_LIMIT >> 20) << 20;
    return NO_LIMIT;
}

/* Cached, because finding it reads several files and `machine_cores` is called in loops. */
static uint64_t core_limit;

static void find_core_limit(void)
{
    const uint64_t quota = system_core_quota(), job = job_cores(), online = machine_cores_online();
    core_limit = MIN(MIN(quota, online), job ? job : NO_LIMIT);
}

unsigned machine_cores(void)
{
    static struct once once = ONCE_INITIALIZER;
    once_run(&once, find_core_limit);
    const uint64_t allowed = system_allowed_cores();
    return (unsigned)MAX(MIN(allowed, core_limit), 1);
}

unsigned machine_cores_online(void)
{
    return (unsigned)system_online_cores();
}

uint64_t machine_memory(void)
{
    const uint64_t installed = system_installed_memory(), available = system_available_memory();
    const uint64_t job = job_memory(), address_space = system_address_space();
    return MIN(MIN(installed, available), MIN(job, address_space));
}

uint64_t machine_memory_in_use(void)
{
    return system_resident_memory();
}

double machine_clock(void)
{
    return system_clock();
}
