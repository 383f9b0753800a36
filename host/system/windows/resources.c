#include "system/resources.h"

#include "system/windows/win32.h"

#include <psapi.h>

uint64_t system_online_cores(void)
{
    const DWORD online = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return online ? online : 1;
}

/* A mask has 64 cores at the most, so a full one sets no limit. */
uint64_t system_allowed_cores(void)
{
    DWORD_PTR ours = 0, all = 0;
    if (!GetProcessAffinityMask(GetCurrentProcess(), &ours, &all) || ours == all)
        return NO_LIMIT;
    return (uint64_t)__builtin_popcountll(ours);
}

uint64_t system_core_quota(void)
{
    return NO_LIMIT;
}

static MEMORYSTATUSEX memory_status(void)
{
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    GlobalMemoryStatusEx(&status);
    return status;
}

uint64_t system_installed_memory(void)
{
    return memory_status().ullTotalPhys;
}

uint64_t system_address_space(void)
{
    return memory_status().ullTotalVirtual;
}

/* Windows promises no more than its page file could hold, even if memory is free. */
uint64_t system_available_memory(void)
{
    const MEMORYSTATUSEX status = memory_status();
    return min(status.ullAvailPhys, status.ullAvailPageFile) + system_resident_memory();
}

uint64_t system_resident_memory(void)
{
    PROCESS_MEMORY_COUNTERS counters = {0};
    GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
    return counters.WorkingSetSize;
}
