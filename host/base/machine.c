#include "base/machine.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"

unsigned machine_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (unsigned)CPU_COUNT(&allowed);
#endif
    return (unsigned)MAX(sysconf(_SC_NPROCESSORS_ONLN), 1);
}

/* The number that follows `label` in a system file, times `unit`; UINT64_MAX if there is none. */
static uint64_t system_figure(const char *path, const char *label, uint64_t unit)
{
    struct text contents = {0};
    struct error ignored;
    uint64_t figure = UINT64_MAX;
    const char *found = file_read(path, 1 << 20, &contents, &ignored)
                            ? strstr(text_string(&contents), label)
                            : NULL;
    if (found) {
        char *end = NULL;
        const uint64_t number = strtoull(found + strlen(label), &end, 10);
        if (end != found + strlen(label))
            figure = number * unit;
    }
    text_free(&contents);
    return figure;
}

/* A job's limit may be set on any group above its own, as Slurm does. */
static uint64_t least_limit_above(const char *mount, char *group, const char *file)
{
    uint64_t least = UINT64_MAX;
    for (;;) {
        char path[4096];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, file);
        const uint64_t limit = system_figure(path, "", 1);
        least = MIN(least, limit);
        char *slash = strrchr(group, '/');
        if (!slash)
            return least;
        *slash = '\0';
    }
}

static uint64_t cgroup_memory(void)
{
    struct text groups = {0};
    struct error ignored;
    uint64_t least = UINT64_MAX;
    file_read("/proc/self/cgroup", 1 << 20, &groups, &ignored);
    char *rest = groups.data;
    for (char *line; (line = strsep(&rest, "\n"));) {
        char *version_1 = strstr(line, ":memory:");
        uint64_t limit = UINT64_MAX;
        if (strncmp(line, "0::", 3) == 0)
            limit = least_limit_above("/sys/fs/cgroup", line + 3, "memory.max");
        else if (version_1)
            limit =
                least_limit_above("/sys/fs/cgroup/memory", version_1 + 8, "memory.limit_in_bytes");
        least = MIN(least, limit);
    }
    text_free(&groups);
    return least;
}

uint64_t machine_memory(void)
{
    const uint64_t installed = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    const uint64_t unused = system_figure("/proc/meminfo", "MemAvailable:", 1024);
    const uint64_t allowed = cgroup_memory();
    struct rlimit address_space = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &address_space);
    return MIN(MIN(installed, unused), MIN(allowed, address_space.rlim_cur));
}

uint64_t machine_memory_in_use(void)
{
    const uint64_t resident = system_figure("/proc/self/status", "VmRSS:", 1024);
    if (resident != UINT64_MAX)
        return resident;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (uint64_t)usage.ru_maxrss * 1024;
}

double machine_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
