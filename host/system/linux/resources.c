#include "system/resources.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { LONGEST_REPORT = 8192 };

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* Reads the start of a file in /proc or /sys. The report is empty if there is no such file. */
static void read_report(const char *folder, const char *name, char report[LONGEST_REPORT])
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = descriptor < 0 ? 0 : read(descriptor, report, LONGEST_REPORT - 1);
    report[length < 0 ? 0 : length] = '\0';
    if (descriptor >= 0)
        close(descriptor);
}

/* The number after `label`, times `unit`. Both "max" and -1 stand for no limit. */
static uint64_t read_figure(const char *folder, const char *name, const char *label, uint64_t unit)
{
    char report[LONGEST_REPORT], *end = NULL;
    read_report(folder, name, report);
    const char *found = strstr(report, label);
    if (!found)
        return NO_LIMIT;
    const char *digits = found + strlen(label);
    const long long number = strtoll(digits, &end, 10);
    return end == digits || number < 0 ? NO_LIMIT : (uint64_t)number * unit;
}

/* Reads one limit from the folder of a control group, of version 1 or 2. */
typedef uint64_t limit_reader(const char *group);

static uint64_t memory_limit(const char *group)
{
    return least(read_figure(group, "memory.max", "", 1),
                 read_figure(group, "memory.limit_in_bytes", "", 1));
}

/* A quota is so many microseconds in each period. Part of a core counts as a whole one. */
static uint64_t core_limit(const char *group)
{
    const uint64_t quota =
        least(read_figure(group, "cpu.max", "", 1), read_figure(group, "cpu.cfs_quota_us", "", 1));
    const uint64_t period = least(read_figure(group, "cpu.max", " ", 1),
                                  read_figure(group, "cpu.cfs_period_us", "", 1));
    if (quota == NO_LIMIT || period == NO_LIMIT || period == 0)
        return NO_LIMIT;
    return (quota + period - 1) / period;
}

/* A job's limit may be set on any group above its own, as Slurm does. */
static uint64_t least_limit_above(const char *mount, char *group, limit_reader *read_limit)
{
    uint64_t limit = NO_LIMIT;
    for (;;) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "/sys/fs/cgroup%s%s%s", *mount ? "/" : "", mount, group);
        limit = least(limit, read_limit(folder));
        char *slash = strrchr(group, '/');
        if (!slash)
            return limit;
        *slash = '\0';
    }
}

static bool is_listed(const char *name, char *comma_list)
{
    for (const char *item; (item = strsep(&comma_list, ","));)
        if (strcmp(item, name) == 0)
            return true;
    return false;
}

/* Each line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP. Version 2 names no controllers. */
static uint64_t control_group_limit(const char *controller, limit_reader *read_limit)
{
    char report[LONGEST_REPORT], *lines = report;
    uint64_t limit = NO_LIMIT;
    read_report("/proc/self", "cgroup", report);
    for (char *rest; (rest = strsep(&lines, "\n"));) {
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        if (rest && !*controllers)
            limit = least(limit, least_limit_above("", rest, read_limit));
        else if (rest && is_listed(controller, controllers))
            limit = least(limit, least_limit_above(controller, rest, read_limit));
    }
    return limit;
}

uint64_t system_allowed_cores(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return NO_LIMIT;
    return (uint64_t)CPU_COUNT(&allowed);
}

uint64_t system_core_quota(void)
{
    return control_group_limit("cpu", core_limit);
}

uint64_t system_available_memory(void)
{
    /* Like the group's limit, this must count what the process holds already. */
    const uint64_t unused = read_figure("/proc", "meminfo", "MemAvailable:", 1024);
    return least(unused == NO_LIMIT ? NO_LIMIT : unused + system_resident_memory(),
                 control_group_limit("memory", memory_limit));
}

uint64_t system_resident_memory(void)
{
    const uint64_t resident = read_figure("/proc/self", "status", "VmRSS:", 1024);
    if (resident != NO_LIMIT)
        return resident;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (uint64_t)usage.ru_maxrss * 1024;
}
