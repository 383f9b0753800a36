#include "system/resources.h"

#include <mach/mach.h>
#include <unistd.h>

uint64_t system_allowed_cores(void)
{
    return NO_LIMIT;
}

uint64_t system_core_quota(void)
{
    return NO_LIMIT;
}

uint64_t system_available_memory(void)
{
    vm_statistics64_data_t pages;
    mach_msg_type_number_t size = HOST_VM_INFO64_COUNT;
    const mach_port_t host = mach_host_self();
    const kern_return_t result =
        host_statistics64(host, HOST_VM_INFO64, (host_info64_t)&pages, &size);
    mach_port_deallocate(mach_task_self(), host);
    if (result != KERN_SUCCESS)
        return NO_LIMIT;
    const uint64_t unused = (uint64_t)pages.free_count + pages.inactive_count;
    return unused * (uint64_t)sysconf(_SC_PAGESIZE) + system_resident_memory();
}

uint64_t system_resident_memory(void)
{
    mach_task_basic_info_data_t task;
    mach_msg_type_number_t size = MACH_TASK_BASIC_INFO_COUNT;
    const kern_return_t result =
        task_info(mach_task_self(), MACH_TASK_BASIC_INFO, (task_info_t)&task, &size);
    return result == KERN_SUCCESS ? task.resident_size : 0;
}
